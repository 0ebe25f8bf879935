// The one walk over a scope's items. It enters only the generators that may make what the search seeks, which
// is why the order of declarations does not matter. It evaluates headers, and never an attribute.
#pragma once

#include <cstdint>

#include "frontend/sema/image.h"
#include "vm/store/member.h"
#include "vm/store/step.h"
#include "vm/store/view.h"
#include "vm/structure/search.h"

namespace wcl::core {

class GeneratorIndex;
class Reachability;
class Slots;
class WrittenIds;

class Walker {
 public:
  Walker(const Image& image, Heap& heap, Slots& slots, MemberStack& members, WrittenIds& ids,
         GeneratorIndex& generators, Reachability& reachability)
      : image_(image),
        heap_(heap),
        slots_(slots),
        members_(members),
        ids_(ids),
        generators_(generators),
        reachability_(reachability) {}

  // Pushes the items that fit the search onto the member stack, in document order. Two of them may have one
  // name.
  Progress walk(Scope& scope, Search& search, Member::How how);

  // Whether the item's branch is taken.
  Step<bool> in_effect(Scope& scope, std::uint32_t item);
  // The same, but false for a branch that the search cannot see.
  Step<bool> in_effect(Scope& scope, std::uint32_t item, Search& search);

  // Whether a generator or a directive that may make those names bears on the search.
  static bool may_make(const MadeNames& made, Search& search);
  // Whether the search would have found the member.
  static bool matches_search(const Member& member, const Search& search);
  // Whether the fragment stands in another round of a loop that the header stands in.
  static bool is_in_another_round(const Scope& fragment, const View& header);

 private:
  Progress visit(Scope& scope, std::uint32_t item, Search& search, Member::How how);
  Progress enter(Scope& scope, std::uint32_t item, Search& search, Member::How how);
  bool may_supply(const Body& fragment, const Search& search);
  static bool hides(Search& search, const Scope& scope, std::uint32_t generator);

  const Image& image_;
  Heap& heap_;
  Slots& slots_;
  MemberStack& members_;
  WrittenIds& ids_;
  GeneratorIndex& generators_;
  Reachability& reachability_;
};

}  // namespace wcl::core
