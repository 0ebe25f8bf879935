// What a run is made of.
#pragma once

#include <algorithm>
#include <functional>
#include <string_view>
#include <utility>

#include "ir/body.h"
#include "ir/emit/bytecode.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {

// Of several outcomes, the greatest counts.
enum class Progress : std::uint8_t { Ready, Failed, Pending };

inline Progress& operator|=(Progress& all, Progress one) { return all = std::max(all, one); }
inline Progress progress_of(Value value) {
  return value.is_ready() ? Progress::Ready : value.is(Tag::Pending) ? Progress::Pending : Progress::Failed;
}
inline Value unready(Progress progress) {
  return Value(progress == Progress::Pending ? Tag::Pending : Tag::Failed);
}
inline constexpr Value kAbsent{Tag::Empty};
inline constexpr Value kFailed{Tag::Failed};

// Marks a Tag::Internal that needs nothing of what its frame allocated.
inline Value self_contained(Value internal) {
  return {Tag::Internal, internal.pointer<char>(), internal.size(), 1};
}
inline bool is_self_contained(Value value) { return value.is(Tag::Internal) && value.depth() == 1; }

// Thrown once a limit has been reported.
struct Stop {};

// A slot that an instruction waits for. With no item it is a decorator's argument, which runs in `scope`.
struct Need {
  Value* slot;
  Scope* scope;
  std::uint32_t item;
};

// A thunk that fills a slot, or with no slot a call.
struct Frame {
  const Chunk* chunk;
  const Word* pc;
  Scope* scope;
  Need target;
  const Function* function;
  char* mark;  // Of the heap when it began, as is the next.
  std::uint32_t pins;
  std::uint32_t base;   // Its first register.
  std::uint32_t needs;  // Those from here on are its own.
  std::uint32_t calls;  // Below it, within one value.
};

// A `Viewpoint`, in one run.
struct View {
  Scope* scope;
  std::uint32_t item = kNone;
  unsigned flags = 0;
  Loc loc = Loc::None;

  bool has(unsigned flag) const { return (flags & flag) != 0; }
  View with(unsigned more) const { return {scope, item, flags | more, loc}; }
  View without(unsigned fewer) const { return {scope, item, flags & ~fewer, loc}; }
};

// One member of a block, or a directive that changes its members.
struct Member {
  enum class How : std::uint8_t {
    Written,
    Injected,
    Set,
    Default,  // `item` numbers a field of the block's schema.
    Joined,   // The first of several partial tables.
    Updated,  // `scope` is the `update` that changed the table.
    Clash,    // Its error has been reported.
    Remove,
    Update,
    Gone,
  };

  Scope* scope;
  const Name* name;
  std::uint32_t item;
  How how;
  ItemKind kind;
  bool is_sensitive;

  bool is_block() const { return kind == ItemKind::Block; }
  Value slot() const { return scope->slots()[item]; }
};

// Which members to gather.
struct Search {
  const Name* name = nullptr;  // Null for all, but with an `id` for one that no generator writes.
  unsigned ways = 0;           // Of `MadeNames`.
  const View* view = nullptr;
  std::string_view id{};              // With `kWrittenId`.
  const Name* in_fragment = nullptr;  // With `kPartialKind`: the member that the fragments are wanted for.
  bool may_be_selected = false;       // That member may be a table or a child, which a wildcard can select.
  const Name* leads_to = nullptr;     // The kind that a search at any depth is for.
  bool is_written_only = false;       // Nothing that a generator makes, but for the view's own branch.
  bool finishes = false;              // Also evaluates the `let`s and checks on the way.
  Scope* last_layer = nullptr;        // Only the directives before this one's `last_item` count.
  std::uint32_t last_item = 0;

  // What the search found out about itself.
  bool depends_on_view = false;
  bool is_mentioned = false;  // By the header of a generator that it entered.
  bool skipped_a_fragment = false;
  bool counts_places = false;  // A directive selects by index.
  std::uint32_t steps = 0;
};

// Blocks in document order.
struct Roster {
  Value list;
  bool is_looped = false;
  bool is_mentioned = false;
  Value grouped = kAbsent;     // As they are printed, once that is needed.
  const Shape* ids = nullptr;  // Likewise: the first place of each ID, and each block's next.
  std::uint32_t* next = nullptr;
};

struct Merged;

// Precedes each instance of an open block.
struct Fragment {
  Merged* merged;
  Fragment* earlier = nullptr;  // In the order in which the run met them.
  Scope** layers = nullptr;     // For each application.
  std::int64_t order = 0;
  std::uint32_t rank = 0;
  bool has_order = false;
  bool last_wins = false;

  Block& block() { return *reinterpret_cast<Block*>(this + 1); }
};

