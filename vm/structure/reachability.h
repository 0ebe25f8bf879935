// Tells from the program alone where blocks of a kind may be, so that a search at any depth can skip the
// rest. Nothing here evaluates. An answer may be a false yes, but never a false no.
#pragma once

#include <cstdint>
#include <utility>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"

namespace wcl::core {

class Reachability {
 public:
  Reachability(const Image& image, Heap& heap) : image_(image), heap_(heap) {}

  // Whether the item may be, make or hold a block of the kind.
  bool may_lead_to(const Body& body, std::uint32_t item, const Name* kind);
  // The same for the body of a loop or a macro. Null stands for a faulty macro.
  bool may_expand_to(const Body* macro, const Name* kind);

 private:
  bool may_hold(const Body& body, const Name* kind);

  const Image& image_;
  Heap& heap_;
  HashMap<std::pair<const Body*, const Name*>, bool> known_{&heap_.budget()};
};

}  // namespace wcl::core
