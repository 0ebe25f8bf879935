// A table that is being made from another. A column is shared with that one until a cell of it changes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "runtime/value/heap.h"
#include "vm/store/step.h"

namespace wcl::core {

class TableDraft {
 public:
  TableDraft(Heap& heap, const Table& from, std::uint32_t width)
      : heap_(heap), table_(*heap.make(from)), columns_(heap.array<Column>(width), width), own_(width) {
    std::ranges::fill(columns_, Column());
    table_.columns = columns_.data();
  }

  Table& table() { return table_; }
  Column& column(std::uint32_t number) { return columns_[number]; }
  Contents& contents() { return contents_; }
  bool is_faulty = false;

  // A column that is not there yet starts out empty.
  void set(std::uint32_t row, std::uint32_t column, Value cell) {
    own(column)[row] = cell;
    contents_.add(cell);
  }
  Value* own(std::uint32_t column) {
    if (own_[column]) return own_[column];
    const bool is_there = columns_[column].value_pages || columns_[column].kind != ColumnKind::Values;
    heap_.tick(table_.rows);
    auto* cells = heap_.array<Value>(table_.rows);
    for (std::uint32_t row = 0; row < table_.rows; ++row)
      cells[row] = is_there ? table_.cell(row, column) : kAbsent;
    columns_[column] = {.value_pages = paginate(heap_, cells, table_.rows),
                        .is_sensitive = columns_[column].is_sensitive};
    return own_[column] = cells;
  }
  void holds_cells_of(Value table) {
    contents_.add(
        Value(Tag::List, nullptr, 0, std::max(table.depth(), 2U) - 2, table.flags() & Value::kInherited));
  }
  Value finish() { return is_faulty ? kFailed : wrap_table(&table_, contents_); }

 private:
  Heap& heap_;
  Table& table_;
  std::span<Column> columns_;
  std::vector<Value*> own_;
  Contents contents_;
};

}  // namespace wcl::core
