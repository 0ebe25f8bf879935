// What a plain YAML scalar means: by the core schema of version 1.2, or as the programs that keep to 1.1 read
// it.
#pragma once

#include <optional>
#include <string_view>

#include "runtime/value/value.h"

namespace wcl::core {

// A null, bool, int or float; a string that points into `text`; or Tag::Empty for a number that no value
// holds.
Value resolve_plain_scalar(std::string_view text);

// The same for the spellings that 1.1 has of its own, such as `yes`, `0644` and `1_000`. Nothing for any
// other.
std::optional<Value> resolve_old_spelling(std::string_view text);

}  // namespace wcl::core
