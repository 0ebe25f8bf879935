// The blocks that a search found, and the value that blocks of one kind make together.
#pragma once

#include <absl/container/inlined_vector.h>

#include <cstdint>
#include <span>

#include "runtime/value/heap.h"
#include "vm/store/layered_map.h"
#include "vm/store/step.h"

namespace wcl::core {

class Reporter;

// What a search for an ID or a table has found, which is seldom more than one.
using Found = absl::InlinedVector<Value, 2>;

struct BlockList {
  Value list;                 // The blocks, in document order.
  bool is_lasting = false;    // It lies in the store, and not in scratch memory.
  bool is_looped = false;     // It has one block, which a `for` made.
  bool is_mentioned = false;  // The header of a generator on the way mentions the kind.
  // The rest is made when it is first needed.
  Value grouped = kAbsent;        // The blocks as they are printed.
  const Shape* ids = nullptr;     // The first place of each ID.
  std::uint32_t* next = nullptr;  // For each block, the next place with its ID.
};

// The lists that a worker keeps. A list is completed as it is used, so a helper takes a copy of the lead's.
template <typename Key>
class BlockLists {
 public:
  // The copies go to `lasting`.
  explicit BlockLists(Heap& lasting) : lasting_(lasting), lists_(lasting.budget()) {}

  void follow(const BlockLists& lead) { lists_.follow(lead.lists_); }
  // Null if there is none.
  BlockList* find(const Key& key) {
    if (BlockList* const* own = lists_.find_own(key)) return *own;
    BlockList* const* leads = lists_.find_in_lead(key);
    return leads ? lists_.set(key, lasting_.make(**leads)) : nullptr;
  }
  void keep(const Key& key, BlockList* list) { lists_.set(key, list); }

 private:
  Heap& lasting_;
  LayeredMap<Key, BlockList*> lists_;
};

// Room for the blocks of one kind, which can become a list or a map where it lies.
std::span<Value> room_for_group(std::size_t count, Heap& heap);
// Blocks of one kind as they are printed: one block, a list or a map. They lie in a `room_for_group`. Fails
// if two have the same ID.
Step<Value> group_blocks(std::span<const Value> blocks, bool is_looped, Heap& heap, Reporter& reporter);

}  // namespace wcl::core
