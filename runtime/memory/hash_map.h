// Abseil's hash tables, counted against a budget: `HashMap<int, int> map(&budget)`.
#pragma once

#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>

#include <algorithm>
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

// An Abseil table is left corrupt if its allocator throws while it grows, as a budget does. So this one grows
// first, into a new table, whose constructor may safely throw.
template <typename Table>
class SafelyGrowing : private Table {
 public:
  using Table::begin, Table::end, Table::size, Table::empty, Table::find, Table::contains;
  using Table::clear, Table::erase;
  using typename Table::const_iterator, typename Table::iterator, typename Table::key_type;

  SafelyGrowing(std::pmr::memory_resource* from) : Table(from) {}
  SafelyGrowing(std::size_t count, typename Table::hasher hash, typename Table::key_equal equal,
                std::pmr::memory_resource* from)
      : Table(0, hash, equal, from) {
    reserve(count);
  }
  template <typename Iterator>
  SafelyGrowing(Iterator first, Iterator last, std::size_t count, typename Table::hasher hash,
                typename Table::key_equal equal, std::pmr::memory_resource* from)
      : SafelyGrowing(count, hash, equal, from) {
    for (; first != last; ++first) insert(*first);
  }

  void reserve(std::size_t count) {
    if (count * 32 > Table::capacity() * 25) grow(count * 32 / 25 + 1);
  }
  auto insert(const key_type& key) { return with_room(key).insert(key); }
  template <typename... Parts>
  auto emplace(Parts&&... parts) {
    if (is_full()) grow(Table::capacity() + 1);
    return Table::emplace(std::forward<Parts>(parts)...);
  }
  template <typename... Parts>
  auto try_emplace(const key_type& key, Parts&&... parts) {
    return with_room(key).try_emplace(key, std::forward<Parts>(parts)...);
  }
  auto& operator[](const key_type& key) { return try_emplace(key).first->second; }
  auto& at(const key_type& key) { return Table::at(key); }
  const auto& at(const key_type& key) const { return Table::at(key); }

 private:
  // With more than 16 slots, of which at most 25/32 are used, Abseil never allocates.
  bool is_full() const { return Table::size() * 32 >= Table::capacity() * 25; }

  Table& with_room(const key_type& key) {
    if (is_full() && !contains(key)) [[unlikely]]
      grow(Table::capacity() + 1);
    return *this;
  }

  [[gnu::noinline]] void grow(std::size_t slots) {
    Table larger(std::max<std::size_t>(slots, 31), Table::hash_function(), Table::key_eq(),
                 Table::get_allocator());
    for (auto& entry : *this) larger.insert(std::move(entry));
    Table::swap(larger);
  }
};

template <typename Key, typename Mapped, typename Hash = absl::Hash<Key>, typename Equal = std::equal_to<Key>>
using HashMap = SafelyGrowing<
    absl::flat_hash_map<Key, Mapped, Hash, Equal, CountingAllocator<std::pair<const Key, Mapped>>>>;

template <typename Key, typename Hash = absl::Hash<Key>, typename Equal = std::equal_to<Key>>
using HashSet = SafelyGrowing<absl::flat_hash_set<Key, Hash, Equal, CountingAllocator<Key>>>;

}  // namespace wcl::core
