// The memory and time that one compile or one run may spend.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <vector>

#include "runtime/memory/limits.h"

namespace wcl::core {

// Also a memory resource, so that standard containers draw on it. Threads may share one.
class Budget final : public std::pmr::memory_resource {
 public:
  // `already_used` and `already_spent` carry a compile's share over to its run.
  explicit Budget(const Limits& limits, const std::atomic<bool>* cancelled = nullptr,
                  std::uint64_t already_used = 0, double already_spent = 0);

  // Throws E057 past the limit.
  void charge(std::uint64_t bytes);
  void refund(std::uint64_t bytes) { used_.fetch_sub(bytes, std::memory_order_relaxed); }
  // Throws E057 if `count` things of `size` bytes would not fit, and charges nothing.
  void require(std::uint64_t count, std::uint64_t size) const;
  // Throws E057 once the time is up or the work is cancelled.
  void check_clock() const;
  // Infinite if there is no timeout.
  double seconds_left() const;
  // The flag need not outlive the work, and what is left may be read at leisure.
  void stop_clock();
  // For new work, which has the whole time again.
  void restart_clock();

  std::uint64_t used() const { return used_.load(std::memory_order_relaxed); }
  const Limits& limits() const { return limits_; }

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override;
  void do_deallocate(void* memory, std::size_t bytes, std::size_t alignment) override;
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
  [[noreturn]] void refuse() const;

  Limits limits_;
  const std::atomic<bool>* cancelled_;
  double deadline_ = 0;
  std::atomic<std::uint64_t> used_;
};

// A vector that counts against a budget: `Vector<int> numbers(&budget)`.
template <typename T>
using Vector = std::pmr::vector<T>;

// Seconds on a clock that never goes back.
double monotonic_seconds();

}  // namespace wcl::core
