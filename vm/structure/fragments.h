// Finds the fragments of open blocks, puts them in merge order and applies their attribute macros. A search
// waits only for the fragments that may supply the member which it seeks.
#pragma once

#include "vm/store/layered_map.h"
#include "vm/store/member.h"
#include "vm/store/scopes.h"
#include "vm/store/step.h"
#include "vm/structure/search.h"
#include "vm/structure/walker.h"

namespace wcl::core {

class DecoratorArguments;
class Instantiator;
class Reporter;
class Store;

class Fragments {
 public:
  Fragments(const Image& image, Heap& heap, Store& store, Reporter& reporter, Instantiator& instantiator,
            DecoratorArguments& arguments, Walker& walker)
      : image_(image),
        heap_(heap),
        store_(store),
        reporter_(reporter),
        instantiator_(instantiator),
        arguments_(arguments),
        walker_(walker) {}

  void follow(const Fragments& lead) { joins_.follow(lead.joins_); }

  // Meets each fragment that may supply the member, or with null every fragment, and updates `merged`.
  Progress join(MergedBlock& merged, const Name* member, Search& outer) {
    return merged.is_settled() ? Progress::Ready : settle(merged, member, outer);
  }
  // Walks the scope, or for an open block each of its fragments in merge order. No directive counts.
  Progress walk_all(Scope& host, Search& search) {
    return is_open(host) ? walk_fragments(merged_of(block_of(host)), search)
                         : walker_.walk(host, search, Member::How::Written);
  }

 private:
  // The blocks of one kind in one scope, as far as they may supply one member.
  struct Join {
    const Scope* parent;
    const Name* kind;
    const Name* member = nullptr;  // Null once every fragment has been met.
    bool may_be_selected = false;

    bool operator==(const Join&) const = default;
    template <typename State>
    friend State AbslHashValue(State state, const Join& join) {
      return State::combine(std::move(state), join.parent, join.kind, join.member);
    }
  };

  Progress settle(MergedBlock& merged, const Name* member, Search& outer);
  Progress walk_fragments(MergedBlock& merged, Search& search);
  Progress put_in_order(MergedBlock& merged);
  Progress read_merge_rules(Fragment& fragment);
  void apply_macros(MergedBlock& merged);
  void list_holders(MergedBlock& merged);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Reporter& reporter_;
  Instantiator& instantiator_;
  DecoratorArguments& arguments_;
  Walker& walker_;
  LayeredMap<Join, bool> joins_{heap_.budget()};  // Those that are done.
};

}  // namespace wcl::core
