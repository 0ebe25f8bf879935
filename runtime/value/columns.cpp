#include "runtime/value/columns.h"

namespace wcl::core {

Value Table::packed_cell(std::uint32_t row, std::uint32_t column) const {
  const Column& from = columns[column];
  switch (from.kind) {
    case ColumnKind::Int: return Value::integer(static_cast<const std::int64_t*>(from.cells)[row]);
    case ColumnKind::Float: return Value::floating(static_cast<const double*>(from.cells)[row]);
    case ColumnKind::Bool: return Value::boolean(static_cast<const bool*>(from.cells)[row]);
    default: return Value::string(ColumnView(*this, column).text(row));
  }
}

std::span<const Value> ColumnView::read(std::uint32_t page, std::span<Value, kPageRows> room) const {
  switch (kind()) {
    case ColumnKind::Values: return values(page);
    case ColumnKind::Int: std::ranges::transform(ints(page), room.begin(), Value::integer); break;
    case ColumnKind::Float: std::ranges::transform(floats(page), room.begin(), Value::floating); break;
    case ColumnKind::Bool: std::ranges::transform(bools(page), room.begin(), Value::boolean); break;
    case ColumnKind::Dictionary:
      std::ranges::transform(codes(page), room.begin(),
                             [&](std::uint32_t code) { return column_.dictionary[code]; });
      break;
    case ColumnKind::Text:
      for (std::uint32_t i = 0; i < rows_in(page); ++i) room[i] = Value::string(text(page * kPageRows + i));
  }
  return room.first(rows_in(page));
}

}  // namespace wcl::core
