// The notes on a failed `assert` or `check` whose condition is a comparison.
#pragma once

#include <vector>

#include "frontend/sema/image.h"

namespace wcl::core {

class Instantiator;
class Store;

// They give both sides, and for two lists, maps or long texts also where those first differ. What is
// sensitive, or holds something that is, is not shown. This looks at every slot of the run, so it is for few
// reports.
std::vector<Note> describe_sides(Value left, Value right, const Image& image, const Store& store,
                                 const Instantiator& instantiator, Heap& heap);

}  // namespace wcl::core
