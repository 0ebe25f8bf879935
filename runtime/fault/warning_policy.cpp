#include "runtime/fault/warning_policy.h"

#include <absl/strings/match.h>
#include <fmt/core.h>

#include <stdexcept>

#include "runtime/fault/suggest.h"

namespace wcl::core {

std::optional<Code> warning_named(std::string_view word) {
  for (std::size_t number = 0; number < all_codes().size(); ++number) {
    const auto code = static_cast<Code>(number);
    if (code < Code::W001 && code != Code::E080) continue;
    const std::string_view name = code_name(code);
    if (absl::EqualsIgnoreCase({name.data(), name.size()}, {word.data(), word.size()}) ||
        (is_lint(code) && lint_name(code) == word))
      return code;
  }
  return std::nullopt;
}

std::string problem_with_warning_name(std::string_view word) {
  if (word == kAllWarnings || warning_named(word)) return "";
  Suggestion suggestion(word);
  for (auto number = static_cast<std::size_t>(Code::W101); number < all_codes().size(); ++number)
    suggestion.consider(lint_name(static_cast<Code>(number)));
  return fmt::format("`{}` names no warning; {}", word,
                     suggestion.note_or("give one code such as `W104`, a lint's name, or `all`"));
}

WarningPolicy::WarningPolicy(bool strict, std::span<const std::string> deny,
                             std::span<const std::string> allow)
    : strict_(strict) {
  for (const Level level : {Level::Deny, Level::Allow}) {
    for (const std::string& word : level == Level::Deny ? deny : allow) {
      if (const std::optional<Code> code = warning_named(word)) {
        of_codes_.emplace_back(*code, level);
      } else if (word != kAllWarnings) {
        throw std::invalid_argument(problem_with_warning_name(word));
      } else if (!of_all_) {
        of_all_ = level;
      }
    }
  }
}

WarningPolicy::Level WarningPolicy::level_of(Code code) const {
  for (const auto& [named, level] : of_codes_) {
    if (named == code) return level;
  }
  return of_all_.value_or(strict_ && !is_lint(code) ? Level::Deny : Level::Warn);
}

}  // namespace wcl::core
