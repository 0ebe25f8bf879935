// Carries `@sensitive` from where it is declared to the values that it hides.
#pragma once

#include "frontend/sema/image.h"

namespace wcl::core {

// Whether the mark stands on the block, or on one of the fragments that the run has met.
bool is_marked_sensitive(Block& block);
// The value, in which each map that stands for a block has the flags of that block's schema. Copies go to
// `heap`.
Value with_secrets(Value value, const Type& type, const Image& image, Heap& heap);

}  // namespace wcl::core
