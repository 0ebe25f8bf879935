#include "runtime/formats/output_scalars.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "runtime/platform/shortest_float.h"

namespace wcl::core {
namespace {

char* write_code(char* out, unsigned code_point) {
  out = put(out, "\\u");
  for (int shift = 12; shift >= 0; shift -= 4) *out++ = "0123456789abcdef"[code_point >> shift & 15];
  return out;
}

// Writes the character at `from`, escaped if it must be, and moves past it.
char* write_character(char* out, const char*& from, Escapes escapes) {
  const auto next = [&] { return static_cast<unsigned>(static_cast<unsigned char>(*from++)); };
  const char* const first = from;
  unsigned code = next();
  switch (code) {
    case '"': return put(out, "\\\"");
    case '\\': return put(out, "\\\\");
    case '\n': return put(out, "\\n");
    case '\t': return put(out, "\\t");
    case '\r': return put(out, "\\r");
    case '\b': return put(out, "\\b");
    case '\f': return put(out, "\\f");
    default: break;
  }
  if (code < 0x20) return write_code(out, code);
  if (escapes == Escapes::Unprintable) {
    if (code >= 0xC0 && code < 0xF0) {
      const bool has_three = code >= 0xE0;
      code = (code & 0x1F) << 6 | (next() & 0x3F);
      if (has_three) code = code << 6 | (next() & 0x3F);
    } else if (code >= 0x80) {
      code = 'x';  // A byte of a four-byte character, all of which print.
    }
    const bool is_line_break = code == 0x2028 || code == 0x2029;
    if ((code >= 0x7F && code < 0xA0) || is_line_break || code == 0xFEFF || code >= 0xFFFE) {
      return write_code(out, code);
    }
  }
  for (const char* at = first; at != from; ++at) *out++ = *at;
  return out;
}

char* write_any_float(char* out, double magnitude) {
  const bool is_plain = magnitude >= 1e-5 && magnitude < 1e16;
  const auto format = is_plain ? std::chars_format::fixed : std::chars_format::scientific;
  char* end = write_shortest(out, out + 28, magnitude, format);
  if (std::find(out, end, '.') != end) return end;
  char* exponent = std::find(out, end, 'e');
  std::copy_backward(exponent, end, end + 2);
  put(exponent, ".0");
  return end + 2;
}

}  // namespace

char* write_any_int(char* out, std::int64_t number) {
  constexpr std::uint64_t kEightDigits = 100'000'000;
  *out = '-';
  out += number < 0 ? 1 : 0;
  const std::uint64_t size =
      number < 0 ? 0 - static_cast<std::uint64_t>(number) : static_cast<std::uint64_t>(number);
  if (size < kEightDigits) return write_int(out, static_cast<std::int64_t>(size));
  out = write_int(out, static_cast<std::int64_t>(size / kEightDigits));
  store_digits(out, spread_digits(static_cast<std::uint32_t>(size % kEightDigits)));
  return out + 8;
}

char* write_float(char* out, double number) {
  *out = '-';
  out += std::signbit(number) ? 1 : 0;
  const double magnitude = std::fabs(number);
  if (magnitude >= 1e7) return write_any_float(out, magnitude);
  // No two decimals of 15 digits share a double, so one that divides back exactly is the shortest.
  constexpr std::int64_t kScale = 100'000'000;
  const auto scaled = static_cast<std::int64_t>(magnitude * kScale + 0.5);  // NOLINT(*-incorrect-roundings)
  if (static_cast<double>(scaled) / kScale != magnitude) return write_any_float(out, magnitude);
  out = write_int(out, scaled / kScale);
  *out++ = '.';
  const std::uint64_t digits = spread_digits(static_cast<std::uint32_t>(scaled % kScale));
  store_digits(out, digits);
  return out + 8 - std::countl_zero(digits | 1) / 8;
}

char* portable::write_any_quoted(OutputBuffer& buffer, char* out, std::string_view text, Escapes escapes) {
  *out++ = '"';
  const char* const end = text.data() + text.size();
  for (const char* from = text.data(); from < end;) out = write_character(buffer.room(out), from, escapes);
  *out++ = '"';
  return out;
}

[[gnu::noinline]] static char* write_in_strides(OutputBuffer& buffer, char* out, std::string_view text,
                                                Escapes escapes) {
  *out++ = '"';
  const char* const end = text.data() + text.size();
  for (const char* from = text.data(); from < end;) {
    out = buffer.room(out);
    const auto count = static_cast<int>(std::min<std::ptrdiff_t>(end - from, 16));
    if (count == 16 || can_load_past_end(from)) [[likely]] {
      const unsigned marks = copy_and_mark(out, load_past_end(from), escapes) & ((1U << count) - 1);
      if (marks == 0) [[likely]] {
        out += count;
        from += count;
        continue;
      }
      out += __builtin_ctz(marks);
      from += __builtin_ctz(marks);
    }
    out = write_character(out, from, escapes);
  }
  *out++ = '"';
  return out;
}

char* write_any_quoted(OutputBuffer& buffer, char* out, std::string_view text, Escapes escapes) {
  if constexpr (!kHasByteVectors) return portable::write_any_quoted(buffer, out, text, escapes);
  // A line's worth of plain text is copied whole, with a last stride that overlaps the one before.
  if (const std::size_t size = text.size(); size >= 16 && size <= OutputBuffer::kSlack / 2) {
    out = buffer.room(out);
    unsigned marks = copy_and_mark(out + 1 + size - 16, load_vector(text.data() + size - 16), escapes);
    for (std::size_t at = 0; at + 16 < size; at += 16)
      marks |= copy_and_mark(out + 1 + at, load_vector(text.data() + at), escapes);
    if (marks == 0) {
      *out = out[size + 1] = '"';
      return buffer.room(out + size + 2);
    }
  }
  return write_in_strides(buffer, out, text, escapes);
}

}  // namespace wcl::core
