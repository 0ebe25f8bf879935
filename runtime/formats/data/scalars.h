// Numbers and escapes, as far as the data formats spell them alike.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "runtime/value/value.h"

namespace wcl::core {

// These two take text whose syntax has been checked: digits with no prefix, and `_` anywhere among them.
// They give nothing if no value can hold the number. A float too small to tell from zero is zero.
std::optional<Value> int_from_digits(std::string_view digits, int base, bool is_negative);
std::optional<Value> float_from_text(std::string_view text);

// Throws E058 for a number that is too large or not finite.
[[noreturn]] void refuse_number(std::size_t offset, std::string_view spelling);

// The code that the first `count` bytes spell in hexadecimal, or nothing if they do not.
std::optional<char32_t> hexadecimal_code(std::string_view text, std::size_t count);

// A character of the text, for a message that it was not expected.
std::string describe_character(std::string_view text, std::size_t offset);

}  // namespace wcl::core
