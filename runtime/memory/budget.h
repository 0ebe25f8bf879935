// A budget counts the memory and the time that one compile or one run may spend, and throws E057 when either
// is used up. Whatever grows with a document takes its memory from one, and must give it back before the
// budget is destroyed. Threads may charge it together; only its owner may stop or restart its clock.
#pragma once

#include <atomic>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <vector>

#include "runtime/memory/limits.h"
#include "runtime/platform/clock.h"

namespace wcl::core {

// With 32-bit pointers, a size that the limit allows may still not fit a `size_t`.
inline constexpr std::uint64_t kLargestAllocation = PTRDIFF_MAX;

// It is also a memory resource, so that standard containers can draw on it.
class Budget final : public std::pmr::memory_resource {
 public:
  // `already_used` and `already_spent` carry a compile's share over to its run.
  explicit Budget(const Limits& limits, const std::atomic<bool>* cancelled = nullptr,
                  std::uint64_t already_used = 0, double already_spent = 0);

  // Counts the bytes as used. Past the limit, it throws E057 and counts nothing.
  void charge(std::uint64_t bytes);
  // Gives back bytes that were charged before.
  void refund(std::uint64_t bytes) {
    [[maybe_unused]] const std::uint64_t before = used_.fetch_sub(bytes, std::memory_order_relaxed);
    assert(before >= bytes);
  }
  // Throws E057 if `count` things of `size` bytes would not fit, and charges nothing.
  void require(std::uint64_t count, std::uint64_t size) const;
  // Throws E057 once the time is up or the work is cancelled.
  void check_clock() const;
  // Whether `check_clock` would throw.
  bool is_out_of_time() const;
  // Infinite if there is no timeout.
  double seconds_left() const;
  // Ends the timeout and forgets the flag that cancels. The flag may then be destroyed, and the result of the
  // work may be read at any later time.
  void stop_clock();
  // Gives new work the whole timeout again.
  void restart_clock();
  // Throws the E057 which says that the system refused memory that the limit allows.
  [[noreturn]] static void refuse_for_system();

  std::uint64_t used() const { return used_.load(std::memory_order_relaxed); }
  const Limits& limits() const { return limits_; }

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override;
  void do_deallocate(void* memory, std::size_t bytes, std::size_t alignment) override;
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }
  [[noreturn]] void refuse() const;

  Limits limits_;
  const std::atomic<bool>* cancelled_;
  double deadline_ = 0;  // In `monotonic_seconds`, or 0 if there is none.
  std::atomic<std::uint64_t> used_;
  // The first small requests are served from here and never reused, so that a small run seldom calls
  // `malloc`.
  std::atomic<std::size_t> pocket_used_ = 0;
  alignas(std::max_align_t) std::byte pocket_[std::size_t{16} << 10];
};

// A vector that counts against a budget: `Vector<int> numbers(&budget)`.
template <typename T>
using Vector = std::pmr::vector<T>;

}  // namespace wcl::core
