// The child blocks of one scope, by kind and by ID. A list that is the same for every view is kept, so that
// an index on it lasts too.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "vm/lookup/block_list.h"
#include "vm/store/member.h"
#include "vm/store/step.h"
#include "vm/store/store.h"
#include "vm/store/view.h"
#include "vm/structure/search.h"

namespace wcl::core {

class Directives;
class Gatherer;
class Reporter;
class Slots;

class Children {
 public:
  Children(const Image& image, Heap& heap, Store& store, Reporter& reporter, Slots& slots,
           MemberStack& members, Directives& directives, Gatherer& gatherer)
      : image_(image),
        heap_(heap),
        store_(store),
        reporter_(reporter),
        slots_(slots),
        members_(members),
        directives_(directives),
        gatherer_(gatherer) {}

  void follow(const Children& lead) { lists_.follow(lead.lists_); }

  // Those of the kind, or with null of any kind. `ways` says which sort, as in a `Search`.
  Step<BlockList*> list_of(Scope& host, const Name* kind, unsigned ways, const View* view);
  // The value of a kind's name: its blocks as they are printed, or absent if there is none. If the view keeps
  // kinds, it may be Tag::Kind instead, which has not waited for the generators.
  Step<Value> kind_in(Scope& host, const Name* kind, const View& view);
  // The blocks of a Tag::Kind, as they are printed.
  Step<Value> grouped(Value kind, const View& view);

  // These three add to `found` the blocks that have the ID, and the kind if one is given.
  void blocks_with_id(BlockList& known, std::string_view id, const Name* kind, Found& found);
  // Finds no computed ID.
  Progress written_with_id(Scope& host, std::string_view id, const Name* kind, const View* view,
                           bool is_written_only, Found& found);
  // Finds those that stand outside every generator, or if there is none, all others.
  Progress any_with_id(Scope& host, std::string_view id, const Name* kind, const View& view, Found& found);

  // A search of what is written, or of one macro call or round, can find a child that a directive then
  // replaces or removes. This gives the child that holds in the end, or absent.
  Step<Value> final_child(const Member& child, bool counts_removals, const View* view);

  // Whether a generator that the view cannot wholly see may make such blocks.
  static bool may_hide_from(const View& view, const Name* name, unsigned ways);

 private:
  struct Key {
    const Scope* host;
    const Name* kind;
    unsigned ways;
    // For a list that the header of this generator sees, and whether it asked by a bare name.
    std::uint32_t generator = kNone;
    bool is_bare = false;

    bool operator==(const Key&) const = default;
    template <typename State>
    friend State AbslHashValue(State state, const Key& key) {
      return State::combine(std::move(state), key.host, key.kind,
                            std::uint64_t{key.generator} << 32 | key.ways);
    }
  };

  Step<BlockList*> new_list(Scope& host, Search search, std::optional<Key> key, bool is_kept);
  bool split_list(Scope& host, const Name* kind, unsigned ways, const View& view,
                  std::vector<Step<BlockList*>>& parts);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Reporter& reporter_;
  Slots& slots_;
  MemberStack& members_;
  Directives& directives_;
  Gatherer& gatherer_;
  BlockLists<Key> lists_{store_.heap()};
};

}  // namespace wcl::core
