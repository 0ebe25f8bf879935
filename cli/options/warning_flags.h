// `--strict`, `--deny` and `--allow`.
#pragma once

#include "cli/options/arguments.h"
#include "runtime/fault/warning_policy.h"
#include "wcl/options.h"

namespace wcl::cli {

// Sets the options of those names, so that of two flags for one warning the later wins. Throws a `Failure`.
void read_warning_flags(const Arguments& arguments, Options& options);
// The same, for the warnings of a data file that a command reads by itself.
core::WarningPolicy read_warning_policy(const Arguments& arguments);

}  // namespace wcl::cli
