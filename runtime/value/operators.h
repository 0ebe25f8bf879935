// The language's operators, shared by the VM and by constant folding. Each throws a `Fault`.
#pragma once

#include <compare>
#include <cstddef>
#include <optional>

#include "runtime/value/heap.h"

namespace wcl::core {

// Throws E055 unless the number is finite.
Value checked_float(double number);

Value add(Heap& heap, Value left, Value right);
Value subtract(Value left, Value right);
Value multiply(Value left, Value right);
Value divide(Value left, Value right);
Value remainder(Value left, Value right);
Value negate(Value operand);

// Two numbers, exactly.
std::strong_ordering order_numbers(Value left, Value right);
// Numbers with numbers, and strings with strings. Nothing for any other pair.
std::optional<std::strong_ordering> try_order(Heap& heap, Value left, Value right);
// The same, but any other pair is E050.
std::strong_ordering order(Heap& heap, Value left, Value right);

// `==`. A table equals a list of maps, and a row a map.
bool equal(Heap& heap, Value left, Value right);
// Equal values hash alike. The result differs from run to run.
std::size_t hash_value(Heap& heap, Value value);

// For hash tables of values.
struct ValueHash {
  Heap* heap;
  std::size_t operator()(Value value) const { return hash_value(*heap, value); }
};
struct ValueEqual {
  Heap* heap;
  bool operator()(Value left, Value right) const { return equal(*heap, left, right); }
};

}  // namespace wcl::core
