// Finds the block that an ID names, for `ref` and for the members of an identifier. It searches the enclosing
// scopes before the whole document, and what is written before what generators make.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "vm/lookup/block_list.h"
#include "vm/store/step.h"
#include "vm/store/view.h"

namespace wcl::core {

class Children;
class Descendants;
class Reporter;
class Slots;
class Store;

class BlockFinder {
 public:
  BlockFinder(Heap& heap, Store& store, Reporter& reporter, Slots& slots, Children& children,
              Descendants& descendants)
      : heap_(heap),
        store_(store),
        reporter_(reporter),
        slots_(slots),
        children_(children),
        descendants_(descendants) {}

  // `kind` may be null. If no block fits, it gives absent to a lenient view, and otherwise throws E053.
  Step<Value> reference(Value id, const Name* kind, const View& view);
  // The one block among `found`, which is not empty. Throws E053 if there are several.
  Value only_block(std::span<const Value> found, std::string_view id);

 private:
  Progress search_reference(std::string_view id, const Name* kind, const View& view, Found& found);
  Progress in_own_generator(Scope& scope, std::uint32_t site, std::string_view id, const Name* kind,
                            const View& view, Found& found);

  Heap& heap_;
  Store& store_;
  Reporter& reporter_;
  Slots& slots_;
  Children& children_;
  Descendants& descendants_;
};

}  // namespace wcl::core
