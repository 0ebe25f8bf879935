// Reads the slots of a run that has ended, with or without errors. Nothing here evaluates.
#pragma once

#include "frontend/sema/image.h"

namespace wcl::core {

class Instantiator;
class Store;

// Fills in the texts and keys within sensitive values.
void find_secrets(const Image& image, const Store& store, const Instantiator& instantiator, Secrets& secrets);
// The first value of the item at that place. Absent if it has none, or is sensitive.
Value value_at(const Image& image, const Store& store, Loc loc);

}  // namespace wcl::core
