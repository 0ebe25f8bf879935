// A hash table that grows, and takes its memory from a budget. `HashMap` and `HashSet` are its usual faces.
//
// The entries lie side by side in the order of their insertion, so walking them does not depend on the hash's
// seed. Adding or removing an entry may move the others. If the budget refuses, or a comparison or a
// constructor throws, the table holds what it held before.
#pragma once

#include <cassert>
#include <cstdint>
#include <memory_resource>
#include <utility>
#include <vector>

#include "runtime/memory/buckets.h"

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

// The buckets of a `HashTable`, which are the same whatever its entries are.
class EntryIndex {
 public:
  // It keeps the hash, so that neither growing nor a miss has to read an entry.
  struct Bucket : NumberBucket {
    std::uint32_t hash = 0;
  };

  explicit EntryIndex(std::pmr::memory_resource* from) : memory_(from) {}

  Buckets<Bucket> buckets() { return Buckets<Bucket>(memory_); }
  Buckets<const Bucket> buckets() const { return Buckets<const Bucket>(memory_); }
  // Probes grow long once more than two thirds of the buckets are taken.
  bool has_room_for(std::size_t count) const {
    return std::uint64_t{count} * 3 <= std::uint64_t{memory_.size()} * 2;
  }

  // Makes room for at least that many entries, and gives the number that now fit.
  std::size_t grow(std::size_t count);
  Bucket& free_bucket_for(std::uint32_t hash);
  // The bucket of the entry with that hash and number, which must exist.
  Bucket& bucket_of(std::uint32_t hash, std::uint32_t number);
  void remove(Bucket& bucket);
  void clear();

 private:
  std::vector<Bucket, CountingAllocator<Bucket>> memory_;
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
    if (empty()) return end();
    const EntryIndex::Bucket& bucket = probe(index_.buckets(), spread_hash(hash), matches);
    return bucket.is_free() ? end() : begin() + bucket.number;
  }

  // The entry that `find` would give, or else a new one from `make`; and whether it is new.
  template <typename Matches, typename Make>
  std::pair<Entry*, bool> find_or_add(std::size_t full_hash, Matches matches, Make make) {
    const std::uint32_t hash = spread_hash(full_hash);
    EntryIndex::Bucket* bucket = nullptr;
    if (!index_.buckets().empty()) {
      bucket = &probe(index_.buckets(), hash, matches);
      if (!bucket->is_free()) return {begin() + bucket->number, false};
    }
    // It is made before the table grows, since what it is made of may lie in the table.
    Entry entry = make();
    if (!bucket || !index_.has_room_for(size() + 1)) [[unlikely]] {
      grow(size() + 1);
      bucket = &index_.free_bucket_for(hash);
    }
    entries_.push_back(std::move(entry));
    *bucket = {{static_cast<std::uint32_t>(size() - 1)}, hash};
    return {&entries_.back(), true};
  }

  // Removes an entry. The last one takes its place. `hash_of` gives an entry's hash.
  template <typename HashOf>
  void remove(const Entry* entry, HashOf hash_of) {
    assert(entry >= begin() && entry < end());
    const auto number = static_cast<std::uint32_t>(entry - begin());
    const auto last = static_cast<std::uint32_t>(size() - 1);
    const std::uint32_t last_hash = spread_hash(hash_of(entries_.back()));
    index_.remove(index_.bucket_of(spread_hash(hash_of(*entry)), number));
    if (number != last) {
      index_.bucket_of(last_hash, last).number = number;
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
  template <typename Bucket, typename Matches>
  [[gnu::always_inline]] Bucket& probe(Buckets<Bucket> buckets, std::uint32_t hash, Matches& matches) const {
    return buckets.probe(
        hash, [&](const Bucket& bucket) { return bucket.hash == hash && matches(entries_[bucket.number]); });
  }

  [[gnu::noinline]] void grow(std::size_t count) { entries_.reserve(index_.grow(count)); }

  std::vector<Entry, CountingAllocator<Entry>> entries_;
  EntryIndex index_;
};

}  // namespace wcl::core
