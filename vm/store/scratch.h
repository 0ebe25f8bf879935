// The memory in which one worker computes. What a computation allocated is taken back when it ends, so a
// value that must outlive it has to go through `Store::publish`, or through `end_round` within a loop.
//
// A result is moved only if it needs a small part of what was allocated. So moving costs a fraction of what
// computing did, and memory stays within a multiple of what is alive.
#pragma once

#include <bit>
#include <cassert>
#include <cstdint>
#include <memory>
#include <optional>

#include "runtime/value/heap.h"
#include "stdlib/indexes.h"

namespace wcl::core {

class Scratch {
 public:
  using Mark = Heap::Mark;

  explicit Scratch(Budget& budget) : heap_(budget), indexes_(heap_), aside_(budget) {}

  Heap& heap() { return heap_; }
  Indexes& indexes() { return indexes_; }
  void follow(const Scratch& lead) { indexes_.follow(lead.indexes_); }

  // Whether the value needs nothing of this memory, whatever has been allocated.
  static bool is_independent(Value value) {
    return value.is_scalar() || value.is(Tag::Symbol) || value.is(Tag::Block) || value.is(Tag::Empty);
  }

  Mark mark() const { return heap_.mark(); }
  // Frees all that was allocated since the mark, unless something that is older still needs it.
  void release(Mark mark) {
    if (heap_.top() != mark.top && heap_.can_rewind(mark)) rewind(mark);
  }
  // Copies what the value needs of the memory since the mark to another heap, if that frees enough. With
  // `is_urgent`, a small value is copied in any case.
  std::optional<Value> evacuate(Value value, Mark mark, Heap& to, bool is_urgent) {
    if (!is_urgent && heap_.bytes_since(mark.top) < kLeastGarbage) return std::nullopt;
    return try_evacuating(value, mark, to, is_urgent);
  }

  // A mark as a loop keeps it in a register.
  Value loop_mark() const { return encode(mark(), kLeastGarbage); }
  // Ends a round of a loop, of which only `kept` is alive, and gives that value, which may have moved. A loop
  // may use one mark for all of its rounds. If that mark is null, or can no longer be used, it is set anew.
  Value end_round(Value& mark, Value kept) {
    if (!mark.is(Tag::Internal) || heap_.is_pinned_since(decode(mark))) {
      mark = loop_mark();
    } else if (is_independent(kept) && heap_.can_rewind(decode(mark))) {
      if (heap_.top() != mark.pointer<char>()) rewind(decode(mark));
    } else if (heap_.bytes_since(mark.pointer<char>()) >= threshold_of(mark)) {
      return collect(mark, kept);
    }
    return kept;
  }

  // Makes each list be searched as if for the first time.
  void forget_indexes() {
    std::destroy_at(&indexes_);
    std::construct_at(&indexes_, heap_);
  }

 private:
  // Fewer bytes are not worth a look at the value that is alive.
  static constexpr std::uint64_t kLeastGarbage = 512;

  // A register holds the top, 48 bits of the time, and the logarithm of the bytes at which to collect next.
  static Value encode(Mark mark, std::uint64_t threshold) {
    return {Tag::Internal, mark.top, static_cast<std::uint32_t>(mark.time),
            static_cast<std::uint16_t>(mark.time >> 32),
            static_cast<std::uint64_t>(std::bit_width(threshold - 1)) << 8};
  }
  static Mark decode(Value mark) {
    return {mark.pointer<char>(), std::uint64_t{mark.depth()} << 32 | mark.size()};
  }
  static std::uint64_t threshold_of(Value mark) { return std::uint64_t{1} << (mark.flags() >> 8); }

  void rewind(Mark mark) {
    assert(heap_.can_rewind(mark));
    indexes_.forget_since(mark.top);
    heap_.rewind_to(mark);
  }
  std::optional<Value> try_evacuating(Value value, Mark mark, Heap& to, bool is_urgent);
  Value collect(Value& loop, Value kept);

  Heap heap_;
  Indexes indexes_;
  Heap aside_;  // Holds what is alive while `heap_` is rewound, and is empty otherwise.
};

}  // namespace wcl::core
