#include "runtime/memory/hash_table.h"

#include <algorithm>

#include "runtime/fault/fault.h"

namespace wcl::core {

std::size_t EntryIndex::grow(std::size_t count) {
  constexpr std::uint64_t kFewestBuckets = 12;
  // Buckets are numbered with 32 bits, and their bytes must be countable with a `ptrdiff_t`.
  constexpr auto kMostBuckets = std::min<std::uint64_t>(UINT32_MAX, PTRDIFF_MAX / sizeof(Bucket));
  const std::uint64_t wanted =
      std::max({kFewestBuckets, std::uint64_t{count} * 2, std::uint64_t{memory_.size()} * 2});
  if (count > kMostBuckets || wanted > kMostBuckets) fail(Code::E057, "a table cannot hold {} keys", count);
  decltype(memory_) old(static_cast<std::size_t>(wanted), memory_.get_allocator());
  memory_.swap(old);
  for (const Bucket bucket : old) {
    if (!bucket.is_free()) free_bucket_for(bucket.hash) = bucket;
  }
  return memory_.size() * 2 / 3;
}

EntryIndex::Bucket& EntryIndex::free_bucket_for(std::uint32_t hash) {
  return buckets().probe(hash, [](Bucket /*taken*/) { return false; });
}

EntryIndex::Bucket& EntryIndex::bucket_of(std::uint32_t hash, std::uint32_t number) {
  Bucket& found = buckets().probe(hash, [&](Bucket bucket) { return bucket.number == number; });
  assert(!found.is_free());
  return found;
}

void EntryIndex::remove(Bucket& bucket) {
  buckets().remove(bucket, [](Bucket each) { return each.hash; });
}

void EntryIndex::clear() {
  // A large index is given up, or a table that is cleared often would pay for its size each time.
  constexpr std::size_t kMostKept = 256;
  if (memory_.size() <= kMostKept) {
    std::ranges::fill(memory_, Bucket());
  } else {
    memory_ = decltype(memory_)(memory_.get_allocator());
  }
}

}  // namespace wcl::core
