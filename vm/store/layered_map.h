// A worker's map, through which a helper also sees the entries of the lead's. The lead stands still while
// helpers run, so they may read its map together.
#pragma once

#include "runtime/memory/budget.h"
#include "runtime/memory/hash_map.h"

namespace wcl::core {

template <typename Key, typename Mapped>
class LayeredMap {
 public:
  explicit LayeredMap(Budget& budget) : own_(&budget) {}

  void follow(const LayeredMap& lead) { lead_ = &lead; }
  // These three give null if there is no such entry. The result is valid until an entry is added.
  const Mapped* find(const Key& key) const {
    const Mapped* found = find_own(key);
    return found ? found : find_in_lead(key);
  }
  const Mapped* find_in_lead(const Key& key) const { return lead_ ? lead_->find_own(key) : nullptr; }
  const Mapped* find_own(const Key& key) const {
    if (own_.empty()) return nullptr;
    const auto found = own_.find(key);
    return found == own_.end() ? nullptr : &found->second;
  }
  const Mapped& set(const Key& key, Mapped mapped) { return own_[key] = mapped; }
  const HashMap<Key, Mapped>& own() const { return own_; }

  // Moves a helper's entries here. Those that are here already stay.
  void adopt(LayeredMap& helper) {
    for (const auto& entry : helper.own_) own_.insert(entry);
    helper.own_.clear();
  }

 private:
  HashMap<Key, Mapped> own_;
  const LayeredMap* lead_ = nullptr;
};

}  // namespace wcl::core
