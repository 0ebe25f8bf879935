// Runs the batches of one long loop on several threads. Each thread has its own memory and sees no worker, so
// it can neither change the document nor call the host. The results reach the calling thread in the items'
// order, so a sum of floats is the same for any number of threads.
#pragma once

#include <functional>

#include "ir/plan.h"
#include "runtime/memory/budget.h"
#include "vm/exec/lanes.h"

namespace wcl::core {

struct SharedBatches {
  const Kernel& kernel;
  std::span<const Value> inputs;
  // The items from `first` on. Threads call this together.
  std::function<LaneVector(std::uint32_t first, std::uint32_t count, LaneRoom& room)> items_at;
  Value source;         // The sequence, or the size of the range.
  std::uint32_t first;  // A multiple of `kLanes`.
  std::uint32_t end;
  bool wants_results;  // Or only how many there are.
};

// Takes the results of a batch of `size` items, and gives whether to go on.
using BatchTaker = std::function<bool(std::uint32_t size, const LaneVector& results, LaneSet lanes)>;

// How many threads, of at most `jobs`, the batches are worth.
unsigned threads_for(const Kernel& kernel, std::uint32_t items, unsigned jobs);

// Stops before the first batch that has an unsure lane, or results that live in its thread's memory.
void run_on_threads(const SharedBatches& batches, unsigned threads, Budget& budget, const BatchTaker& take);

}  // namespace wcl::core
