#include "cli/schema/doc_comment.h"

#include <algorithm>

namespace wcl::cli {

std::string doc_comment(const core::SourceFile& file, core::Loc place, core::Decorators decorators) {
  const auto line_start = [&](std::size_t offset) { return file.text.substr(0, offset).rfind('\n') + 1; };
  const auto unindented = [&](std::size_t begin, std::size_t end) {
    begin = std::min(file.text.find_first_not_of(" \t", begin), end);
    return file.text.substr(begin, end - begin);
  };
  std::size_t first = file.offset(place);
  for (const core::Decorator& decorator : decorators) {
    if (file.holds(decorator.loc)) first = std::min<std::size_t>(first, file.offset(decorator.loc));
  }
  if (!unindented(line_start(first), first).empty()) return "";

  std::string comment;
  for (std::size_t below = line_start(file.offset(place)); below > 0;) {
    const std::size_t begin = line_start(below - 1);
    std::string_view line = unindented(begin, below - 1);
    if (line.starts_with("///")) {
      line.remove_prefix(line.starts_with("/// ") ? 4 : 3);
      comment.insert(0, std::string(line) + '\n');
    } else if (below <= first && !line.empty() && !line.starts_with("//") && !line.starts_with('#')) {
      break;
    }
    below = begin;
  }
  if (!comment.empty()) comment.pop_back();
  return comment;
}

}  // namespace wcl::cli
