// Reads the slots of a run that has ended, with or without errors. Nothing here evaluates.
#pragma once

#include "frontend/sema/image.h"

namespace wcl::core {

class Store;

// The first value of the item at that place. Absent if it has none, or is sensitive.
Value value_at(const Image& image, const Store& store, Loc loc);

}  // namespace wcl::core
