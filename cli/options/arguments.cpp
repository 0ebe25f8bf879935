#include "cli/options/arguments.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/options/tokenizer.h"
#include "runtime/fault/suggest.h"
#include "runtime/platform/float_text.h"
#include "runtime/platform/paths.h"

namespace wcl::cli {
namespace {

std::string usage(const Command& command) {
  return fmt::format("usage: wcl {0}{1}{2}; see `wcl {0} --help`", command.name,
                     command.operands.empty() ? "" : " ", command.operands);
}

// `-` is standard input, and `-5` a value.
bool looks_like_flag(std::string_view word) {
  return word.size() > 1 && word[0] == '-' && (word[1] < '0' || word[1] > '9');
}

[[noreturn]] void refuse_flag(const Command& command, std::string_view word) {
  const std::string_view name = word.substr(0, word.find('='));
  core::Suggestion suggestion(name);
  for (const Flag& flag : command.all_flags()) suggestion.consider(flag.name);
  suggestion.consider("--help");
  std::string note = suggestion.note();
  const auto chooses_format = [](std::string_view flag) { return flag == "--format" || flag == "--to"; };
  for (const Flag& flag : command.flags) {
    if (chooses_format(name) && chooses_format(flag.name))
      note = fmt::format("did you mean `{}`?", flag.name);
  }
  if (note.empty()) {
    note = fmt::format("see `wcl {} --help`; an operand that starts with `-` goes after `--`", command.name);
  }
  throw Failure{fmt::format("`wcl {}` has no flag `{}`", command.name, name), note};
}

// `allowed` is `a|b`, or anything else for any word.
void check_choice(std::string_view subject, std::string_view allowed, std::string_view word) {
  if (allowed.find('|') == std::string_view::npos) return;
  core::Suggestion suggestion(word);
  for (const std::string_view choice : split(allowed, '|')) {
    if (choice == word) return;
    suggestion.consider(choice);
  }
  throw Failure{fmt::format("`{}` takes {}, not `{}`", subject, allowed, word), suggestion.note()};
}

// From here on, a path has `/` between its parts on every system. `kind` is the word for the value in the
// usage.
void respell_path(std::string_view kind, std::string& value) {
  if (kind.find("FILE") != std::string_view::npos || kind == "DIR")
    value = core::with_slashes(std::move(value));
}

void check_operands(const Command& command, std::vector<std::string>& operands) {
  const std::vector<std::string_view> wanted = split(command.operands, ' ');
  for (std::size_t i = 0; i < wanted.size(); ++i) {
    if (i < operands.size()) {
      check_choice(command.name, wanted[i], operands[i]);
    } else if (!wanted[i].starts_with('[')) {
      throw Failure{fmt::format("{} is missing", wanted[i].substr(0, wanted[i].find("..."))), usage(command)};
    }
  }
  if (operands.size() > wanted.size() && command.operands.find("...") == std::string_view::npos) {
    throw Failure{fmt::format("unexpected argument `{}`", operands[wanted.size()]), usage(command)};
  }
  for (std::size_t i = 0; i < operands.size(); ++i)
    respell_path(wanted[std::min(i, wanted.size() - 1)], operands[i]);
}

// What follows the number, or nothing if the text does not start with one.
template <typename Number>
std::optional<std::string_view> read_number(std::string_view text, Number& number) {
  const auto [end, error] = core::number_from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc()) return std::nullopt;
  return std::string_view(end, text.data() + text.size());
}

[[noreturn]] void refuse_value(std::string_view flag, std::string_view wanted, std::string_view text) {
  throw Failure{fmt::format("`{}` takes {}, not `{}`", flag, wanted, text)};
}

}  // namespace

