// Decides which of the gathered members hold: it settles rival definitions of a name, and applies the
// directives in order. Nothing here evaluates.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "runtime/memory/stack.h"
#include "vm/store/member.h"

namespace wcl::core {

class ChildPlaces;
class DirectiveIndex;
class Instantiator;
class MemberStack;
class Reporter;
class Store;

class Precedence {
 public:
  Precedence(const Image& image, Heap& heap, Store& store, Reporter& reporter, Instantiator& instantiator,
             MemberStack& members, DirectiveIndex& directive_index)
      : image_(image),
        heap_(heap),
        store_(store),
        reporter_(reporter),
        instantiator_(instantiator),
        members_(members),
        directive_index_(directive_index) {}

  // Replaces the members on the stack from `first` on, which belong to `host`, by those that hold.
  void resolve(Scope& host, std::size_t first);
  // Whether the selection fits the member, leaving aside any index that it has.
  static bool may_select(const Selection& selection, const Member& member);

 private:
  void add_layer_member(const Member& member, std::size_t first, std::size_t& end, ChildPlaces& children);
  void choose(const Selection& selection, std::size_t first, std::size_t end, ChildPlaces& children,
              std::vector<std::size_t>& chosen);
  void apply_directive(const Member& directive, std::size_t first, std::size_t end, ChildPlaces& children);
  bool is_listed(MergedBlock& merged);
  void settle_rivals(Scope& host);
  Member winner_of(Scope& host, std::span<const Member> rivals);
  Member winner_at_root(std::span<const Member> rivals);
  Member clash(const Member& first, const Member& second, Code code, std::string note);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Reporter& reporter_;
  Instantiator& instantiator_;
  MemberStack& members_;
  DirectiveIndex& directive_index_;
  std::uint32_t stamp_ = 0;  // Counts the calls of `resolve`.
  // For a helper: the blocks that this call has met.
  Stack<const MergedBlock*> few_listed_{&heap_.budget()};
  HashSet<const MergedBlock*> more_listed_{&heap_.budget()};
  // Each later definition of a name, with the place of the first on the stack.
  Vector<std::pair<std::uint32_t, Member>> rivals_{&heap_.budget()};
};

}  // namespace wcl::core
