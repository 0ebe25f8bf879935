// `--var` and `--var-file`.
#pragma once

#include "cli/options/arguments.h"
#include "wcl/data.h"

namespace wcl::cli {

// Those of files first, so that `--var` wins. Throws a `Failure`.
Variables read_variables(const Arguments& arguments);

}  // namespace wcl::cli
