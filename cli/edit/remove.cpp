#include <fmt/core.h>

#include "cli/edit/editor.h"

namespace wcl::cli {
namespace {

using core::TextRange;

bool is_blank(char byte) { return byte == ' ' || byte == '\t'; }

// With the lines that it leaves empty, or else with the spaces on one side.
TextRange widened(std::string_view text, TextRange range) {
  TextRange wide = range;
  while (wide.begin > 0 && is_blank(text[wide.begin - 1])) --wide.begin;
  while (wide.end < text.size() && is_blank(text[wide.end])) ++wide.end;
  const char before = wide.begin == 0 ? '\n' : text[wide.begin - 1];
  if (before == '\n' && wide.end == text.size()) return wide;
  if (before == '\n' && text[wide.end] == '\n') return {wide.begin, wide.end + 1};
  const bool leads = before == '\n' || (wide.begin == range.begin && (before == '[' || before == '{'));
  return leads ? TextRange{range.begin, wide.end} : TextRange{wide.begin, range.end};
}

// The comments between the parts stay.
Editor::Edit removal(std::string_view text, std::span<const TextRange> parts) {
  Editor::Edit edit;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    TextRange range = parts[i];
    while (i + 1 < parts.size() && trimmed(text.substr(range.end, parts[i + 1].begin - range.end)).empty())
      range.end = parts[++i].end;
    edit.push_back({widened(text, range)});
  }
  return edit;
}

Exit run(const Arguments& arguments) {
  Editor editor(arguments);
  const auto [target, neighbours] = editor.find_target();
  if (target.kind == Match::Kind::Cell) {
    throw Failure{fmt::format("`{}` is a cell, and each row needs all of its cells", arguments.operands()[1]),
                  "remove the row, or set the cell"};
  }
  // The neighbours may need a separator once they meet.
  std::vector<Editor::Edit> edits(3, removal(editor.text(), target.parts));
  edits[1].back().text = " ";
  edits[2].clear();
  for (const TextRange part : target.parts) edits[2].push_back({part});
  edits[2].back().text = ",";
  editor.save_one_of(edits, neighbours);
  return Exit::Success;
}

constexpr Flag kFlags[] = {kLineFlag};

constexpr std::string_view kExamples[] = {
    "wcl remove main.wcl service#legacy",
    "wcl remove main.wcl service.api.debug",
    "wcl remove main.wcl 'routes[2]'",
};

}  // namespace

constexpr Command kRemove{"remove", "FILE PATH", "Take a block, an attribute or an element out of a file",
                          kFlags,   kExamples,   run,
                          true};

}  // namespace wcl::cli
