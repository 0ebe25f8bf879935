// The limits that the flags set.
#pragma once

#include "cli/options/arguments.h"
#include "runtime/memory/limits.h"
#include "wcl/options.h"

namespace wcl::cli {

// These two give the same limits, for the public API and for the engine's own parts.
Limits public_limits(const Arguments& arguments);
core::Limits read_limits(const Arguments& arguments);

// The most threads to use, or 0 for one for each processor.
unsigned read_jobs(const Arguments& arguments);

}  // namespace wcl::cli
