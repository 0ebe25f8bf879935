// Measures one run for `--profile`. The interpreter tells it where it is and counts a few instructions, and a
// thread of its own samples the place. Only a copy of the dispatch loop calls it, so other runs pay nothing.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <tuple>
#include <utility>
#include <vector>

#include "ir/emit/bytecode.h"

namespace wcl::core {

class CallStack;

class Profiler {
 public:
  // Where the run was: at an instruction of a site, or with none at the block that the driver was checking.
  using Place = std::tuple<const Word*, const Chunk*, Loc>;
  // How often the instructions of one operation at one place were done.
  struct Count {
    Loc loc = Loc::None;
    Op op{};
    std::uint64_t times = 0;

    std::pair<Loc, Op> key() const { return {loc, op}; }
  };
  // The same for one instruction. For `Repeat` it includes the rounds done in batches, and for `Probe` it is
  // the items that an index ruled out.
  struct InstructionCount : Count {
    const Word* pc = nullptr;
    const Chunk* site = nullptr;

    std::pair<const Word*, const Chunk*> key() const { return {pc, site}; }
  };

  explicit Profiler(const CallStack& stack) : stack_(stack) {}

  // Does the work on this thread, and samples it. If no other thread can start, there are no samples.
  void measure(const std::function<void()>& work);

  void enter(const Chunk* site) { site_.store(site, std::memory_order_relaxed); }
  // Null when the interpreter returns to the driver.
  void reach(const Word* pc) { pc_.store(pc, std::memory_order_relaxed); }
  void count(const Word* pc, const Chunk* site, std::uint64_t times) {
    InstructionCount& entry =
        recent_[(reinterpret_cast<std::uintptr_t>(pc) + 7 * reinterpret_cast<std::uintptr_t>(site)) /
                sizeof(Word) % kRecent];
    if (entry.pc != pc || entry.site != site) [[unlikely]]
      replace(entry, pc, site);
    entry.times += times;
  }

  // These are for after `measure`. Several counts may have one key, and then add up.
  const std::map<Place, double>& seconds() const { return seconds_; }
  // Those of `Repeat` and `Probe`, and those of all other operations.
  const std::deque<InstructionCount>& loop_counts() const { return loop_counts_.all; }
  const std::deque<Count>& counts() const { return counts_.all; }

 private:
  static constexpr std::size_t kRecent = 4096;

  template <typename Entry>
  struct Log {
    void add(const Entry& entry);

    std::deque<Entry> all;
    std::size_t merge_at = std::size_t{1} << 20;  // The size at which it is next rid of repeats.
  };

  void sample();
  void retire(const InstructionCount& entry);
  void replace(InstructionCount& entry, const Word* pc, const Chunk* site);

  const CallStack& stack_;
  std::atomic<const Word*> pc_ = nullptr;
  std::atomic<const Chunk*> site_ = nullptr;
  // A table with one entry for each hash, from which a count moves to a log when another needs its entry.
  std::vector<InstructionCount> recent_{kRecent};
  Log<InstructionCount> loop_counts_;
  Log<Count> counts_;

  std::mutex mutex_;
  std::condition_variable stopping_;
  bool is_stopping_ = false;
  std::map<Place, double> seconds_;  // Only the sampling thread touches it until that has ended.
};

}  // namespace wcl::core
