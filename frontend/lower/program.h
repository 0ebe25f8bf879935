#pragma once

#include "frontend/sema/load/loader.h"

namespace wcl::core {

// Replaces all syntax in the linked program by constants and thunks, and warns of hidden and unused `let`s.
void lower_program(Image& image, Loaded& loaded);

}  // namespace wcl::core
