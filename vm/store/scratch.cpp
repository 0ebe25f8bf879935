#include "vm/store/scratch.h"

#include <algorithm>

#include "vm/store/evacuator.h"

namespace wcl::core {
namespace {

// A value is moved if at least this many times its size has been allocated.
constexpr std::uint64_t kGarbageRatio = 4;
// Past this many bytes a thunk's result must be a smaller part of them, since even measuring it is slow.
constexpr std::uint64_t kLargeComputation = std::uint64_t{1} << 20;
constexpr std::uint64_t kSmallValue = 1024;
// A fold collects again only after this many bytes, however small its accumulator is.
constexpr std::uint64_t kLeastInterval = std::uint64_t{32} << 10;

}  // namespace

std::optional<Value> Scratch::try_evacuating(Value value, Mark mark, Heap& to, bool is_urgent) {
  if (!heap_.can_rewind(mark)) return std::nullopt;
  const std::uint64_t allocated = heap_.bytes_since(mark.top);
  const std::uint64_t share = allocated <= kLargeComputation
                                  ? allocated / kGarbageRatio
                                  : std::max(kLargeComputation, allocated / kGarbageRatio) / kGarbageRatio;
  Evacuator evacuator(heap_, mark.top, Evacuator::Room::Drop);
  if (!evacuator.fits(value, std::max(share, is_urgent ? kSmallValue : 0))) return std::nullopt;
  return evacuator.copy(value, to);
}

Value Scratch::collect(Value& loop, Value kept) {
  const Mark mark = decode(loop);
  const std::uint64_t allocated = heap_.bytes_since(mark.top);
  if (!heap_.can_rewind(mark)) {
    // The accumulator is older than the mark, and has been growing in place. Once the garbage outweighs it,
    // the next round is made to copy it, and from then on it can move.
    if (allocated < kGarbageRatio * bytes_of<Value>(kept.size())) return kept;
    loop = loop_mark();
    return kept.without(Value::kGrowable).without(Value::kPrependable);
  }
  Evacuator out(heap_, mark.top, Evacuator::Room::Keep);
  if (!out.fits(kept, allocated / kGarbageRatio)) {
    loop = encode(mark, allocated + 1);
    return kept;
  }
  const Mark empty = aside_.mark();
  const Value saved = out.copy(kept, aside_);
  rewind(mark);
  kept = Evacuator(aside_, empty.top, Evacuator::Room::Keep).copy(saved, heap_);
  aside_.rewind_to(empty);
  loop = encode(mark, std::max(kLeastInterval, (kGarbageRatio + 1) * out.size()));
  return kept;
}

}  // namespace wcl::core
