#include "cli/options/warning_flags.h"

#include <fmt/core.h>

namespace wcl::cli {

void read_warning_flags(const Arguments& arguments, Options& options) {
  options.strict = arguments.has("--strict");
  for (const auto& given : arguments.in_order({"--deny", "--allow"})) {
    const std::string_view flag = given.first;
    const std::string& word = given.second;
    if (const std::string problem = core::problem_with_warning_name(word); !problem.empty())
      throw Failure{fmt::format("for `{}`, {}", flag, problem)};
    const auto is_overruled = [&](const std::string& earlier) {
      return word == core::kAllWarnings || core::warning_named(earlier) == core::warning_named(word);
    };
    std::erase_if(options.deny, is_overruled);
    std::erase_if(options.allow, is_overruled);
    (flag == "--deny" ? options.deny : options.allow).push_back(word);
  }
}

core::WarningPolicy read_warning_policy(const Arguments& arguments) {
  Options options;
  read_warning_flags(arguments, options);
  return {options.strict, options.deny, options.allow};
}

}  // namespace wcl::cli
