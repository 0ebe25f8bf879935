// Bounds on the size of a value's text, found without formatting any of it.
#pragma once

#include <cstdint>

#include "runtime/value/value.h"

namespace wcl::core {

struct OutputSize {
  std::uint64_t least;                // As JSON or YAML.
  std::uint64_t most;                 // Likewise.
  std::uint64_t most_in_margins = 0;  // What YAML may add by indenting the lines of strings.
};

// Stops early once `least` is past `enough`; a value whose shared parts multiply is measured by its
// distinct parts. Throws E005 if blocks that hold each other nest too deep for a writer's stack.
OutputSize measure_output(Value value, bool redact, std::uint64_t enough, unsigned jobs = 1);

}  // namespace wcl::core
