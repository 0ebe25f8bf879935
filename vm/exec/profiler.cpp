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
  for (Count& entry : recent_) replace(entry, {});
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

void Profiler::replace(Count& entry, const Count& fresh) {
  if (entry.pc) older_.push_back(entry);
  entry = fresh;
  if (older_.size() < merge_at_) return;
  std::ranges::sort(older_, {}, &Count::key);
  std::size_t kept = 0;
  for (const Count& count : older_) {
    if (kept > 0 && older_[kept - 1].key() == count.key()) {
      older_[kept - 1].times += count.times;
    } else {
      older_[kept++] = count;
    }
  }
  older_.resize(kept);
  merge_at_ = std::max(merge_at_, 2 * kept);
}

}  // namespace wcl::core
