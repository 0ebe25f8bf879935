#include "vm/exec/lanes.h"

#include <bit>

#include "runtime/value/columns.h"

namespace wcl::core {
namespace {

using Form = LaneVector::Form;

template <typename T>
std::optional<Lanes<T>> unbox(const LaneVector& vector, Form form, Tag tag, LaneSet lanes, LaneRoom& room) {
  if (vector.form == form) return Lanes<T>{vector.array<T>(), kLanes - 1};
  if (!vector[lanes[0]].is(tag)) return std::nullopt;
  T* const out = room.as<T>();
  if (vector.form == Form::Constant) return Lanes<T>{&(*out = std::bit_cast<T>(vector.constant.bits())), 0};
  bool fits = true;
  const auto copy = [&](auto value_at) {
    for (const Lane lane : lanes) {
      const Value& value = value_at(lane);
      fits &= value.is(tag);
      out[lane] = std::bit_cast<T>(value.bits());
    }
  };
  if (vector.form == Form::Values) {
    copy([values = vector.array<Value>()](Lane lane) -> const Value& { return values[lane]; });
  } else {
    copy([values = vector.dictionary.data(),
          codes = vector.array<std::uint32_t>()](Lane lane) -> const Value& { return values[codes[lane]]; });
  }
  return fits ? std::optional(Lanes<T>{out, kLanes - 1}) : std::nullopt;
}

template <typename T>
const T* gather(const LaneVector& rows, const Column& column, LaneSet lanes, LaneRoom& room) {
  const T* cells = static_cast<const T*>(column.cells);
  if (!rows.data) return cells + rows.first_row;
  T* const out = room.as<T>();
  const std::uint32_t* const numbers = rows.array<std::uint32_t>();
  for (const Lane lane : lanes) out[lane] = cells[numbers[lane]];
  return out;
}

}  // namespace

std::optional<Lanes<std::int64_t>> LaneVector::ints(LaneSet lanes, LaneRoom& room) const {
  return unbox<std::int64_t>(*this, Form::Ints, Tag::Int, lanes, room);
}

std::optional<Lanes<double>> LaneVector::floats(LaneSet lanes, LaneRoom& room) const {
  return unbox<double>(*this, Form::Floats, Tag::Float, lanes, room);
}

Lanes<Value> LaneVector::values(LaneSet lanes, LaneRoom& room) const {
  if (form == Form::Constant) return {&constant, 0};
  if (form == Form::Values) return {array<Value>(), kLanes - 1};
  if (form == Form::Coded) {
    const Value* const entries = dictionary.data();
    const std::uint32_t* const codes = array<std::uint32_t>();
    for (const Lane lane : lanes) room.values[lane] = entries[codes[lane]];
  } else {
    for (const Lane lane : lanes) room.values[lane] = (*this)[lane];
  }
  return {room.values.data(), kLanes - 1};
}

LaneVector read_column(const LaneVector& rows, std::uint32_t number, LaneSet lanes, LaneRoom& room) {
  const Table& table = rows.constant.as_table();
  const Column& column = table.columns[number];
  switch (column.kind) {
    case ColumnKind::Int: return {Form::Ints, gather<std::int64_t>(rows, column, lanes, room)};
    case ColumnKind::Float: return {Form::Floats, gather<double>(rows, column, lanes, room)};
    case ColumnKind::Bool: return {Form::Bools, gather<bool>(rows, column, lanes, room)};
    case ColumnKind::Dictionary:
      return {Form::Coded,
              gather<std::uint32_t>(rows, column, lanes, room),
              {},
              ColumnView(table, number).dictionary()};
    case ColumnKind::Text:
      for (const Lane lane : lanes)
        room.values[lane] = Value::string(ColumnView(table, number).text(rows.row_at(lane)));
      break;
    case ColumnKind::Values:
      if (!rows.data)
        return {Form::Values, column.value_pages[rows.first_row >> kPageBits] + rows.first_row % kPageRows};
      for (const Lane lane : lanes) room.values[lane] = table.cell(rows.row_at(lane), number);
      break;
  }
  return {Form::Values, room.values.data()};
}

}  // namespace wcl::core