Arguments::Arguments(const Command& command, std::span<const char* const> words) {
  std::vector<Flag> flags = command.all_flags();
  flags.push_back({"--help", "", "", "-h"});
  const auto divider = std::ranges::find_if(words, [](std::string_view word) { return word == "--"; });
  Tokens tokens = tokenize(flags, {words.begin(), divider});

  for (std::size_t i = 0; i < flags.size(); ++i) {
    if (tokens.values[i].empty()) continue;
    for (const std::string& word : tokens.values[i]) check_choice(flags[i].name, flags[i].value, word);
    if (!flags[i].repeats && !flags[i].value.empty() && tokens.values[i].size() > 1) {
      throw Failure{fmt::format("`{}` is given more than once", flags[i].name)};
    }
    for (std::string& word : tokens.values[i]) respell_path(flags[i].value, word);
    given_.push_back({flags[i].name, std::move(tokens.values[i])});
  }
  for (const std::size_t number : tokens.order) order_.push_back(flags[number].name);
  operands_ = std::move(tokens.rest);
  for (const std::string& word : operands_) {
    if (looks_like_flag(word)) refuse_flag(command, word);
  }
  if (divider != words.end()) operands_.insert(operands_.end(), divider + 1, words.end());
  if (!has("--help")) check_operands(command, operands_);
  const auto is_standard_input = [](std::string_view file) { return file == "-" || file == "/dev/stdin"; };
  const std::span files(operands_.data(),
                        command.operands.ends_with("...") || command.operands.ends_with("[FILE]")
                            ? operands_.size()
                            : std::min<std::size_t>(operands_.size(), 1));
  if (std::ranges::count_if(files, is_standard_input) +
          std::ranges::count_if(values("--var-file"), is_standard_input) >
      1)
    throw Failure{"standard input is named more than once", "it can be read only once"};
}

std::span<const std::string> Arguments::values(std::string_view flag) const {
  const auto found = std::ranges::find(given_, flag, &Given::flag);
  return found == given_.end() ? std::span<const std::string>() : found->values;
}

std::vector<std::pair<std::string_view, std::string>> Arguments::in_order(
    std::initializer_list<std::string_view> flags) const {
  std::vector<std::pair<std::string_view, std::string>> found;
  std::vector<std::size_t> taken(flags.size());
  for (const std::string_view flag : order_) {
    const auto number = static_cast<std::size_t>(std::ranges::find(flags, flag) - flags.begin());
    if (number < flags.size()) found.emplace_back(flag, values(flag)[taken[number]++]);
  }
  return found;
}

std::string Arguments::value(std::string_view flag, std::string_view otherwise) const {
  return has(flag) ? values(flag).back() : std::string(otherwise);
}

std::uint64_t Arguments::count(std::string_view flag, std::uint64_t otherwise) const {
  if (!has(flag)) return otherwise;
  const std::string text = value(flag);
  std::uint64_t number = 0;
  if (read_number(text, number) != "") refuse_value(flag, "a whole number", text);
  return number;
}

std::uint64_t Arguments::size(std::string_view flag, std::uint64_t otherwise) const {
  if (!has(flag)) return otherwise;
  const std::string text = value(flag);
  std::uint64_t number = 0;
  std::string_view unit = read_number(text, number).value_or("?");
  unsigned shift = 0;
  if (const std::size_t at = std::string_view("KkMmGgTt").find(unit.substr(0, 1)); !unit.empty() && at < 8) {
    shift = static_cast<unsigned>(at / 2 + 1) * 10;
    unit.remove_prefix(unit.substr(1) == "iB" ? 2 : 1);
  }
  if ((!unit.empty() && unit != "B") || number > UINT64_MAX >> shift) {
    refuse_value(flag, "a size such as 500000, 64M or 2G", text);
  }
  return number << shift;
}

double Arguments::seconds(std::string_view flag, double otherwise) const {
  if (!has(flag)) return otherwise;
  const std::string text = value(flag);
  double number = 0;
  if (read_number(text, number) != "" || !std::isfinite(number) || number < 0) {
    refuse_value(flag, "seconds, such as 30 or 0.5", text);
  }
  return number;
}

void Arguments::exclude(std::string_view flag, std::string_view other) const {
  if (has(flag) && has(other)) throw Failure{fmt::format("`{}` cannot be used with `{}`", flag, other)};
}

}  // namespace wcl::cli
