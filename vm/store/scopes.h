// How a run lays out its scopes, and how to get from one to another.
//
// A scope is one instance of a `Body`, with a slot for each item. The scope of a block follows that block's
// head. An open block is one that fragments or attribute macros may change: each of its instances follows a
// `Fragment`, and they all share one `MergedBlock`.
#pragma once

#include <atomic>
#include <cassert>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "ir/body.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {

struct MergedBlock;

// One instance of an open block, which lies directly after it.
struct Fragment {
  MergedBlock* merged;
  Fragment* earlier = nullptr;  // The fragment of the same block that the run met before this one.
  Scope** layers = nullptr;     // The scope of each attribute macro on it, once that is applied.
  std::int64_t order = 0;       // From `@merge_order`.
  std::uint32_t rank = 0;       // Its place in the merge order.
  bool has_order = false;
  bool last_wins = false;

  Block& block() { return *reinterpret_cast<Block*>(this + 1); }
};

// The fragments of one open block. They are never copied together.
struct MergedBlock {
  // Says that the fragment of that rank may hold a name or an ID.
  struct Holder {
    std::uint64_t key;  // A name's address, or the hash of an ID.
    std::uint32_t rank;

    static std::uint64_t key_of(const Name* name) { return reinterpret_cast<std::uintptr_t>(name); }
    static std::uint64_t key_of(std::string_view id) { return TextHash()(id); }
    auto operator<=>(const Holder&) const = default;
  };

  Block* self;                 // The first fragment that the run met. As a value, it stands for them all.
  Fragment* latest = nullptr;  // The last that it met.
  std::uint32_t count = 0;
  std::uint32_t stamp = 0;  // Lets `Precedence` list the block once, however many fragments a search found.
  bool is_joined = false;   // No other fragment can turn up.
  bool is_faulty = false;
  bool settled = false;
  // The rest holds for the first `fragments.size()` fragments that the run met.
  std::span<Fragment*> fragments{};            // In merge order.
  std::span<Scope*> layers{};                  // The scopes of its attribute macros, in the order written.
  const std::span<Holder>* holders = nullptr;  // Sorted. Only a block with many fragments has them.
  Scope* argued = nullptr;                     // The first fragment that has arguments.
  const Schema* schema = nullptr;

  // Whether all of its fragments are in order. Then it no longer changes, and any helper may search it.
  bool is_settled() const {
    return std::atomic_ref(const_cast<bool&>(settled)).load(std::memory_order_acquire);
  }
  void settle() { std::atomic_ref(settled).store(true, std::memory_order_release); }
};

// The flags in `BlockHead::state`. The bits above them hold the depth of an opened block.
enum BlockState : std::uint32_t {
  kFinished = 1,  // The driver has evaluated and checked all of it.
  kOpening = 2,   // The blocks that its values hold are being sealed, so meeting it again is a cycle.
  kOpened = 4,    // They are all sealed.
  kBroken = 8,    // One of them failed.
  kDepthUnit = 256,
};

// Only the worker that owns the block changes its flags, but any may read them.
inline std::uint32_t flags_of(Block& block) {
  return std::atomic_ref(block.head.state).load(std::memory_order_acquire);
}
inline void set_flags(Block& block, std::uint32_t flags) {
  std::atomic_ref(block.head.state).store(flags, std::memory_order_release);
}

inline bool holds_members(const Scope& scope) { return scope.body->role <= Role::Block; }
inline bool is_open(const Scope& scope) { return scope.body->has(Body::kOpen); }
// Whether it is a block of literals, which belongs to the program and must not be changed.
inline bool is_literal(const Block& block) { return &block == &block.scope.body->literal; }

inline Block& block_of(const Scope& scope) {
  assert(holds_members(scope));
  char* address = reinterpret_cast<char*>(const_cast<Scope*>(&scope));
  return *reinterpret_cast<Block*>(address - offsetof(Block, scope));
}
inline Block& block_of(Value block) {
  assert(block.is(Tag::Block));
  return *block.pointer<Block>();
}
inline Fragment& fragment_of(Block& block) {
  assert(is_open(block.scope) && !is_literal(block));
  return reinterpret_cast<Fragment*>(&block)[-1];
}
inline MergedBlock& merged_of(Block& block) { return *fragment_of(block).merged; }
// The block that stands for all fragments of this one.
inline Block& whole_of(Block& block) { return is_open(block.scope) ? *merged_of(block).self : block; }
// The first fragment in merge order. The block has been searched.
inline const Scope& leader_of(Block& block) {
  return is_open(block.scope) ? merged_of(block).fragments[0]->block().scope : block.scope;
}
// For an open block, only the fragments that the run has met count.
inline const Schema* schema_of(Block& block) {
  return is_open(block.scope) ? merged_of(block).schema : block.scope.body->schema();
}

// Null if the schema has no such field. For a few fields, comparing names is faster than finding a text.
inline const Field* field_named(const Schema& schema, const Name* name) {
  constexpr std::size_t kScannedFields = 16;
  if (schema.fields.size() > kScannedFields) return schema.find(name->text);
  for (const Field& field : schema.fields) {
    if (field.name == name) return &field;
  }
  return nullptr;
}

inline const Item& item_at(const Scope& scope, std::uint32_t item) {
  assert(item < scope.layout().size());
  return scope.layout().items[item];
}
inline Loc loc_at(const Scope& scope, std::uint32_t item) { return scope.body->locs()[item]; }
inline std::size_t size_of_scope(const Body& body) {
  return sizeof(Scope) + body.layout->size() * sizeof(Value);
}

// `rounds` is the slot of a loop, whose scopes lie side by side.
inline Scope& round_of(Value rounds, const Body& body, std::size_t number) {
  assert(number < rounds.size());
  return *reinterpret_cast<Scope*>(rounds.pointer<char>() + number * size_of_scope(body));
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

// The scope in which the block's other fragments stand.
inline Scope& parent_of(Block& block) {
  Scope& container = *container_of(block.scope.up);
  return holds_members(container) ? whole_of(block_of(container)).scope : container;
}

// A path for people, such as `service.api`.
std::string title_of(const Scope& scope);
// Words for an item, such as "the list of a `for`".
std::string title_of(const Scope& scope, std::uint32_t item);

// Visits each scope that the run made in `scope`, from the outside in. Where it made none, it visits the
// template.
void each_scope(Scope& scope, const std::function<void(Scope&)>& see);

}  // namespace wcl::core