// The fragments of one open block. The first that the run met stands for it, as a value.
struct Merged {
  struct Holder {
    std::uint64_t key;  // A name's address, or the hash of an ID.
    std::uint32_t rank;

    static std::uint64_t key_of(const Name* name) { return reinterpret_cast<std::uintptr_t>(name); }
    static std::uint64_t key_of(std::string_view id) { return TextHash()(id); }
    auto operator<=>(const Holder&) const = default;
  };

  Block* self;
  Fragment* latest = nullptr;
  std::uint32_t count = 0;
  std::uint32_t stamp = 0;
  bool is_joined = false;  // No other fragment can turn up.
  bool is_faulty = false;
  // These hold for the first `fragments.size()` that the run met.
  std::span<Fragment*> fragments{};
  std::span<Scope*> layers{};
  const std::span<Holder>* holders = nullptr;  // Sorted; only for many fragments.
  const Scope* argued = nullptr;               // The first fragment that has arguments.
  const Schema* schema = nullptr;
};

// In `BlockHead::state`. The bits above these hold the depth of an opened block.
enum BlockState : std::uint32_t { kFinished = 1, kOpening = 2, kOpened = 4, kBroken = 8, kDepthUnit = 256 };

// A decorator, and the scope in which its arguments are evaluated.
struct Placed {
  const Decorator* decorator;
  Scope* scope;
  Block* block;  // If it stands on one.
};

inline Block& block_of(Scope& scope) {
  return *reinterpret_cast<Block*>(reinterpret_cast<char*>(&scope) - offsetof(Block, scope));
}
inline Block& block_of(Value block) { return *block.pointer<Block>(); }
inline Fragment& fragment_of(Block& open) { return reinterpret_cast<Fragment*>(&open)[-1]; }
inline bool is_open(const Scope& scope) { return scope.body->has(Body::kOpen); }
inline bool is_literal(const Block& block) { return &block == &block.scope.body->literal; }
inline bool holds_members(const Scope& scope) { return scope.body->role <= Role::Block; }
inline const Item& item_at(const Scope& scope, std::uint32_t item) { return scope.layout().items[item]; }
inline Loc loc_at(const Scope& scope, std::uint32_t item) { return scope.body->locs()[item]; }
inline Member written_at(Scope& scope, std::uint32_t item) {
  return {&scope, item_at(scope, item).name, item, Member::How::Written, item_at(scope, item).kind, false};
}
inline std::size_t size_of_scope(const Body& body) {
  return sizeof(Scope) + body.layout->size() * sizeof(Value);
}

// The block that stands for all fragments of this one.
inline Block& whole_of(Block& block) {
  return is_open(block.scope) ? *fragment_of(block).merged->self : block;
}

inline Value block_value(const Member& member) {
  return Value::block(&whole_of(block_of(member.slot())).head);
}

// The block that the scope's items belong to.
inline Block& host_of(Scope* scope) {
  while (!holds_members(*scope) && scope->body->role < Role::AttributeMacro) scope = scope->up;
  return holds_members(*scope) ? whole_of(block_of(*scope)) : block_of(scope->slots()[0]);
}

// The nearest scope that is no round and no macro call.
inline Scope* container_of(Scope* scope) {
  while (scope->body->role == Role::Round || scope->body->role == Role::Macro) scope = scope->up;
  return scope;
}

inline bool is_in_a_round(const Scope* scope) {
  while (scope->body->role == Role::Macro) scope = scope->up;
  return scope->body->role == Role::Round;
}

// A partial block does if all of its fragments do.
inline bool stands_in_a_loop(const Member& block) {
  if (!is_in_a_round(block.scope)) return false;
  Block& one = block_of(block.slot());
  for (Fragment* part = is_open(one.scope) ? fragment_of(one).merged->latest : nullptr; part;
       part = part->earlier) {
    if (!is_in_a_round(part->block().scope.up)) return false;
  }
  return true;
}

// Null if the view stands in no loop.
inline Scope* outermost_round(const View& view) {
  Scope* round = nullptr;
  for (Scope* scope = view.scope; scope; scope = scope->up)
    round = scope->body->role == Role::Round ? scope : round;
  return round;
}

// Past the last item of the generator in whose header the view stands.
inline std::uint32_t end_of_generator(const View& view) {
  return item_at(*view.scope, view.item).kind == ItemKind::If
             ? view.scope->layout().end_of_branches(view.item)
             : view.item + 1;
}

// Each instance that the run made, from the outside in, and for the rest their templates.
void each_scope(Scope& scope, const std::function<void(Scope&)>& see);

// The rounds of a loop lie side by side.
inline Scope& round_of(Value rounds, const Body& body, std::size_t number) {
  return *reinterpret_cast<Scope*>(rounds.pointer<char>() + number * size_of_scope(body));
}

}  // namespace wcl::core
