// How an assertion was written, which decides what its failure does. It is the immediate of `Op::Assert`.
#pragma once

#include <cstdint>

namespace wcl::core {

enum class AssertionForm : std::uint8_t {
  Error,    // An `assert` item or a `check`. The failure is reported, and the run goes on.
  Warning,  // The same under `@warning`.
  Call,     // The builtin `assert`. The value that called it fails.
};

}  // namespace wcl::core
