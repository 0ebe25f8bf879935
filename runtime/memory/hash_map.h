// Maps and sets that count against a budget: `HashMap<int, int> map(&budget)`. They read like the standard
// ones, and `hash_table.h` says what holds for them. An iterator is a pointer to an entry.
#pragma once

#include <absl/hash/hash.h>

#include <cassert>
#include <functional>
#include <tuple>
#include <type_traits>
#include <utility>

#include "runtime/memory/hash_table.h"

namespace wcl::core {

// What maps and sets share. An `Entry` is a `Key`, or a pair that starts with one.
template <typename Key, typename Entry, typename Hash, typename Equal>
class KeyedTable {
  static constexpr bool kIsSet = std::is_same_v<Key, Entry>;

 public:
  using const_iterator = const Entry*;
  using iterator = std::conditional_t<kIsSet, const Entry*, Entry*>;

  // Without a budget, the memory is not counted.
  KeyedTable(std::pmr::memory_resource* from = std::pmr::new_delete_resource()) : table_(from) {}
  // Makes room for `count` entries at once.
  KeyedTable(std::size_t count, Hash hash, Equal equal, std::pmr::memory_resource* from)
      : table_(from), hash_(hash), equal_(equal) {
    reserve(count);
  }
  template <typename Iterator>
  KeyedTable(Iterator first, Iterator last, std::size_t count, Hash hash, Equal equal,
             std::pmr::memory_resource* from)
      : KeyedTable(count, hash, equal, from) {
    for (; first != last; ++first) insert(*first);
  }

  std::size_t size() const { return table_.size(); }
  bool empty() const { return table_.empty(); }
  iterator begin() { return table_.begin(); }
  iterator end() { return table_.end(); }
  const_iterator begin() const { return table_.begin(); }
  const_iterator end() const { return table_.end(); }

  const_iterator find(const Key& key) const { return table_.find(hash_(key), has_key(key)); }
  iterator find(const Key& key) { return const_cast<iterator>(std::as_const(*this).find(key)); }
  bool contains(const Key& key) const { return find(key) != end(); }

  // These give the key's entry, and whether it is new. An entry that is already there stays as it is.
  std::pair<iterator, bool> insert(const Entry& entry) {
    return find_or_add(key_of(entry), [&] { return entry; });
  }
  template <typename... Parts>
  std::pair<iterator, bool> emplace(Parts&&... parts) {
    Entry entry(std::forward<Parts>(parts)...);
    return find_or_add(key_of(entry), [&] { return std::move(entry); });
  }

  // Gives the number of entries removed, which is 0 or 1.
  std::size_t erase(const Key& key) {
    const const_iterator found = find(key);
    if (found == end()) return 0;
    table_.remove(found, [&](const Entry& entry) { return hash_(key_of(entry)); });
    return 1;
  }
  void reserve(std::size_t count) { table_.reserve(count); }
  void clear() { table_.clear(); }

 protected:
  template <typename Make>
  std::pair<iterator, bool> find_or_add(const Key& key, Make make) {
    return table_.find_or_add(hash_(key), has_key(key), make);
  }

 private:
  static const Key& key_of(const Entry& entry) {
    if constexpr (kIsSet) {
      return entry;
    } else {
      return entry.first;
    }
  }
  auto has_key(const Key& key) const {
    return [this, &key](const Entry& entry) { return equal_(key_of(entry), key); };
  }

  HashTable<Entry> table_;
  [[no_unique_address]] Hash hash_{};
  [[no_unique_address]] Equal equal_{};
};

template <typename Key, typename Hash = absl::Hash<Key>, typename Equal = std::equal_to<Key>>
using HashSet = KeyedTable<Key, Key, Hash, Equal>;

// An entry's `first` is its key, which must not be changed.
template <typename Key, typename Mapped, typename Hash = absl::Hash<Key>, typename Equal = std::equal_to<Key>>
class HashMap : public KeyedTable<Key, std::pair<Key, Mapped>, Hash, Equal> {
 public:
  using KeyedTable<Key, std::pair<Key, Mapped>, Hash, Equal>::KeyedTable;

  // Makes a value from the parts only if the key is new.
  template <typename... Parts>
  auto try_emplace(const Key& key, Parts&&... parts) {
    return this->find_or_add(key, [&] {
      return std::pair<Key, Mapped>(std::piecewise_construct, std::forward_as_tuple(key),
                                    std::forward_as_tuple(std::forward<Parts>(parts)...));
    });
  }
  Mapped& operator[](const Key& key) { return try_emplace(key).first->second; }

  // The key must be there.
  const Mapped& at(const Key& key) const {
    const auto* const found = this->find(key);
    assert(found != this->end());
    return found->second;
  }
  Mapped& at(const Key& key) { return const_cast<Mapped&>(std::as_const(*this).at(key)); }
};

}  // namespace wcl::core
