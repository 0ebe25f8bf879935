// The `///` comment of a declaration.
#pragma once

#include <string>

#include "stdlib/schema.h"

namespace wcl::cli {

// The text of the `///` lines above the declaration at `place`, or among its decorators. Empty if there are
// none, or if another declaration stands before it on its line.
std::string doc_comment(const core::SourceFile& file, core::Loc place, core::Decorators decorators);

}  // namespace wcl::cli
