// What the builtins remember of a long text or a large map that they are asked about again and again, so that
// `len`, `substr`, `keys` and `values` do not read all of it each time. The notes are kept with the indexes,
// which drop them when the value's memory is freed. While constants are folded, nothing is remembered.
#pragma once

#include <cstddef>
#include <string_view>

#include "stdlib/builtin.h"

namespace wcl::core {

std::size_t count_characters(Context& context, std::string_view text);
// The bytes that the first `count` characters take, or all of them if there are fewer.
std::size_t offset_of_character(Context& context, std::string_view text, std::size_t count);

// These take a map, a row, or a block whose body has been evaluated.
Value list_keys(Context& context, Value map);
Value list_values(Context& context, Value map);

}  // namespace wcl::core
