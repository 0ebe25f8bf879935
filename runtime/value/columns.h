// Direct access to the cells of a table's column, a page at a time, for code that works on many rows.
// `Table::cell` reads any one cell of any kind of column. A finished table never changes, so threads may
// read it together.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/value/containers.h"

namespace wcl::core {

// Where the text of a cell lies in its file.
struct TextCell {
  // Set in `size` if the cell has doubled quotes, so that its text is not what the file spells.
  static constexpr std::uint32_t kRewritten = 1U << 31;
  std::uint32_t offset;
  std::uint32_t size;
};

// The file that a table's text columns were read from.
class CellSource {
 public:
  // The cell at `position` in the row that starts at `row_offset`, for a column that was not kept.
  virtual std::string_view find(std::uint32_t row_offset, std::uint32_t position) const = 0;
  // The text of a cell that has `TextCell::kRewritten`.
  virtual std::string_view rewritten(TextCell cell) const = 0;

 protected:
  ~CellSource() = default;
};

// One column of a table. Page `p` holds the rows from `p * kPageRows` on, and only the last may be short.
// Each accessor is for one kind of column.
class ColumnView {
 public:
  // The table must outlive the view.
  ColumnView(const Table& table, std::uint32_t number) : table_(table), column_(table.columns[number]) {}

  ColumnKind kind() const { return column_.kind; }
  std::uint32_t page_count() const { return (table_.rows + kPageRows - 1) / kPageRows; }
  std::uint32_t rows_in(std::uint32_t page) const {
    return std::min(kPageRows, table_.rows - page * kPageRows);
  }

  std::span<const Value> values(std::uint32_t page) const {
    assert(kind() == ColumnKind::Values && page < page_count());
    return {column_.value_pages[page], rows_in(page)};
  }
  std::span<const std::int64_t> ints(std::uint32_t page) const {
    return plain<std::int64_t>(ColumnKind::Int, page);
  }
  std::span<const double> floats(std::uint32_t page) const { return plain<double>(ColumnKind::Float, page); }
  std::span<const bool> bools(std::uint32_t page) const { return plain<bool>(ColumnKind::Bool, page); }

  // Each code is an index into `dictionary`.
  std::span<const std::uint32_t> codes(std::uint32_t page) const {
    return plain<std::uint32_t>(ColumnKind::Dictionary, page);
  }
  // Strings with no repeats, in the order in which the rows first hold them. Some row holds each.
  std::span<const Value> dictionary() const {
    assert(kind() == ColumnKind::Dictionary);
    return {column_.dictionary, column_.dictionary_size};
  }

  // The cell of a text column.
  std::string_view text(std::uint32_t row) const {
    assert(kind() == ColumnKind::Text && row < table_.rows);
    if (!column_.cells) return table_.source->find(table_.offset_of(row), column_.position);
    const TextCell cell = static_cast<const TextCell*>(column_.cells)[row];
    if ((cell.size & TextCell::kRewritten) != 0) [[unlikely]]
      return table_.source->rewritten(cell);
    return {table_.text + cell.offset, cell.size};
  }

  // The cells of a page of any kind of column. They are written to `room` unless they are stored as values.
  std::span<const Value> read(std::uint32_t page, std::span<Value, kPageRows> room) const;

 private:
  template <typename Cell>
  std::span<const Cell> plain([[maybe_unused]] ColumnKind wanted, std::uint32_t page) const {
    assert(kind() == wanted && page < page_count());
    return {static_cast<const Cell*>(column_.cells) + std::size_t{page} * kPageRows, rows_in(page)};
  }

  const Table& table_;
  const Column& column_;
};

}  // namespace wcl::core
