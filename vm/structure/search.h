// What a walk over a scope's items looks for, and the stack on which it leaves what it finds.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/memory/stack.h"
#include "vm/store/member.h"
#include "vm/store/step.h"
#include "vm/store/view.h"

namespace wcl::core {

struct Search;

// Evaluates and checks the items that are no members, as a walk passes them. The driver supplies it.
class Finisher {
 public:
  // Evaluates, checks and seals the block, and all blocks in it.
  virtual void finish(Block& block) = 0;
  // For a `let`, a check, a condition, a generator or a directive.
  virtual void finish_item(Scope& scope, std::uint32_t item) = 0;
  // For a scope in which several items have the name of a variable.
  virtual void check_variables(Scope& scope) = 0;
  // Walks each round of a loop, whose slot holds `rounds`.
  virtual Progress walk_rounds(Value rounds, const Body& body, Search& search, Member::How how) = 0;
  // An `update` or `remove` is about to meet the members that have been gathered from `first` on.
  virtual void see_directive(Scope& layer, std::uint32_t item, std::size_t first) = 0;

 protected:
  ~Finisher() = default;
};

struct Search {
  const Name* name = nullptr;  // Null for every name. With an `id`, null if no generator writes that ID.
  unsigned ways = 0;           // The sorts of member that count, as flags of `MadeNames`.
  const View* view = nullptr;  // Who asks. A generator's header does not see all that others see.
  std::string_view id{};       // For `kWrittenId`.
  // For `kPartialKind`: the member that the fragments are wanted for, and whether it may be a table or a
  // child, which a directive can select without naming it.
  const Name* in_fragment = nullptr;
  bool may_be_selected = false;
  const Name* leads_to = nullptr;  // For a search at any depth: the kind that it is for.
  bool is_written_only = false;    // Leaves out what generators make, but for the view's own branch.
  Finisher* finisher = nullptr;    // If it is set, the walk passes every item, and no frame is under way.
  // If this is set, only the directives before its item `last_item` count.
  Scope* last_layer = nullptr;
  std::uint32_t last_item = 0;

  // The walk sets the rest.
  bool depends_on_view = false;     // Another view might get other members.
  bool is_mentioned = false;        // The header of a generator that it entered mentions the name.
  bool skipped_a_fragment = false;  // That fragment cannot supply `in_fragment`.
  bool counts_places = false;       // A directive selects by index, among more members than it gathered.
  std::uint32_t steps = 0;          // The scopes and items that it passed.
};

// The members that the searches under way have found. Searches nest, and each owns the top of the stack.
class MemberStack : public Stack<Member> {
 public:
  explicit MemberStack(Budget& budget) : Stack(&budget), budget_(budget), positions_(&budget) {}

  std::span<Member> from(std::size_t first) const { return {data() + first, size() - first}; }
  // Takes off the members from `first` on. If none is left, the memory of very many is given back too.
  void drop_from(std::size_t first) {
    constexpr std::size_t kVeryMany = 1 << 14;
    if (first == 0 && size() >= kVeryMany) Stack(&budget_).swap(*this);
    truncate(first);
  }
  // A number that a pass over the members may keep for each name. It is never reset, so a pass must make sure
  // that what it reads is its own.
  std::uint32_t& position_of(const Name* name) {
    positions_.extend_to(name->number + 1);
    return positions_[name->number];
  }

  // Keeps for each name a place of it among the members from `first` on.
  void note_positions(std::size_t first) {
    for (std::size_t i = first; i < size(); ++i) position_of((*this)[i].name) = static_cast<std::uint32_t>(i);
  }
  // After that: whether one of the members from `first` up to `end` has the name.
  bool has_noted(const Name* name, std::size_t first, std::size_t end) {
    const std::uint32_t position = position_of(name);
    return position >= first && position < end && (*this)[position].name == name;
  }

 private:
  Budget& budget_;
  Stack<std::uint32_t> positions_;
};

// The members that are gathered while this object lives. It takes them off the stack when it ends.
class Gathered {
 public:
  explicit Gathered(MemberStack& members) : members_(members), first_(members.size()) {}
  Gathered(const Gathered&) = delete;
  Gathered& operator=(const Gathered&) = delete;
  ~Gathered() { members_.truncate(first_); }

  std::size_t first() const { return first_; }
  std::size_t size() const { return members_.size() - first_; }
  // A copy, since another search may move the stack.
  Member operator[](std::size_t index) const { return members_[first_ + index]; }

 private:
  MemberStack& members_;
  std::size_t first_;
};

}  // namespace wcl::core
