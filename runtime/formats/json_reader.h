// JSON that a host or a command line hands in. Its faults are E001 for malformed text, E005 past the nesting
// limit, E031 for a repeated key, and E058 for a number that no int or float can hold. No list becomes a
// table. What a document reads goes through data.h.
#pragma once

#include <string_view>

#include "runtime/value/heap.h"

namespace wcl::core {

// `json` is UTF-8 with no byte-order mark, and is copied. A fault has its line and column in its message.
Value read_json(Heap& heap, std::string_view json);
// The value points into the file's text, and a fault has its place in the file.
Value read_json(Heap& heap, const SourceFile& file);

}  // namespace wcl::core
