// Values as text inside the language: interpolation, `to_string`, and quoting in messages.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "runtime/value/heap.h"

namespace wcl::core {

// Joins the parts of `"${a}..."`. Throws E050 for a list, map, set, block or function.
Value interpolate(Heap& heap, std::span<const Value> parts);

// `to_string`. The bodies of any blocks have been evaluated.
Value display(Heap& heap, Value value);

// A short spelling for a message, such as `"abc"`, `12` or `[1, 2, ...]`. It hides the entries that are
// marked sensitive, and those under one of `sensitive_keys` in any case of ASCII letters.
std::string quote(Value value, std::span<const std::string_view> sensitive_keys = {});

}  // namespace wcl::core
