#include "runtime/formats/data/yaml_scalars.h"

#include <algorithm>

#include "runtime/formats/data/scalars.h"

namespace wcl::core {
namespace {

bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

// Whether the text is the word in small letters, in capitals, or with a capital first.
bool spells(std::string_view text, std::string_view word) {
  if (text.size() != word.size() || (text[0] | 32) != word[0]) return false;
  const auto is_capital_of = [](char byte, char small) { return byte == small - 32; };
  return text.substr(1) == word.substr(1) || std::ranges::equal(text, word, is_capital_of);
}

std::string_view without_sign(std::string_view text) {
  return text.substr(text.starts_with('-') || text.starts_with('+') ? 1 : 0);
}

// Removes the digits at the start, and counts them.
std::size_t take_digits(std::string_view& text, bool takes_underscores) {
  std::size_t count = 0;
  while (count < text.size() &&
         (is_digit(text[count]) || (takes_underscores && count > 0 && text[count] == '_')))
    ++count;
  text.remove_prefix(count);
  return count;
}

Value held(std::optional<Value> number) { return number.value_or(Value(Tag::Empty)); }

std::optional<Value> decimal_number(std::string_view text, bool takes_underscores) {
  std::string_view rest = without_sign(text);
  std::size_t digits = take_digits(rest, takes_underscores);
  if (rest.empty() && digits > 0) return held(int_from_digits(without_sign(text), 10, text[0] == '-'));
  if (rest.starts_with('.')) digits += take_digits(rest = rest.substr(1), takes_underscores);
  if (digits == 0) return std::nullopt;
  if (rest.starts_with('e') || rest.starts_with('E')) {
    if (takes_underscores || take_digits(rest = without_sign(rest.substr(1)), false) == 0)
      return std::nullopt;
  }
  return rest.empty() ? std::optional(held(float_from_text(text))) : std::nullopt;
}

// An int such as `0x1F`, whose digits are all in `alphabet`.
std::optional<Value> prefixed_int(std::string_view text, std::string_view prefix, std::string_view alphabet,
                                  int base) {
  std::string_view digits = without_sign(text);
  if (!digits.starts_with(prefix)) return std::nullopt;
  digits.remove_prefix(prefix.size());
  if (digits.find_first_not_of('_') == std::string_view::npos ||
      digits.find_first_not_of(alphabet) != std::string_view::npos)
    return std::nullopt;
  return held(int_from_digits(digits, base, text[0] == '-'));
}

}  // namespace

Value resolve_plain_scalar(std::string_view text) {
  if (text.empty()) return {};
  if (text[0] > '9') {
    if (text == "~" || spells(text, "null")) return {};
    if (spells(text, "true") || spells(text, "false")) return Value::boolean(text.size() == 4);
    return Value::string(text);
  }
  if (const auto number = decimal_number(text, false)) return *number;
  if (text[0] == '0') {
    if (const auto number = prefixed_int(text, "0x", "0123456789abcdefABCDEF", 16)) return *number;
    if (const auto number = prefixed_int(text, "0o", "01234567", 8)) return *number;
  }
  const std::string_view magnitude = without_sign(text);
  const bool is_infinite = magnitude.starts_with('.') && spells(magnitude.substr(1), "inf");
  return is_infinite || text == ".nan" || text == ".NaN" || text == ".NAN" ? Value(Tag::Empty)
                                                                           : Value::string(text);
}

std::optional<Value> resolve_old_spelling(std::string_view text) {
  if (text.empty()) return std::nullopt;
  if (text[0] > '9') {
    if (spells(text, "yes") || spells(text, "on")) return Value::boolean(true);
    if (spells(text, "no") || spells(text, "off")) return Value::boolean(false);
    return std::nullopt;
  }
  if (without_sign(text).starts_with('0')) {
    if (const auto number = prefixed_int(text, "0", "01234567_", 8)) return number;
    if (const auto number = prefixed_int(text, "0b", "01_", 2)) return number;
    if (const auto number = prefixed_int(text, "0x", "0123456789abcdefABCDEF_", 16)) return number;
    if (text.find('.') == std::string_view::npos) return std::nullopt;
  }
  return text.find('_') == std::string_view::npos ? std::nullopt : decimal_number(text, true);
}

}  // namespace wcl::core
