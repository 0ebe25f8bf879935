// Finds the directives that bear on an open block. They come in layers: the scopes of the block's own
// attribute macros, and then those of each `update` in its parent's layers that selects it.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "vm/store/step.h"
#include "vm/structure/search.h"

namespace wcl::core {

class Fragments;
class ChildPlaces;
class DirectiveIndex;
class Instantiator;
class Reachability;
class Slots;
class Walker;

class Gatherer;

class Directives {
 public:
  Directives(const Image& image, Heap& heap, Instantiator& instantiator, Slots& slots, MemberStack& members,
             DirectiveIndex& directive_index, Reachability& reachability, Walker& walker,
             Fragments& fragments, Gatherer& gatherer)
      : image_(image),
        heap_(heap),
        instantiator_(instantiator),
        slots_(slots),
        members_(members),
        directive_index_(directive_index),
        reachability_(reachability),
        walker_(walker),
        fragments_(fragments),
        gatherer_(gatherer) {}

  // Pushes what the layers inject and set, and their `remove`s and `update`s, in order. The members that the
  // search has found in the block's fragments start at `first`.
  Progress walk_layers(Block& block, Search& search, std::size_t first);
  // The layers that may bear on the search, in order. The block has been joined.
  Progress find_layers(Block& block, Search& search, std::vector<Scope*>& layers);

  // Whether a directive may replace the child, or with `counts_removals` remove it.
  bool may_overrule(const Member& child, bool counts_removals);

 private:
  Step<bool> selects(Scope& layer, std::uint32_t update, Block& child, Block& parent);
  bool selects_any(const Item& directive, Search& search, std::size_t first, ChildPlaces& children);
  Progress walk_layer(Scope& layer, Search& search, std::size_t first);

  const Image& image_;
  Heap& heap_;
  Instantiator& instantiator_;
  Slots& slots_;
  MemberStack& members_;
  DirectiveIndex& directive_index_;
  Reachability& reachability_;
  Walker& walker_;
  Fragments& fragments_;
  Gatherer& gatherer_;
  // The slot of an `update`, with each child that it selects. It stands with null once they are all listed.
  HashSet<std::pair<const Value*, const Block*>> chosen_{&heap_.budget()};
};

}  // namespace wcl::core
