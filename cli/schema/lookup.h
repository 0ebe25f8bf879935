// The schema that the command line names.
#pragma once

#include <string>

#include "frontend/sema/image.h"

namespace wcl::cli {

// Throws a `Failure` that tells which schemas there are.
const core::Schema& find_schema(const core::Image& image, const std::string& name);

}  // namespace wcl::cli
