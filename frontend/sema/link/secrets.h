// Finds the names under which a sensitive value may stand, so that listings and diagnostics can hide them.
#pragma once

#include "frontend/sema/image.h"

namespace wcl::core {

// Gives the name `Trait::Sensitive`.
void mark_sensitive(Image& image, const Name* name);

// Marks the name of every attribute that may become part of a sensitive block: by standing in it, in another
// of its fragments, or in a macro that adds to it. A child is sensitive if a schema marks a field of its
// kind. The program must be linked.
void mark_members_of_sensitive_blocks(Image& image);

}  // namespace wcl::core
