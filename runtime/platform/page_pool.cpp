#include "runtime/platform/page_pool.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <new>
#include <utility>

#include "runtime/platform/pages.h"

namespace wcl::core {
namespace {

// What is mapped at a time. Pages that are not touched cost nothing.
constexpr std::size_t kRegion = 32 * kHugePage;

char* page_at_or_after(char* address) {
  return address + -reinterpret_cast<std::uintptr_t>(address) % kHugePage;
}
char* page_of(char* address) { return address - reinterpret_cast<std::uintptr_t>(address) % kHugePage; }

}  // namespace

char* PagePool::take(std::size_t size) {
  assert(size != 0 && size % 4096 == 0);
  for (Gap** link = &gaps_; *link; link = &(*link)->next) {
    Gap& gap = **link;
    const bool can_grow = gap.end() == fresh_ && size <= static_cast<std::size_t>(fresh_end_ - gap.begin());
    if (gap.size < size && !can_grow) continue;
    char* const block = gap.begin();
    idle_ -= std::min(size, gap.size);
    if (gap.size < size) fresh_ = block + size;
    *link = gap.size > size ? new (block + size) Gap{gap.next, gap.size - size} : gap.next;
    return block;
  }
  shrink();
  return take_fresh(size);
}

char* PagePool::take_fresh(std::size_t size) {
  if (size > static_cast<std::size_t>(fresh_end_ - fresh_)) {
    const std::size_t least = (size + kHugePage - 1) / kHugePage * kHugePage;
    std::size_t mapped = std::max(least, kRegion);
    char* region = map_(mapped);
    if (!region) region = map_(mapped = least);
    if (!region) return nullptr;
    char* const rest = std::exchange(fresh_, region);
    char* const rest_end = std::exchange(fresh_end_, region + mapped);
    char* const untouched = page_at_or_after(rest);
    if (untouched != rest_end) unmap_(untouched, static_cast<std::size_t>(rest_end - untouched));
    if (untouched != rest) put(rest, static_cast<std::size_t>(untouched - rest));
  }
  return std::exchange(fresh_, fresh_ + size);
}

void PagePool::put(char* block, std::size_t size) {
  Gap* before = nullptr;
  Gap* after = gaps_;
  while (after && after->begin() < block) before = std::exchange(after, after->next);
  assert((!before || before->end() <= block) && (!after || block + size <= after->begin()));
  Gap* gap = before;
  if (before && before->end() == block) {
    before->size += size;
  } else {
    gap = (before ? before->next : gaps_) = new (block) Gap{after, size};
  }
  if (after && gap->end() == after->begin()) *gap = {after->next, gap->size + after->size};
  if ((idle_ += size) > kMostIdle) shrink();
}

void PagePool::shrink() {
  for (Gap** link = &gaps_; *link;) {
    Gap& gap = **link;
    char* const first = page_at_or_after(gap.begin());
    char* const last = page_of(gap.end());
    if (first >= last) {
      link = &gap.next;
      continue;
    }
    Gap* const after =
        last == gap.end() ? gap.next : new (last) Gap{gap.next, static_cast<std::size_t>(gap.end() - last)};
    if (first == gap.begin()) {
      *link = after;
    } else {
      gap = {after, static_cast<std::size_t>(first - gap.begin())};
    }
    idle_ -= static_cast<std::size_t>(last - first);
    unmap_(first, static_cast<std::size_t>(last - first));
  }
}

}  // namespace wcl::core
