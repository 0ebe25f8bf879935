#include "frontend/sema/image.h"

#include <fmt/core.h>

namespace wcl::core {

bool Image::imports(const SourceFile& importer, const SourceFile& target) const {
  if (&importer == &target) return false;
  if (&importer == entry) return true;
  std::vector<bool> seen(files.size());
  std::vector<std::uint32_t> waiting{importer.order};
  while (!waiting.empty()) {
    const std::uint32_t file = waiting.back();
    waiting.pop_back();
    for (const std::uint32_t next : imported[file]) {
      if (next == target.order) return true;
      if (!seen[next]) waiting.push_back(next);
      seen[next] = true;
    }
  }
  return false;
}

Report subtraction_report(Loc loc, std::string_view word) {
  std::string spaced;
  for (const char byte : word) spaced += byte == '-' ? std::string(" - ") : std::string(1, byte);
  return {Code::E042,
          loc,
          fmt::format("`{}` is one identifier, but looks like a subtraction", word),
          {{fmt::format("write `{}` to subtract, or `#{}` for the identifier", spaced, word)}}};
}

}  // namespace wcl::core
