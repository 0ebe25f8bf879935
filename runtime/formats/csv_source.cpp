#include "runtime/formats/csv_source.h"

#include <algorithm>
#include <atomic>

#include "runtime/formats/csv_scan.h"
#include "runtime/text/short_text.h"

namespace wcl::core {
namespace {

// Where this thread last found a cell. Going on from there makes it linear to read a row from left to right.
struct Bookmark {
  std::uint64_t source = 0;
  std::uint32_t row_offset = 0;
  std::uint32_t next_position = 0;
  CellScanner scanner;
};

std::uint64_t next_serial() {
  static constinit std::atomic<std::uint64_t> last = 0;
  return ++last;
}

}  // namespace

CsvSource::CsvSource(Heap& heap, std::string_view text, char separator, std::span<const TextCell> rewritten)
    : text_(text),
      separator_(separator),
      serial_(next_serial()),
      rewritten_offsets_(heap.array<std::uint32_t>(rewritten.size()), rewritten.size()),
      rewritten_texts_(heap.array<std::string_view>(rewritten.size())) {
  for (std::size_t i = 0; i < rewritten.size(); ++i) {
    rewritten_offsets_[i] = rewritten[i].offset;
    rewritten_texts_[i] = unescape_cell(heap, text, rewritten[i]);
  }
}

std::string_view CsvSource::find(std::uint32_t row_offset, std::uint32_t position) const {
  static constinit thread_local Bookmark bookmark;
  if (bookmark.source != serial_ || bookmark.row_offset != row_offset || bookmark.next_position > position)
    bookmark = {serial_, row_offset, 0, CellScanner(text_, separator_, row_offset)};
  TextCell cell{};
  for (; bookmark.next_position <= position; ++bookmark.next_position) cell = bookmark.scanner.read();
  return text_of(cell);
}

std::string_view CsvSource::rewritten(TextCell cell) const {
  const auto found = std::ranges::lower_bound(rewritten_offsets_, cell.offset);
  // It is missing only if a mapped file was changed after it had been read.
  return found == rewritten_offsets_.end() ? "" : rewritten_texts_[found - rewritten_offsets_.begin()];
}

std::string_view unescape_cell(Heap& heap, std::string_view text, TextCell cell) {
  const std::string_view raw = text.substr(cell.offset, cell.size & ~TextCell::kRewritten);
  if ((cell.size & TextCell::kRewritten) == 0) return raw;
  heap.tick(1 + raw.size() / 4);
  char* const begin = heap.array<char>(raw.size());
  char* out = begin;
  for (std::string_view rest = raw; !rest.empty();) {
    const std::size_t size = std::min(rest.find('"'), rest.size() - 1) + 1;
    out = copy_text(out, rest.substr(0, size));
    rest.remove_prefix(std::min(size + 1, rest.size()));
  }
  return {begin, out};
}

}  // namespace wcl::core
