// The blocks at any depth of the document. A list that is the same for every view is kept.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "runtime/memory/hash_map.h"
#include "vm/lookup/block_list.h"
#include "vm/store/step.h"
#include "vm/store/store.h"
#include "vm/store/view.h"
#include "vm/structure/search.h"

namespace wcl::core {

class Children;
class Directives;
class Gatherer;
class Reachability;

class Descendants {
 public:
  Descendants(Heap& heap, Store& store, MemberStack& members, Reachability& reachability,
              Directives& directives, Gatherer& gatherer, Children& children)
      : heap_(heap),
        store_(store),
        members_(members),
        reachability_(reachability),
        directives_(directives),
        gatherer_(gatherer),
        children_(children) {}

  void follow(const Descendants& lead) { lists_.follow(lead.lists_); }

  // Those of the kind, or with null of any kind. `ways` and `is_written_only` are as in a `Search`.
  Step<BlockList*> everywhere(const Name* kind, unsigned ways, bool is_written_only, const View* view);
  // Adds to `found` those of them that have the ID.
  Progress anywhere_with_id(std::string_view id, const Name* kind, unsigned ways, const View& view,
                            Found& found);

 private:
  struct Key {
    const Name* kind;
    unsigned ways;
    bool is_written_only;
    const Value* loop = nullptr;  // For a list of what lies outside the loop that has this slot.

    bool operator==(const Key&) const = default;
    template <typename State>
    friend State AbslHashValue(State state, const Key& key) {
      return State::combine(std::move(state), key.kind, key.loop, key.ways);
    }
  };

  Progress collect_below(Scope& scope, Search& search, Vector<Value>& found);
  Step<BlockList*> list_below(Scope& scope, Search search, std::optional<Key> key, bool is_kept);

  Heap& heap_;
  Store& store_;
  MemberStack& members_;
  Reachability& reachability_;
  Directives& directives_;
  Gatherer& gatherer_;
  Children& children_;
  BlockLists<Key> lists_{store_.heap()};
};

}  // namespace wcl::core
