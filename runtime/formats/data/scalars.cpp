#include "runtime/formats/data/scalars.h"

#include <absl/strings/charconv.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "runtime/formats/data/builder.h"

namespace wcl::core {
namespace {

std::string_view without_underscores(std::string_view text, std::string& storage) {
  if (text.find('_') == std::string_view::npos) return text;
  storage = text;
  std::erase(storage, '_');
  return storage;
}

}  // namespace

std::optional<Value> int_from_digits(std::string_view digits, int base, bool is_negative) {
  std::string storage;
  digits = without_underscores(digits, storage);
  std::uint64_t magnitude = 0;
  const auto read = std::from_chars(digits.data(), digits.data() + digits.size(), magnitude, base);
  if (read.ec != std::errc() || magnitude > std::uint64_t{INT64_MAX} + (is_negative ? 1 : 0))
    return std::nullopt;
  return Value::integer(static_cast<std::int64_t>(is_negative ? 0 - magnitude : magnitude));
}

std::optional<Value> float_from_text(std::string_view text) {
  std::string storage;
  text = without_underscores(text.substr(text.starts_with('+') ? 1 : 0), storage);
  double number = 0;
  // Unlike the standard one, Abseil's `from_chars` shows which end of the range was passed.
  const auto read = absl::from_chars(text.data(), text.data() + text.size(), number);
  if (read.ec != std::errc() && std::fabs(number) > 1) return std::nullopt;
  return Value::floating(number);
}

void refuse_number(std::size_t offset, std::string_view spelling) {
  const bool is_whole = spelling.find_first_of(".eEn") == std::string_view::npos ||
                        spelling.find('x') != std::string_view::npos;
  refuse_data(Code::E058, offset,
              fmt::format("the number {:.60} does not fit {}", spelling,
                          is_whole ? "64 signed bits" : "a finite float"),
              "write it as a string, in quotes");
}

std::optional<char32_t> hexadecimal_code(std::string_view text, std::size_t count) {
  std::uint32_t code = 0;
  if (text.size() < count ||
      std::from_chars(text.data(), text.data() + count, code, 16).ptr != text.data() + count)
    return std::nullopt;
  return code;
}

std::string describe_character(std::string_view text, std::size_t offset) {
  if (offset >= text.size()) return "the end of the text";
  const auto lead = static_cast<unsigned char>(text[offset]);
  if (lead == '\n') return "the end of the line";
  if (lead < ' ' || lead == 0x7F) return fmt::format("the control character U+{:04X}", lead);
  if (text.substr(offset).starts_with("\xC2\xA0")) return "a no-break space";
  if (text.substr(offset).starts_with("\xEF\xBB\xBF")) return "a byte-order mark";
  return fmt::format("`{}`", text.substr(offset, lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4));
}

}  // namespace wcl::core
