#include "vm/store/territory.h"

#include <mutex>

#include "runtime/fault/hand_back.h"
#include "runtime/platform/sanitizer.h"

namespace wcl::core {
namespace {

Value exchange_for_running(Value& slot) {
  const auto word = SlotWords::state(slot);
  std::uint64_t seen = word.load(std::memory_order_relaxed);
  const Value state = SlotWords::without_contents(seen);
  if (!is_unclaimed(state) ||
      !word.compare_exchange_strong(seen, SlotWords::retagged(seen, Tag::Running), std::memory_order_acquire))
    throw HandBack{};
  return {state.tag(), slot.pointer<void>(), state.size()};
}

}  // namespace

void Territory::hand_back() { throw HandBack{}; }

Value Territory::claim_among_helpers(Value& slot) {
  if constexpr (kChecksThreads) {
    // ThreadSanitizer counts a failed exchange as a write. Under this lock none fails.
    static std::mutex mutex;
    const std::scoped_lock lock(mutex);
    return exchange_for_running(slot);
  }
  return exchange_for_running(slot);
}

// The fragments of a block may stand in different units. It belongs to the one that has its first.
bool Territory::holds(const Scope& scope) const {
  for (const Scope* around = &scope; around; around = around->up) {
    if (around->body->has(Body::kMerges)) around = &whole_of(block_of(*around)).scope;
    if (around == unit_) return true;
  }
  return false;
}

}  // namespace wcl::core
