// Reads the literals that most data consists of: a string with no escape or interpolation, a short decimal
// number, `true`, `false` and `null`. None of them can have a fault or a warning. The text must be padded.
//
// Each function gives the end of the literal, or null if the text has anything else there, which is then left
// to the parser. Whether an expression goes on after the literal is for the caller to tell.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#include "runtime/platform/scan.h"
#include "runtime/value/value.h"

namespace wcl::core {

inline bool is_digit(char byte) { return static_cast<unsigned>(byte - '0') < 10; }

// Reads from one to eight digits. A loop would mispredict its end wherever numbers differ in length.
[[gnu::always_inline]] inline const char* read_few_digits(const char* at, std::uint64_t& number) {
  static_assert(std::endian::native == std::endian::little);
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, at, sizeof bytes);
  bytes ^= 0x3030'3030'3030'3030U;
  const std::uint64_t others = ((bytes + 0x7676'7676'7676'7676U) | bytes) & 0x8080'8080'8080'8080U;
  const int count = std::countr_zero(others) / 8;
  bytes <<= 64 - count * 8;
  bytes = (bytes * (10 << 8 | 1) >> 8) & 0x00FF'00FF'00FF'00FFU;
  bytes = (bytes * (100 << 16 | 1) >> 16) & 0x0000'FFFF'0000'FFFFU;
  number = bytes * (std::uint64_t{10'000} << 32 | 1) >> 32;
  return at + count;
}

// A digit, or a minus and a digit, stands at `at`. Up to 15 digits and their power of ten are both exact as
// doubles, so their quotient is rounded rightly.
[[gnu::always_inline]] inline const char* read_plain_number(const char* at, Value& value) {
  static constexpr double kPowersOfTen[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                            1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  const bool is_negative = *at == '-';
  const char* const digits = at + (is_negative ? 1 : 0);
  std::uint64_t whole = 0;
  const char* end = read_few_digits(digits, whole);
  const auto read_more_digits = [&] {
    for (; is_digit(*end); ++end) whole = whole * 10 + static_cast<unsigned>(*end - '0');
  };
  read_more_digits();
  const char* const point = end;
  if (*end == '.' && is_digit(end[1])) {
    ++end;
    read_more_digits();
  }
  if (end - digits > 15 || (*digits == '0' && point - digits > 1)) return nullptr;
  if (point == end) {
    value = Value::integer(static_cast<std::int64_t>(is_negative ? -whole : whole));
  } else {
    const double size = static_cast<double>(static_cast<std::int64_t>(whole)) / kPowersOfTen[end - point - 1];
    value = Value::floating(is_negative ? -size : size);
  }
  return end;
}

// The caller must make sure that no letter or digit follows, as in `nullable` or `1e5`.
[[gnu::always_inline]] inline const char* read_plain_literal(const char* at, Value& value) {
  if (*at == '"') {
    const char* const end = find_any<'"', '\\', '$'>(at + 1);
    value = Value::string({at + 1, end});
    return *end == '"' ? end + 1 : nullptr;
  }
  if (is_digit(*at) || (*at == '-' && is_digit(at[1]))) return read_plain_number(at, value);
  const bool is_true = std::memcmp(at, "true", 4) == 0;
  if (is_true || std::memcmp(at, "false", 5) == 0) {
    value = Value::boolean(is_true);
    return at + (is_true ? 4 : 5);
  }
  value = Value();
  return std::memcmp(at, "null", 4) == 0 ? at + 4 : nullptr;
}

}  // namespace wcl::core
