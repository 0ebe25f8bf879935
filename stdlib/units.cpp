// Durations and Kubernetes' quantities. They are computed in decimal and rounded once, so that `1.1h` is
// whole.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "runtime/fault/fault.h"
#include "runtime/formats/data/scalars.h"
#include "runtime/formats/display.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

[[noreturn]] void refuse_size() { fail(Code::E055, "the number is too large, or has too many digits"); }

// `digits` times ten to the power of `exponent`.
struct Decimal {
  __uint128_t digits = 0;
  std::int64_t exponent = 0;

  void multiply(std::uint64_t factor) {
    if (__builtin_mul_overflow(digits, factor, &digits)) refuse_size();
  }
  void lower_exponent_to(std::int64_t lower) {
    for (; exponent > lower; --exponent) multiply(10);
  }
  void add(Decimal other) {
    lower_exponent_to(other.exponent);
    other.lower_exponent_to(exponent);
    if (__builtin_add_overflow(digits, other.digits, &digits)) refuse_size();
  }
};

// An int if it is whole.
Value to_value(Decimal number, bool is_negative) {
  if (number.digits == 0) return Value::integer(0);
  for (; number.digits % 10 == 0; ++number.exponent) number.digits /= 10;
  number.lower_exponent_to(0);
  const std::optional<Value> value =
      number.exponent == 0
          ? int_from_digits(fmt::format("{}", number.digits), 10, is_negative)
          : float_from_text(fmt::format("{}{}e{}", is_negative ? "-" : "", number.digits, number.exponent));
  if (!value) refuse_size();
  return *value;
}

// Gives whether it was a minus.
bool take_sign(Text& text) {
  const bool is_negative = text.starts_with('-');
  text.remove_prefix(is_negative || text.starts_with('+') ? 1 : 0);
  return is_negative;
}

// Digits, with at most one point among or beside them.
std::optional<Decimal> take_decimal(Text& text) {
  Text written = text.substr(0, text.find_first_not_of("0123456789."));
  text.remove_prefix(written.size());
  if (written.empty() || written == "." || std::ranges::count(written, '.') > 1) return std::nullopt;
  Decimal number;
  if (const std::size_t point = written.find('.'); point != Text::npos) {
    written = written.substr(0, written.find_last_not_of('0') + 1);
    number.exponent = -static_cast<std::int64_t>(written.size() - point - 1);
  }
  for (const char digit : written) {
    if (digit == '.') continue;
    number.multiply(10);
    number.add({static_cast<unsigned>(digit - '0'), number.exponent});
  }
  return number;
}

struct Unit {
  Text name;
  std::uint64_t factor;
  int exponent = 0;
};

// False if there is no such unit.
bool apply_unit(Decimal& number, Text name, std::span<const Unit> units) {
  const auto unit = std::ranges::find(units, name, &Unit::name);
  if (unit == units.end()) return false;
  number.multiply(unit->factor);
  number.exponent += unit->exponent;
  return true;
}

// False unless the text is such as `e3` or `E-2`.
bool apply_exponent(Decimal& number, Text text) {
  if (!text.starts_with('e') && !text.starts_with('E')) return false;
  text.remove_prefix(1);
  const bool is_negative = take_sign(text);
  std::uint32_t exponent = 0;
  const auto read = std::from_chars(text.data(), text.data() + text.size(), exponent);
  number.exponent += is_negative ? -std::int64_t{exponent} : std::int64_t{exponent};
  return read.ec == std::errc() && read.ptr == text.data() + text.size();
}

}  // namespace

Value parse_duration(Text text) {
  constexpr Unit kUnits[] = {{"ms", 1, -3}, {"s", 1}, {"m", 60}, {"h", 3600}, {"d", 86'400}};
  Text rest = text;
  const bool is_negative = take_sign(rest);
  Decimal total;
  if (rest == "0") return Value::integer(0);
  do {
    std::optional<Decimal> part = take_decimal(rest);
    const Text unit = rest.substr(0, rest.find_first_of("0123456789."));
    if (!part || !apply_unit(*part, unit, kUnits)) {
      throw Fault{Code::E050, fmt::format("{} is no duration", quote(Value::string(text))),
                  "each number has one of the units `ms`, `s`, `m`, `h` and `d`, as in `1h30m`"};
    }
    total.add(*part);
    rest.remove_prefix(unit.size());
  } while (!rest.empty());
  return to_value(total, is_negative);
}

Value parse_quantity(Text text) {
  constexpr Unit kUnits[] = {{"n", 1, -9},       {"u", 1, -6},       {"m", 1, -3},       {"", 1},
                             {"k", 1, 3},        {"M", 1, 6},        {"G", 1, 9},        {"T", 1, 12},
                             {"P", 1, 15},       {"E", 1, 18},       {"Ki", 1ULL << 10}, {"Mi", 1ULL << 20},
                             {"Gi", 1ULL << 30}, {"Ti", 1ULL << 40}, {"Pi", 1ULL << 50}, {"Ei", 1ULL << 60}};
  Text rest = text;
  const bool is_negative = take_sign(rest);
  std::optional<Decimal> number = take_decimal(rest);
  if (number && (apply_unit(*number, rest, kUnits) || apply_exponent(*number, rest)))
    return to_value(*number, is_negative);
  throw Fault{Code::E050, fmt::format("{} is no quantity", quote(Value::string(text))),
              "the suffixes are `n u m k M G T P E` and `Ki Mi Gi Ti Pi Ei`, as in `100m` or `64Mi`"};
}

}  // namespace wcl::core::functions
