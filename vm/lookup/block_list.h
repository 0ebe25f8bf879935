// The blocks that a search found, and the value that blocks of one kind make together.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/value/heap.h"
#include "vm/store/step.h"

namespace wcl::core {

class Reporter;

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

// Room for the blocks of one kind, which can become a list or a map where it lies.
std::span<Value> room_for_group(std::size_t count, Heap& heap);
// Blocks of one kind as they are printed: one block, a list or a map. They lie in a `room_for_group`. Fails
// if two have the same ID.
Step<Value> group_blocks(std::span<const Value> blocks, bool is_looped, Heap& heap, Reporter& reporter);

}  // namespace wcl::core
