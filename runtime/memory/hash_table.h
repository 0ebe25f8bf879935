// A hash table that grows, and takes its memory from a budget. `HashMap` and `HashSet` are its usual faces.
//
// The entries lie side by side in the order of their insertion, so walking them does not depend on the hash's
// seed. Adding or removing an entry may move the others. If the budget refuses, or a comparison or a
// constructor throws, the table holds what it held before.
#pragma once

#include <bit>
#include <cassert>
#include <cstdint>
#include <memory_resource>
#include <utility>
#include <vector>

#include "runtime/memory/buckets.h"
#include "runtime/platform/byte_vector.h"

namespace wcl::core {

// Unlike `polymorphic_allocator`, this does not hand itself on to the elements that it constructs.
template <typename T>
struct CountingAllocator {
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;
  using propagate_on_container_swap = std::true_type;

  CountingAllocator(std::pmr::memory_resource* from) : resource(from) {}
  template <typename U>
  CountingAllocator(const CountingAllocator<U>& other) : resource(other.resource) {}

  T* allocate(std::size_t count) { return static_cast<T*>(resource->allocate(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) { resource->deallocate(memory, count * sizeof(T)); }
  bool operator==(const CountingAllocator&) const = default;

  std::pmr::memory_resource* resource;
};

// The buckets of a `HashTable`, which are the same whatever its entries are. Beside each lies a byte with a
// few bits of its hash. A search compares sixteen of those at once, so the length of a run of buckets costs
// it no mispredicted branch.
class EntryIndex {
 public:
  // What `find` gives if no entry matches.
  static constexpr std::uint32_t kAbsent = UINT32_MAX;

  explicit EntryIndex(std::pmr::memory_resource* from) : memory_(from), tags_(from) {}

  // Runs grow long once more than two thirds of the buckets are taken.
  bool has_room_for(std::size_t count) const {
    return std::uint64_t{count} * 3 <= std::uint64_t{memory_.size()} * 2;
  }
  // Makes room for at least that many entries, and gives the number that now fit.
  std::size_t grow(std::size_t count);

  // The number of the entry with that hash which `matches`. The index must have grown before.
  template <typename Matches>
  [[gnu::always_inline]] std::uint32_t find(std::uint32_t hash, Matches matches) const {
    const auto holds = [&](Bucket bucket) { return bucket.hash == hash && matches(bucket.number); };
    if constexpr (!kHasByteVectors) return buckets().probe(hash, holds).number;
    std::size_t at = buckets().home_of(hash);
    __builtin_prefetch(&memory_[at]);
    for (;; at = wrapped(at + kVectorBytes)) {
      const ByteVector tags = load_vector(&tags_[at]);
      for (unsigned hits = top_bits(equal_to(tags, tag_of(hash))); hits != 0; hits &= hits - 1) {
        const Bucket bucket = memory_[wrapped(at + static_cast<unsigned>(std::countr_zero(hits)))];
        if (holds(bucket)) [[likely]]
          return bucket.number;
      }
      if (top_bits(tags) != 0) [[likely]]
        return kAbsent;
    }
  }

  // There must be room for it.
  void add(std::uint32_t hash, std::uint32_t number) {
    std::size_t at = buckets().home_of(hash);
    unsigned free = 0;
    while ((free = top_bits(load_vector(&tags_[at]))) == 0) at = wrapped(at + kVectorBytes);
    at = wrapped(at + static_cast<unsigned>(std::countr_zero(free)));
    memory_[at] = {{number}, hash};
    set_tag(at, tag_of(hash));
  }
  // These two take the hash and number of an entry that is there.
  void renumber(std::uint32_t hash, std::uint32_t number, std::uint32_t new_number);
  void remove(std::uint32_t hash, std::uint32_t number);
  void clear();

 private:
  // It keeps the hash, so that growing does not have to read an entry.
  struct Bucket : NumberBucket {
    std::uint32_t hash = 0;
  };
  // This is the only tag whose top bit is set.
  static constexpr char kFreeTag = static_cast<char>(0x80);

  static char tag_of(std::uint32_t hash) { return static_cast<char>(hash & 0x7F); }
  Buckets<const Bucket> buckets() const { return Buckets<const Bucket>(memory_); }
  std::size_t wrapped(std::size_t at) const { return at < memory_.size() ? at : at - memory_.size(); }
  void set_tag(std::size_t at, char tag) {
    tags_[at] = tags_[at < kVectorBytes ? at + memory_.size() : at] = tag;
  }
  Bucket& bucket_of(std::uint32_t hash, std::uint32_t number);

  std::vector<Bucket, CountingAllocator<Bucket>> memory_;
  // The first sixteen tags are repeated after the last, so that a vector can be loaded at any bucket.
  std::vector<char, CountingAllocator<char>> tags_;
};

// The caller hashes and compares, so a key need not be an entry or a part of one.
template <typename Entry>
class HashTable {
 public:
  explicit HashTable(std::pmr::memory_resource* from) : entries_(from), index_(from) {}

  std::size_t size() const { return entries_.size(); }
  bool empty() const { return entries_.empty(); }
  Entry* begin() { return entries_.data(); }
  Entry* end() { return begin() + size(); }
  const Entry* begin() const { return entries_.data(); }
  const Entry* end() const { return begin() + size(); }

  // The entry with that hash which `matches`, or `end()`.
  template <typename Matches>
  const Entry* find(std::size_t hash, Matches matches) const {
    const std::uint32_t number = number_of(spread_hash(hash), matches);
    return number == EntryIndex::kAbsent ? end() : begin() + number;
  }

  // The entry that `find` would give, or else a new one from `make`; and whether it is new.
  template <typename Matches, typename Make>
  std::pair<Entry*, bool> find_or_add(std::size_t full_hash, Matches matches, Make make) {
    const std::uint32_t hash = spread_hash(full_hash);
    if (const std::uint32_t number = number_of(hash, matches); number != EntryIndex::kAbsent)
      return {begin() + number, false};
    // It is made before the table grows, since what it is made of may lie in the table.
    Entry entry = make();
    if (!index_.has_room_for(size() + 1)) [[unlikely]]
      grow(size() + 1);
    entries_.push_back(std::move(entry));
    index_.add(hash, static_cast<std::uint32_t>(size() - 1));
    return {&entries_.back(), true};
  }

  // Removes an entry. The last one takes its place. `hash_of` gives an entry's hash.
  template <typename HashOf>
  void remove(const Entry* entry, HashOf hash_of) {
    assert(entry >= begin() && entry < end());
    const auto number = static_cast<std::uint32_t>(entry - begin());
    const auto last = static_cast<std::uint32_t>(size() - 1);
    const std::uint32_t last_hash = spread_hash(hash_of(entries_.back()));
    index_.remove(spread_hash(hash_of(*entry)), number);
    if (number != last) {
      index_.renumber(last_hash, last, number);
      entries_[number] = std::move(entries_.back());
    }
    entries_.pop_back();
  }

  void reserve(std::size_t count) {
    if (index_.has_room_for(count)) return;
    index_.grow(count);
    if (count > entries_.capacity()) entries_.reserve(std::max(count, 2 * size()));
  }

  void clear() {
    if (empty()) return;
    entries_.clear();
    index_.clear();
  }

 private:
  template <typename Matches>
  [[gnu::always_inline]] std::uint32_t number_of(std::uint32_t hash, Matches& matches) const {
    if (empty()) return EntryIndex::kAbsent;
    return index_.find(hash, [&](std::uint32_t number) { return matches(entries_[number]); });
  }

  [[gnu::noinline]] void grow(std::size_t count) { entries_.reserve(index_.grow(count)); }

  std::vector<Entry, CountingAllocator<Entry>> entries_;
  EntryIndex index_;
};

}  // namespace wcl::core
