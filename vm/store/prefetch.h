// Prefetches the blocks that a pass will soon come to, since a large document outgrows the processor's
// caches. Each stage reads only what the stage before it has fetched.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/value/prefetch.h"
#include "vm/store/member.h"
#include "vm/store/scopes.h"
#include "vm/store/territory.h"

namespace wcl::core {

// An instance has its `Fragment` before it, and its `MergedBlock` after.
[[gnu::always_inline]] inline void prefetch_slot(Value slot) {
  if (slot.is(Tag::Block)) prefetch_lines(slot.pointer<char>(), 6, sizeof(Fragment));
}

[[gnu::always_inline]] inline void prefetch_body(Value slot) {
  if (slot.is(Tag::Block)) __builtin_prefetch(block_of(slot).scope.body);
}

[[gnu::always_inline]] inline void prefetch_items(Scope& scope, std::uint32_t at) {
  if (at + kFarAhead >= scope.layout().size()) return;
  const Value far = peek(scope.slots()[at + kFarAhead]);
  const char* const body = scope.body->slots()[at + kFarAhead].pointer<char>();
  far.is_ready() ? prefetch_lines(body, 1) : prefetch_lines(body, 5);
  prefetch_slot(far);
  if (item_at(scope, at + kNearAhead).kind == ItemKind::Block)
    __builtin_prefetch(scope.body->child(at + kNearAhead)->id().data());
}

[[gnu::always_inline]] inline void prefetch_blocks(std::span<const Member> members, std::size_t at) {
  if (at + kFarAhead >= members.size() || !members[at + kNearAhead].is_block()) return;
  if (members[at + kFarAhead].is_block()) prefetch_slot(members[at + kFarAhead].slot());
  prefetch_body(members[at + kNearAhead].slot());
}

// For a pass that takes each member's `block_value`, and does not look into it.
[[gnu::always_inline]] inline void prefetch_block_values(std::span<const Member> members, std::size_t at) {
  if (at + 2 * kFarAhead >= members.size()) return;
  const Member& far = members[at + 2 * kFarAhead];
  __builtin_prefetch(far.scope->slots() + far.item);
  if (!members[at + kFarAhead].is_whole) prefetch_blocks(members, at);
}

// For a pass that looks into blocks which may not be finished: all that one is made of. No other worker may
// be changing those blocks.
[[gnu::always_inline]] inline void prefetch_parts(Value soon, Value next) {
  if (soon.is(Tag::Block) && is_open(block_of(soon).scope)) {
    const MergedBlock& merged = merged_of(block_of(soon));
    prefetch_lines(merged.latest, 3);
    if (!merged.fragments.empty()) prefetch_lines(merged.fragments.data(), 3);
  }
  if (soon.is(Tag::Block)) prefetch_around(block_of(soon).scope.body);
  if (next.is(Tag::Block) && is_open(block_of(next).scope))
    prefetch_around(merged_of(block_of(next)).latest->block().scope.body);
}

[[gnu::always_inline]] inline void prefetch_elements(std::span<const Value> values, std::size_t at,
                                                     const Territory& territory) {
  if (at + kFarAhead >= values.size()) return;
  prefetch_members(values, at);
  if (!values[at + kNearAhead].is(Tag::Block)) return;
  prefetch_slot(values[at + kFarAhead]);
  prefetch_body(values[at + kNearAhead]);
  if (!territory.is_helper() && !values[at + kNearAhead].as_block().shape)
    prefetch_parts(values[at + 4], values[at + 2]);
}

}  // namespace wcl::core
