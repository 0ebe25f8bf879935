#include "runtime/memory/hash_table.h"

#include <algorithm>

#include "runtime/fault/fault.h"

namespace wcl::core {

std::size_t EntryIndex::grow(std::size_t count) {
  constexpr std::uint64_t kFewestBuckets = kVectorBytes;
  // Buckets are numbered with 32 bits, and their bytes must be countable with a `ptrdiff_t`.
  constexpr auto kMostBuckets = std::min<std::uint64_t>(UINT32_MAX, PTRDIFF_MAX / sizeof(Bucket));
  const std::uint64_t wanted =
      std::max({kFewestBuckets, std::uint64_t{count} * 2, std::uint64_t{memory_.size()} * 2});
  if (count > kMostBuckets || wanted > kMostBuckets) fail(Code::E057, "a table cannot hold {} keys", count);
  decltype(memory_) old(static_cast<std::size_t>(wanted), memory_.get_allocator());
  decltype(tags_) tags(old.size() + kVectorBytes, kFreeTag, tags_.get_allocator());
  memory_.swap(old);
  tags_.swap(tags);
  for (const Bucket bucket : old) {
    if (!bucket.is_free()) add(bucket.hash, bucket.number);
  }
  return memory_.size() * 2 / 3;
}

EntryIndex::Bucket& EntryIndex::bucket_of(std::uint32_t hash, std::uint32_t number) {
  Bucket& found =
      Buckets<Bucket>(memory_).probe(hash, [&](Bucket bucket) { return bucket.number == number; });
  assert(!found.is_free());
  return found;
}

void EntryIndex::renumber(std::uint32_t hash, std::uint32_t number, std::uint32_t new_number) {
  bucket_of(hash, number).number = new_number;
}

void EntryIndex::remove(std::uint32_t hash, std::uint32_t number) {
  Bucket& bucket = bucket_of(hash, number);
  Buckets<Bucket>(memory_).remove(bucket, [](Bucket each) { return each.hash; });
  // Buckets may have moved anywhere from here to the first that is now free.
  auto at = static_cast<std::size_t>(&bucket - memory_.data());
  for (; !memory_[at].is_free(); at = wrapped(at + 1)) set_tag(at, tag_of(memory_[at].hash));
  set_tag(at, kFreeTag);
}

void EntryIndex::clear() {
  // A large index is given up, or a table that is cleared often would pay for its size each time.
  constexpr std::size_t kMostKept = 256;
  if (memory_.size() <= kMostKept) {
    std::ranges::fill(memory_, Bucket());
    std::ranges::fill(tags_, kFreeTag);
  } else {
    memory_ = decltype(memory_)(memory_.get_allocator());
    tags_ = decltype(tags_)(tags_.get_allocator());
  }
}

}  // namespace wcl::core
