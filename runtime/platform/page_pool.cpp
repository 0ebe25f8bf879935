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

std::span<char> PagePool::take(std::size_t size) {
  assert(size != 0 && size % 4096 == 0);
  for (Gap** link = &gaps_; *link; link = &(*link)->next) {
    Gap& gap = **link;
    const bool can_grow = gap.end() == fresh_ && size <= static_cast<std::size_t>(fresh_end_ - gap.begin());
    if (gap.size < size && !can_grow) continue;
    char* const block = gap.begin();
    idle_ -= std::min(size, gap.size);
    if (gap.size < size) {
      *link = gap.next;
      return {block, fresh_ = page_at_or_after(block + size)};
    }
    *link = gap.size > size ? new (block + size) Gap{gap.next, gap.size - size} : gap.next;
    return {block, size};
  }
  shrink();
  return take_fresh((size + kHugePage - 1) / kHugePage * kHugePage);
}

std::span<char> PagePool::take_fresh(std::size_t size) {
  if (size > static_cast<std::size_t>(fresh_end_ - fresh_)) {
    std::size_t mapped = std::max(size, kRegion);
    char* region = map_(mapped);
    if (!region) region = map_(mapped = size);
    if (!region) return {};
    if (fresh_ != fresh_end_) unmap_(fresh_, static_cast<std::size_t>(fresh_end_ - fresh_));
    fresh_ = region;
    fresh_end_ = region + mapped;
  }
  return {std::exchange(fresh_, fresh_ + size), size};
}

std::size_t PagePool::idle_stretch(std::size_t least) const {
  const Gap* gap = gaps_;
  while (gap && gap->size < least) gap = gap->next;
  return gap ? gap->size : 0;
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
