// What a worker knows of the run's other threads, and when it pays to call on them.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>

#include "ir/body.h"
#include "runtime/value/heap.h"

namespace wcl::core {

class Delegator;

// The crew supplies it.
class Helpers {
 public:
  // The scope of a unit, or null if there is nothing to do for that number.
  using UnitOf = std::function<const Scope*(std::size_t number)>;
  using Work = std::function<void(Delegator& helper, std::size_t number)>;

  virtual bool can_help() = 0;
  // Calls `work` for the numbers below `count`, on all threads, and returns when they have ended. A call may
  // be cut short by `HandBack`, and if many are, the rest are left out. No frame may be under way.
  virtual void share(std::size_t count, const UnitOf& unit_of, const Work& work) = 0;

  // Gives back the memory that they have not used. They can still be called on.
  virtual void trim() = 0;

  // How often work has been shared.
  std::uint32_t shifts() const { return shifts_; }

 protected:
  ~Helpers() = default;

  std::uint32_t shifts_ = 0;
};

// Watches the lead go through some units in order, and says when the rest are worth sharing. It judges by the
// work that the first ones took. Those also fill the lead's caches, from which the helpers then read.
class Pace {
 public:
  // `helpers` may be null. Sharing a unit would save `weight` times the work that the lead is seen to do on
  // it.
  Pace(Helpers* helpers, const Heap& heap, std::size_t count, std::uint32_t weight)
      : helpers_(helpers), heap_(heap), count_(count), weight_(weight) {
    if (helpers && count > 1) restart(0);
  }

  // `done` units lie behind.
  bool is_due(std::size_t done) { return heap_.work() >= next_look_ && look(done); }

 private:
  void restart(std::size_t done);
  bool look(std::size_t done);

  Helpers* helpers_;
  const Heap& heap_;
  std::size_t count_;
  std::uint32_t weight_;
  std::uint64_t next_look_ = UINT64_MAX;  // In the heap's units of work.
  // These three are from when the watching began.
  std::uint64_t first_work_ = 0;
  std::size_t first_unit_ = 0;
  std::uint32_t shifts_ = 0;
};

}  // namespace wcl::core
