// JSON text to values, through simdjson.
#pragma once

#include <string_view>

#include "runtime/value/heap.h"

namespace wcl::core {

// `json` is UTF-8 with no byte-order mark; its strings are copied. Throws E001 for malformed text, E005 past
// the nesting limit, E031 for a repeated key, and E058 for a number that no int or float can hold.
Value read_json(Heap& heap, std::string_view json);

}  // namespace wcl::core
