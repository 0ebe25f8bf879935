// Abseil's hash tables, counted against a budget: `HashMap<int, int> map(&budget)`.
#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <memory_resource>

namespace wcl::core {

// Not `polymorphic_allocator`, which would also hand itself to the elements that it constructs.
template <typename T>
struct CountingAllocator {
  using value_type = T;

  CountingAllocator(std::pmr::memory_resource* from) : resource(from) {}
  template <typename U>
  CountingAllocator(const CountingAllocator<U>& other) : resource(other.resource) {}

  T* allocate(std::size_t count) { return static_cast<T*>(resource->allocate(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) { resource->deallocate(memory, count * sizeof(T)); }
  bool operator==(const CountingAllocator&) const = default;

  std::pmr::memory_resource* resource;
};

template <typename Key, typename Mapped, typename Hash = absl::Hash<Key>, typename Equal = std::equal_to<Key>>
using HashMap =
    absl::flat_hash_map<Key, Mapped, Hash, Equal, CountingAllocator<std::pair<const Key, Mapped>>>;

template <typename Key, typename Hash = absl::Hash<Key>, typename Equal = std::equal_to<Key>>
using HashSet = absl::flat_hash_set<Key, Hash, Equal, CountingAllocator<Key>>;

}  // namespace wcl::core
