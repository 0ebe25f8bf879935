// Numbers and quoted strings, in the spellings that JSON, YAML and TOML share.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#include "runtime/formats/output_buffer.h"
#include "runtime/platform/byte_vector.h"

namespace wcl::core {

// JSON needs only quotes, backslashes and the first 32 characters escaped. YAML and TOML also refuse or
// fold some that do not print.
enum class Escapes : std::uint8_t { Json, Unprintable };

// What a writer prints for a value: a tensor's nested lists, and a mark for a secret.
inline Value printed(Value value, bool is_hidden = false) {
  if (is_hidden) [[unlikely]]
    return Value::string("<redacted>");
  return value.is(Tag::Tensor) ? value.as_tensor().nested : value;
}
inline Value printed(const Fields& fields, std::uint32_t index, bool redact) {
  return printed(fields.value(index), redact && fields.is_sensitive(index));
}
inline bool has_fields(Value value) { return value.is_map() || value.is(Tag::Block); }

char* write_any_int(char* out, std::int64_t number);
// The shortest digits that read back, with a point and, if there is an exponent, its sign.
char* write_float(char* out, double number);
char* write_any_quoted(OutputBuffer& buffer, char* out, std::string_view text, Escapes escapes);

namespace portable {
char* write_any_quoted(OutputBuffer& buffer, char* out, std::string_view text, Escapes escapes);
}

// The eight digits of a number below 10^8, one to a byte, the first in the lowest.
inline std::uint64_t spread_digits(std::uint32_t number) {
  const std::uint64_t halves = number / 10'000 | std::uint64_t{number % 10'000} << 32;
  const std::uint64_t hundreds = (halves * 10'486 >> 20) & 0x0000'007F'0000'007F;
  const std::uint64_t pairs = (halves - hundreds * 100) << 16 | hundreds;
  const std::uint64_t tens = (pairs * 103 >> 10) & 0x000F'000F'000F'000F;
  return (pairs - tens * 10) << 8 | tens;
}

inline void store_digits(char* out, std::uint64_t digits) {
  digits |= 0x3030'3030'3030'3030;
  if constexpr (std::endian::native == std::endian::big) digits = __builtin_bswap64(digits);
  std::memcpy(out, &digits, sizeof digits);
}

inline char* write_int(char* out, std::int64_t number) {
  if (static_cast<std::uint64_t>(number) >= 100'000'000) return write_any_int(out, number);
  const std::uint64_t digits = spread_digits(static_cast<std::uint32_t>(number));
  const int zeros = std::countr_zero(digits | std::uint64_t{1} << 56) / 8;
  store_digits(out, digits >> (zeros * 8));
  return out + 8 - zeros;
}

// Stores sixteen bytes, and sets a bit for each that may need an escape.
inline unsigned copy_and_mark(char* out, ByteVector bytes, Escapes escapes) {
  store_vector(out, bytes);
  // Flipping one bit puts the quote just above the control characters, so one comparison finds both.
  ByteVector marks = at_most(bytes ^ 2, 0x20) | equal_to(bytes, '\\');
  if (escapes == Escapes::Unprintable) marks |= bytes | equal_to(bytes, 0x7F);
  return top_bits(marks);
}

// Uses at most 18 bytes of the buffer's slack.
[[gnu::always_inline]] inline char* write_quoted(OutputBuffer& buffer, char* out, std::string_view text,
                                                 Escapes escapes) {
  if (kHasByteVectors && text.size() - 1 < 16 && can_load_past_end(text.data())) [[likely]] {
    const unsigned marks = copy_and_mark(out + 1, load_past_end(text.data()), escapes);
    if (static_cast<std::size_t>(__builtin_ctz(marks | 1U << 16)) >= text.size()) [[likely]] {
      *out = out[text.size() + 1] = '"';
      return out + text.size() + 2;
    }
  }
  return write_any_quoted(buffer, out, text, escapes);
}

// Any value that is no container. Uses at most 32 bytes of the buffer's slack.
[[gnu::always_inline]] inline char* write_scalar(OutputBuffer& buffer, char* out, Value value,
                                                 Escapes escapes) {
  if (value.is_text()) return write_quoted(buffer, out, value.text(), escapes);
  if (value.is(Tag::Int)) return write_int(out, value.as_int());
  if (value.is(Tag::Bool)) {
    constexpr const char* kWords = "false\0\0\0true\0\0\0";
    std::memcpy(out, kWords + value.bits() * 8, 8);
    return out + 5 - value.bits();
  }
  if (value.is(Tag::Float)) return write_float(out, value.as_float());
  if (value.is(Tag::Symbol)) return write_any_quoted(buffer, out, value.as_symbol().symbol_output, escapes);
  return put(out, "null");
}

}  // namespace wcl::core
