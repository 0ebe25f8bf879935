#include "vm/exec/profiler.h"

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <chrono>

#include "runtime/platform/clock.h"
#include "runtime/platform/parallel.h"
#include "vm/store/call_stack.h"

namespace wcl::core {

void Profiler::measure(const std::function<void()>& work) {
  run_in_parallel(2, [&](unsigned number) {
    if (number == 1) return sample();
    const absl::Cleanup stop = [this] {
      const std::scoped_lock lock(mutex_);
      is_stopping_ = true;
      stopping_.notify_one();
    };
    work();
  });
  for (const InstructionCount& entry : recent_) retire(entry);
}

// A sample stands for all the time since the one before, so a late one distorts nothing else.
void Profiler::sample() {
  constexpr std::chrono::microseconds kPause{250};
  std::unique_lock lock(mutex_);
  for (double last = monotonic_seconds();
       !stopping_.wait_for(lock, kPause, [this] { return is_stopping_; });) {
    const Word* pc = pc_.load(std::memory_order_relaxed);
    const Place place = pc ? Place(pc, site_.load(std::memory_order_relaxed), Loc::None)
                           : Place(nullptr, nullptr, stack_.idle_loc());
    const double now = monotonic_seconds();
    seconds_[place] += now - last;
    last = now;
  }
}

template <typename Entry>
void Profiler::Log<Entry>::add(const Entry& entry) {
  all.push_back(entry);
  if (all.size() < merge_at) return;
  std::ranges::sort(all, {}, &Entry::key);
  std::size_t kept = 0;
  for (const Entry& count : all) {
    if (kept > 0 && all[kept - 1].key() == count.key()) {
      all[kept - 1].times += count.times;
    } else {
      all[kept++] = count;
    }
  }
  all.resize(kept);
  merge_at = std::max(merge_at, 2 * kept);
}

void Profiler::retire(const InstructionCount& entry) {
  if (!entry.pc) return;
  entry.op == Op::Repeat || entry.op == Op::Probe ? loop_counts_.add(entry) : counts_.add(entry);
}

// The place is read now, while the site is in the processor's cache.
void Profiler::replace(InstructionCount& entry, const Word* pc, const Chunk* site) {
  retire(entry);
  const Op op = op_of(pc);
  entry = {{info_of(op).has(trait::kFails) ? site->place(pc[1]) : site->loc, op, 0}, pc, site};
}

}  // namespace wcl::core
