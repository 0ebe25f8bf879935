#include "runtime/fault/codes.h"

#include <cassert>
#include <iterator>

namespace wcl::core {

std::span<const CodeInfo> all_codes() {
#define WCL_ROW(code, cause, remedy) {#code, cause, remedy},
  static constexpr CodeInfo kCodes[] = {WCL_CODES(WCL_ROW)};
#undef WCL_ROW
  return kCodes;
}

std::string_view lint_name(Code lint) {
  assert(is_lint(lint));
  static constexpr std::string_view kNames[] = {
      "query_typo",          "doubled_child", "idle_directive", "null_in_text",   "variable_type",
      "identifier_compared", "yaml_version",  "idle_schema",    "heredoc_indent", "csv_separator"};
  static_assert(std::size(kNames) ==
                static_cast<std::size_t>(Code::W110) - static_cast<std::size_t>(Code::W101) + 1);
  return kNames[static_cast<std::size_t>(lint) - static_cast<std::size_t>(Code::W101)];
}

}  // namespace wcl::core
