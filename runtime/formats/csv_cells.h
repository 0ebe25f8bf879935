// Turns the text of CSV cells into numbers and bools, as spreadsheets in any locale write them.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime/value/heap.h"

namespace wcl::core {

// Converts the cells of one column of text, by its file's separator and decimal mark and by its other cells.
// One thread may use it at a time.
class CellConverter {
 public:
  // The table must outlive the converter.
  CellConverter(const Table& table, std::uint32_t column) : table_(table), column_(column) {}

  // The cell as Tag::Int, Tag::Float or Tag::Bool. Gives Tag::Empty for a blank cell, and Tag::Failed, with
  // `problem` set to a remedy or left empty, for one that does not convert.
  Value convert(std::string_view text, Tag wanted, std::string_view& problem);

 private:
  Value convert_number(std::string_view text, Tag wanted, std::string_view& problem);
  bool may_group_with_points();

  const Table& table_;
  std::uint32_t column_;
  std::optional<bool> has_decimal_comma_;
};

// A column of text as plain ints, floats or bools, or nothing if some cell is blank or does not convert.
std::optional<Column> convert_whole_column(Heap& heap, const Table& table, std::uint32_t column, Tag wanted,
                                           unsigned jobs);

}  // namespace wcl::core
