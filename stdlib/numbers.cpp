#include <cmath>
#include <numbers>

#include "runtime/fault/fault.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

Value number_at(const Sequence& numbers, std::uint32_t index) {
  const Value element = numbers[index];
  if (element.is_number()) [[likely]]
    return element;
  fail(Code::E050, "the list must hold numbers, but element {} is of type {}", index, type_name(element));
}

Sequence nonempty(Heap& heap, AnyList numbers) {
  if (numbers.size() == 0) fail(Code::E050, "the list is empty");
  heap.tick(numbers.size());
  return Sequence(numbers);
}

bool is_less(Value left, Value right) {
  if (left.is(Tag::Int) && right.is(Tag::Int)) return left.as_int() < right.as_int();
  if (left.is(Tag::Float) && right.is(Tag::Float)) return left.as_float() < right.as_float();
  return std::is_lt(order_numbers(left, right));
}

// These keep `best` in a tie.
Value lesser(Value best, Value other) { return is_less(other, best) ? other : best; }
Value greater(Value best, Value other) { return is_less(best, other) ? other : best; }

template <Value (*Pick)(Value, Value)>
Value pick_argument(Value best, Value second, Rest others) {
  best = Pick(best, second);
  for (std::size_t i = 0; i < others.size(); ++i)
    best = Pick(best, adapter::convert<Number>(others[i], i + 2));
  return best;
}

template <Value (*Pick)(Value, Value)>
Value pick_element(const Sequence& numbers) {
  Value best = number_at(numbers, 0);
  for (std::uint32_t i = 1; i < numbers.size(); ++i) best = Pick(best, number_at(numbers, i));
  return best;
}

template <double (*Round)(double)>
std::int64_t rounded(Number number) {
  return number.is(Tag::Int) ? number.as_int() : checked_int(Round(number.as_float()));
}

}  // namespace

std::int64_t checked_int(double whole) {
  if (whole < -0x1p63 || whole >= 0x1p63) fail(Code::E055, "the result does not fit a 64-bit integer");
  return static_cast<std::int64_t>(whole);
}

Value abs(Number number) {
  if (number.is(Tag::Float)) return Value::floating(std::fabs(number.as_float()));
  return number.as_int() < 0 ? negate(number) : number;
}

Value min(Number first, Number second, Rest others) { return pick_argument<lesser>(first, second, others); }
Value max(Number first, Number second, Rest others) { return pick_argument<greater>(first, second, others); }
Value min_of(Heap& heap, AnyList numbers) { return pick_element<lesser>(nonempty(heap, numbers)); }
Value max_of(Heap& heap, AnyList numbers) { return pick_element<greater>(nonempty(heap, numbers)); }

std::int64_t floor(Number number) { return rounded<std::floor>(number); }
std::int64_t ceil(Number number) { return rounded<std::ceil>(number); }
std::int64_t round(Number number) { return rounded<std::round>(number); }

double sign(double number) { return number == 0 ? 0 : std::copysign(1.0, number); }

// The C library's root of an exact cube may be off in its last place.
double cbrt(double number) {
  const double root = std::cbrt(number);
  const double whole = std::round(root);
  return whole * whole * whole == number ? whole : root;
}

double clamp(double number, double low, double high) {
  if (low > high) fail(Code::E050, "the lower bound is above the upper bound");
  return std::clamp(number, low, high);
}

double pi() { return std::numbers::pi; }
double tau() { return 2 * std::numbers::pi; }
double e() { return std::numbers::e; }
double degrees(double angle) { return angle * (180 / std::numbers::pi); }
double radians(double angle) { return angle * (std::numbers::pi / 180); }

Value sum(Heap& heap, AnyList numbers) {
  const Sequence elements(numbers);
  heap.tick(elements.size());
  std::uint32_t i = 0;
  std::int64_t whole = 0;
  for (std::int64_t next = 0; i < elements.size(); ++i, whole = next) {
    if (!elements[i].is(Tag::Int) || __builtin_add_overflow(whole, elements[i].as_int(), &next)) break;
  }
  if (i == elements.size()) return Value::integer(whole);
  // This step overflows or makes a float, and a float that is not finite stays so.
  double total = add(heap, Value::integer(whole), number_at(elements, i)).as_float();
  while (++i < elements.size()) total += number_at(elements, i).as_number();
  return checked_float(total);
}

double avg(Heap& heap, AnyList numbers) {
  const Sequence elements = nonempty(heap, numbers);
  double total = 0;
  for (std::uint32_t i = 0; i < elements.size(); ++i) total += number_at(elements, i).as_number();
  if (std::isfinite(total)) return total / elements.size();
  double mean = 0;
  for (const Value element : elements) mean += element.as_number() / elements.size();
  return mean;
}

}  // namespace wcl::core::functions
