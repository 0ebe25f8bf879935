// Gives the text of those cells of a CSV file that its columns do not simply point at: the cells of a column
// that was not kept, and the cells that have doubled quotes.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/value/columns.h"
#include "runtime/value/heap.h"

namespace wcl::core {

// A column that was not kept is never built. Each of its cells is found in its row when it is read, so
// reading takes no memory and no lock, and cannot fail.
class CsvSource final : public CellSource {
 public:
  // All rows of `text` have been checked. `rewritten` holds each cell with doubled quotes, in order.
  CsvSource(Heap& heap, std::string_view text, char separator, std::span<const TextCell> rewritten);

  std::string_view find(std::uint32_t row_offset, std::uint32_t position) const override;
  std::string_view rewritten(TextCell cell) const override;
  std::string_view text_of(TextCell cell) const {
    if ((cell.size & TextCell::kRewritten) != 0) return rewritten(cell);
    return {text_.data() + cell.offset, cell.size};
  }

 private:
  std::string_view text_;
  char separator_;
  std::uint64_t serial_;  // No other source in the process has the same.
  std::span<std::uint32_t> rewritten_offsets_;
  std::string_view* rewritten_texts_;
};

// The text of a cell of `text`. If it has doubled quotes, this is a copy with single ones.
std::string_view unescape_cell(Heap& heap, std::string_view text, TextCell cell);

}  // namespace wcl::core
