// The lint W108: a file given by `--schema` that checks nothing.
#pragma once

#include "frontend/sema/image.h"

namespace wcl::core {

// The program is linked, and not yet lowered.
void lint_schema_files(Image& image);

}  // namespace wcl::core
