// The memory in which one worker computes. What a computation allocated is taken back when it ends, so a
// value that must outlive it has to go through `Store::publish`.
#pragma once

#include <cstdint>
#include <memory>

#include "runtime/value/heap.h"
#include "stdlib/indexes.h"

namespace wcl::core {

class Scratch {
 public:
  // A moment to which the memory can be taken back.
  struct Mark {
    char* top;
    std::uint32_t pins;
  };

  explicit Scratch(Budget& budget) : heap_(budget), indexes_(heap_) {}

  Heap& heap() { return heap_; }
  Indexes& indexes() { return indexes_; }

  Mark mark() const { return {heap_.top(), heap_.pins()}; }
  // Frees all that was allocated since the mark, unless something has been published since.
  void release(Mark mark) {
    if (heap_.top() == mark.top || heap_.pins() != mark.pins) return;
    indexes_.forget_since(mark.top);
    heap_.rewind(mark.top);
  }

  // Makes each list be searched as if for the first time.
  void forget_indexes() {
    std::destroy_at(&indexes_);
    std::construct_at(&indexes_, heap_);
  }

 private:
  Heap heap_;
  Indexes indexes_;
};

}  // namespace wcl::core
