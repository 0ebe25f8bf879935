// Formatting, as `wcl fmt` does it.
#include <absl/strings/str_replace.h>

#include <algorithm>

#include "cli/lsp/features/request.h"
#include "frontend/format/formatter.h"

namespace wcl::lsp {
namespace {

std::string with_line_ends(std::string_view text, std::string_view line_end) {
  return absl::StrReplaceAll({text.data(), text.size()}, {{"\n", {line_end.data(), line_end.size()}}});
}

}  // namespace

// Gives one edit, from the first line that changes to the last, so that the editor keeps its marks in the
// other lines.
Data formatting(Request& request) {
  const Text& text = request.text();
  // The text was cut off at bytes that are not valid in its encoding. Formatting it would lose the rest.
  if (!text.is_whole()) return {};
  const core::Formatted formatted = core::format_file(text.source());
  if (formatted.reports.has_errors()) return {};
  const std::string_view before = text.view();
  const std::string_view after = formatted.text;
  if (before == after) return Data::List();

  const auto same_start = static_cast<std::size_t>(std::ranges::mismatch(before, after).in1 - before.begin());
  const std::size_t begin = before.substr(0, same_start).rfind('\n') + 1;
  std::size_t kept = 0;
  for (std::size_t size = 1; begin + size <= std::min(before.size(), after.size()); ++size) {
    if (before[before.size() - size] != after[after.size() - size]) break;
    if (before[before.size() - size] == '\n') kept = size - 1;
  }
  const TextRange range{static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(before.size() - kept)};
  const std::string_view lines = after.substr(begin, after.size() - kept - begin);
  return Data::list({text.write_edit(range, with_line_ends(lines, text.line_end()))});
}

}  // namespace wcl::lsp
