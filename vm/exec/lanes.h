// What a kernel computes on: a value for each of the lanes of a batch, stored in the cheapest form that fits.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>

#include "runtime/value/containers.h"

namespace wcl::core {

// A batch that starts at a multiple of this lies in one page of a column.
inline constexpr std::uint32_t kLanes = kPageRows;

using Lane = std::uint16_t;
// Lanes in ascending order.
using LaneSet = std::span<const Lane>;

// Room for a value in each lane, of any form.
struct LaneRoom {
  // A room is reused for any type, so it may hold anything at first, and is not cleared.
  LaneRoom() {}  // NOLINT(modernize-use-equals-default)

  union {
    std::array<Value, kLanes> values;
  };

  template <typename T>
  T* as() {
    static_assert(sizeof(T) <= sizeof(Value));
    return reinterpret_cast<T*>(values.data());
  }
};

// An array, or one element that stands for all.
template <typename T>
struct Lanes {
  const T* data;
  std::uint32_t mask;

  const T& operator[](Lane lane) const { return data[lane & mask]; }
  bool is_constant() const { return mask == 0; }
};

// Only the lanes that were selected when it was made may be read.
struct LaneVector {
  enum class Form : std::uint8_t {
    Constant,
    Ints,
    Floats,
    Bools,
    Values,
    Coded,  // Each lane has an index into `dictionary`.
    Rows,   // Each lane has the number of a row of the table in `constant`. With no `data` they follow
            // `first_row`.
  };

  Form form = Form::Constant;
  const void* data = nullptr;
  Value constant{};
  std::span<const Value> dictionary{};
  std::uint32_t first_row = 0;

  template <typename T>
  const T* array() const {
    return static_cast<const T*>(data);
  }
  std::uint32_t row_at(Lane lane) const { return data ? array<std::uint32_t>()[lane] : first_row + lane; }
  Value operator[](Lane lane) const {
    switch (form) {
      case Form::Constant: return constant;
      case Form::Ints: return Value::integer(array<std::int64_t>()[lane]);
      case Form::Floats: return Value::floating(array<double>()[lane]);
      case Form::Bools: return Value::boolean(array<bool>()[lane]);
      case Form::Values: return array<Value>()[lane];
      case Form::Coded: return dictionary[array<std::uint32_t>()[lane]];
      default: return Sequence(constant)[row_at(lane)];
    }
  }

  // Each of these converts into `room` if it must. The first two give nothing unless all lanes have that
  // type.
  std::optional<Lanes<std::int64_t>> ints(LaneSet lanes, LaneRoom& room) const;
  std::optional<Lanes<double>> floats(LaneSet lanes, LaneRoom& room) const;
  Lanes<Value> values(LaneSet lanes, LaneRoom& room) const;
};

// The cells of one column for the rows in `rows`.
LaneVector read_column(const LaneVector& rows, std::uint32_t column, LaneSet lanes, LaneRoom& room);

}  // namespace wcl::core
