#include "runtime/value/operators.h"

#include <cmath>

#include "runtime/fault/fault.h"

namespace wcl::core {
namespace {

bool both_ints(Value left, Value right) { return left.is(Tag::Int) && right.is(Tag::Int); }
bool is_list(Value value) { return value.is(Tag::List) || value.is(Tag::Table); }

[[noreturn]] void overflow() { fail(Code::E055, "the result does not fit a 64-bit integer"); }

void require_numbers(std::string_view symbol, Value left, Value right) {
  if (left.is_number() && right.is_number()) return;
  Fault fault{Code::E050,
              fmt::format("`{}` cannot take {} and {}", symbol, type_name(left), type_name(right))};
  if (symbol == "+" && (left.is(Tag::String) || right.is(Tag::String))) {
    fault.note = "to join a string with another value, write \"${a}${b}\"";
  }
  if (symbol == "+" && left.is_map() && right.is_map()) fault.note = "to join maps, write `merge(a, b)`";
  throw std::move(fault);
}

std::strong_ordering order_floats(long double left, long double right) {
  if (left < right) return std::strong_ordering::less;
  return left > right ? std::strong_ordering::greater : std::strong_ordering::equal;
}

// Wide enough for every 64-bit integer on x86-64 and AArch64.
long double widen(Value number) {
  return number.is(Tag::Int) ? static_cast<long double>(number.as_int()) : number.as_float();
}

}  // namespace

std::string_view type_name(Value value) {
  switch (value.tag()) {
    case Tag::Bool: return "bool";
    case Tag::Int: return "int";
    case Tag::Float: return "float";
    case Tag::String: return "string";
    case Tag::Identifier: return "identifier";
    case Tag::Symbol: return "symbol";
    case Tag::List:
    case Tag::Table: return "list";
    case Tag::Set: return "set";
    case Tag::Tensor: return "tensor";
    case Tag::Map:
    case Tag::Row: return "map";
    case Tag::Block: return "block";
    case Tag::Function: return "function";
    default: return "null";
  }
}

Value checked_float(double number) {
  if (!std::isfinite(number)) fail(Code::E055, "the result is not a finite number");
  return Value::floating(number);
}

Value add(Heap& heap, Value left, Value right) {
  if (std::int64_t sum = 0; both_ints(left, right)) {
    if (__builtin_add_overflow(left.as_int(), right.as_int(), &sum)) overflow();
    return Value::integer(sum);
  }
  if (left.is(Tag::String) && right.is(Tag::String)) return join_strings(heap, left, right);
  if (is_list(left) && is_list(right)) return join_lists(heap, left, right);
  require_numbers("+", left, right);
  return checked_float(left.as_number() + right.as_number());
}

Value subtract(Value left, Value right) {
  if (std::int64_t difference = 0; both_ints(left, right)) {
    if (__builtin_sub_overflow(left.as_int(), right.as_int(), &difference)) overflow();
    return Value::integer(difference);
  }
  require_numbers("-", left, right);
  return checked_float(left.as_number() - right.as_number());
}

Value multiply(Value left, Value right) {
  if (std::int64_t product = 0; both_ints(left, right)) {
    if (__builtin_mul_overflow(left.as_int(), right.as_int(), &product)) overflow();
    return Value::integer(product);
  }
  require_numbers("*", left, right);
  return checked_float(left.as_number() * right.as_number());
}

Value divide(Value left, Value right) {
  require_numbers("/", left, right);
  if (right.as_number() == 0) fail(Code::E051, "division by zero");
  if (!both_ints(left, right)) return checked_float(left.as_number() / right.as_number());
  return right.as_int() == -1 ? negate(left) : Value::integer(left.as_int() / right.as_int());
}

Value remainder(Value left, Value right) {
  if (!both_ints(left, right)) {
    fail(Code::E050, "`%` takes two ints, not {} and {}", type_name(left), type_name(right));
  }
  if (right.as_int() == 0) fail(Code::E051, "division by zero");
  return Value::integer(right.as_int() == -1 ? 0 : left.as_int() % right.as_int());
}

Value negate(Value operand) {
  if (operand.is(Tag::Float)) return Value::floating(-operand.as_float());
  if (!operand.is(Tag::Int)) fail(Code::E050, "`-` takes a number, not {}", type_name(operand));
  return subtract(Value::integer(0), operand);
}

std::strong_ordering order_numbers(Value left, Value right) {
  return both_ints(left, right) ? left.as_int() <=> right.as_int() : order_floats(widen(left), widen(right));
}

std::optional<std::strong_ordering> try_order(Heap& heap, Value left, Value right) {
  if (left.is_number() && right.is_number()) return order_numbers(left, right);
  if (!left.is(Tag::String) || !right.is(Tag::String)) return std::nullopt;
  heap.tick_bytes(std::min(left.size(), right.size()));
  // UTF-8 sorts by code point when it is compared by byte.
  return left.text().compare(right.text()) <=> 0;
}

std::strong_ordering order(Heap& heap, Value left, Value right) {
  if (const auto result = try_order(heap, left, right)) return *result;
  fail(Code::E050, "cannot order {} and {}", type_name(left), type_name(right));
}

}  // namespace wcl::core
