#pragma once

#include <vector>

#include "frontend/sema/image.h"

namespace wcl::core {

// What one thread has found while it compiled, beside the code.
struct Findings {
  Reports reports;
  std::vector<Hyphenation> hyphenations;
  std::vector<Listing> listings;
};

}  // namespace wcl::core
