// Merge patches, as RFC 7386 has them. The blocks in all arguments have been evaluated, at every depth.
#pragma once

#include "runtime/value/heap.h"

namespace wcl::core {

// Changes neither argument.
Value merge_patch(Heap& heap, Value target, Value patch);

// One round of a fold whose step is `deep_merge(accumulator, patch)`, in time that follows the patch's size.
// `accumulator` is `initial`, or else the result of this function in the round before. It may be changed, so
// nothing may read it, or a part of it, afterwards. The patch may hold such parts.
Value merge_patch_in_place(Heap& heap, Value accumulator, Value patch, Value initial);

// Tells such a fold that something else now reads the storage of this map, which must therefore stay as it
// is.
void note_shared(const Heap& heap, Value map);

}  // namespace wcl::core
