#include "runtime/memory/budget.h"

#include <algorithm>
#include <limits>

#include "runtime/fault/fault.h"
#include "runtime/platform/pages.h"
#include "runtime/platform/sanitizer.h"

namespace wcl::core {

Budget::Budget(const Limits& limits, const std::atomic<bool>* cancelled, std::uint64_t already_used,
               double already_spent)
    : limits_(limits), cancelled_(cancelled), used_(already_used) {
  if (limits.timeout_seconds > 0) deadline_ = monotonic_seconds() + limits.timeout_seconds - already_spent;
}

void Budget::refuse() const {
  throw Fault{Code::E057, fmt::format("the document needs more than {} bytes of memory", limits_.max_memory),
              "raise the limit with --max-memory"};
}

void Budget::refuse_for_system() { fail(Code::E057, "the system is out of memory"); }

void Budget::charge(std::uint64_t bytes) {
  if (bytes > limits_.max_memory) refuse();
  if (used_.fetch_add(bytes, std::memory_order_relaxed) + bytes > limits_.max_memory) {
    refund(bytes);
    refuse();
  }
}

void Budget::require(std::uint64_t count, std::uint64_t size) const {
  std::uint64_t bytes = 0;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > limits_.max_memory) refuse();
  if (bytes > kLargestAllocation) refuse_for_system();
}

void Budget::check_clock() const {
  if (cancelled_ && cancelled_->load(std::memory_order_relaxed)) fail(Code::E057, "the run was cancelled");
  if (deadline_ != 0 && monotonic_seconds() > deadline_) {
    throw Fault{Code::E057, fmt::format("the document takes longer than {} s", limits_.timeout_seconds),
                "raise the limit with --timeout"};
  }
}

bool Budget::is_out_of_time() const {
  return (cancelled_ && cancelled_->load(std::memory_order_relaxed)) || seconds_left() < 0;
}

double Budget::seconds_left() const {
  return deadline_ == 0 ? std::numeric_limits<double>::infinity() : deadline_ - monotonic_seconds();
}

void Budget::restart_clock() {
  if (limits_.timeout_seconds > 0) deadline_ = monotonic_seconds() + limits_.timeout_seconds;
}

void Budget::stop_clock() {
  cancelled_ = nullptr;
  deadline_ = 0;
}

void* Budget::do_allocate(std::size_t bytes, [[maybe_unused]] std::size_t alignment) {
  assert(alignment <= alignof(std::max_align_t));
  charge(bytes);
  if (!kChecksAddresses && bytes <= sizeof pocket_ / 8 &&
      pocket_used_.load(std::memory_order_relaxed) < sizeof pocket_) {
    // Steps of a cache line keep the threads that write to neighbours mostly apart.
    const std::size_t size = (std::max<std::size_t>(bytes, 1) + 63) / 64 * 64;
    const std::size_t at = pocket_used_.fetch_add(size, std::memory_order_relaxed);
    if (at + size <= sizeof pocket_) return pocket_ + at;
  }
  void* memory = allocate_block(block_size_for(bytes));
  if (!memory) {
    refund(bytes);
    refuse_for_system();
  }
  return memory;
}

void Budget::do_deallocate(void* memory, std::size_t bytes, std::size_t /*alignment*/) {
  const bool is_in_pocket =
      reinterpret_cast<std::uintptr_t>(memory) - reinterpret_cast<std::uintptr_t>(pocket_) < sizeof pocket_;
  if (!is_in_pocket) free_block(memory, block_size_for(bytes));
  refund(bytes);
}

}  // namespace wcl::core
