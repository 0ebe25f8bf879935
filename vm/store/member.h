// A member of a block, named by the item that defines it. Holding one evaluates nothing.
#pragma once

#include <cassert>
#include <cstdint>

#include "vm/store/scopes.h"

namespace wcl::core {

struct Member {
  enum class How : std::uint8_t {
    Written,   // In the block's body, or by one of its generators.
    Injected,  // By an `inject`.
    Set,       // By a `set`.
    Default,   // By the schema. `item` numbers the field.
    Joined,    // It is the first of several partial tables.
    Updated,   // `scope` is the `update` that changed the table.
    Clash,     // It is defined twice, which has been reported.
    // These two are directives. They stand among the members until `Precedence` has applied them.
    Remove,
    Update,
    Gone,  // A directive removed it.
  };

  Scope* scope;  // Null for an external variable, which only a `Tracer` lists.
  const Name* name;
  std::uint32_t item;
  How how;
  ItemKind kind;
  bool is_sensitive;
  // These two spare a pass over many blocks a look at each. Where they are false, they say nothing.
  bool is_whole : 1 = false;     // It is a block that no other fragment can join.
  bool is_finished : 1 = false;  // It is a block that a helper has finished.

  bool is_block() const { return kind == ItemKind::Block; }
  Value slot() const { return scope->slots()[item]; }
};

inline Member written_at(Scope& scope, std::uint32_t item) {
  return {&scope, item_at(scope, item).name, item, Member::How::Written, item_at(scope, item).kind, false};
}

// The table as it was before the `update` whose scope this is.
inline const Member& table_before(Scope& update) {
  assert(update.body->role == Role::Update && update.slots()[1].is(Tag::Internal));
  return *update.slots()[1].pointer<Member>();
}

// The member as it was before any `update`.
inline const Member& origin_of(const Member& member) {
  const Member* origin = &member;
  while (origin->how == Member::How::Updated) origin = &table_before(*origin->scope);
  return *origin;
}

inline Loc loc_of(const Member& member) {
  const Member& origin = origin_of(member);
  return origin.how == Member::How::Default ? origin.scope->body->loc : loc_at(*origin.scope, origin.item);
}

inline std::string_view id_of(const Member& child) { return child.slot().as_block().id(); }
inline Value block_value(const Member& child) {
  return child.is_whole ? child.slot() : Value::block(&whole_of(block_of(child.slot())).head);
}

// Whether the scope is a round of a loop, or a macro that is called in one.
inline bool is_in_a_round(const Scope* scope) {
  while (scope->body->role == Role::Macro) scope = scope->up;
  return scope->body->role == Role::Round;
}

// Whether a `for` made the child. For a partial block, that must hold for every fragment.
inline bool stands_in_a_loop(const Member& child) {
  if (!is_in_a_round(child.scope)) return false;
  if (child.is_whole) return true;
  Block& block = block_of(child.slot());
  for (Fragment* part = is_open(block.scope) ? merged_of(block).latest : nullptr; part;
       part = part->earlier) {
    if (!is_in_a_round(part->block().scope.up)) return false;
  }
  return true;
}

}  // namespace wcl::core
