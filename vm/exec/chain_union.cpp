#include "vm/exec/chain_union.h"

#include <algorithm>
#include <cassert>

namespace wcl::core {

bool ChainUnion::add(KeyIndex& index, std::span<const KernelStep> steps, std::span<const Value> inputs,
                     Heap& heap) {
  // Looking a key up costs about as much as scanning this many items.
  constexpr std::uint32_t kItemsForAKey = 8;
  assert(index_count_ < indexes_.size());
  indexes_[index_count_++] = &index;
  const auto add_lookup = [&](Value element) {
    KeyIndex::Chains chains{};
    return index.open(inputs, heap, chains, element) && add_chains(chains);
  };
  const auto among = std::ranges::find(steps, KernelOp::Among, &KernelStep::kind);
  if (among == steps.end()) return add_lookup({});
  const Value list = inputs[among->immediate];
  // With no element, the items that would fail on the way must still be found.
  return (list.is(Tag::List) || list.is(Tag::Set)) && list.size() <= index.size() / kItemsForAKey &&
         (list.size() == 0 ? add_lookup({}) : std::ranges::all_of(list.items(), add_lookup));
}

bool ChainUnion::add_chains(const KeyIndex::Chains& chains) {
  const auto owner = static_cast<std::uint8_t>(index_count_ - 1);
  for (const std::uint32_t place : chains.next) {
    bool is_needed = indexes_[owner]->candidate_at(place) != kNone;
    for (std::size_t i = 0; i < count_ && is_needed; ++i)
      is_needed = places_[i] != place || owners_[i] != owner;
    if (!is_needed) continue;
    if (count_ == kMostChains) return false;
    places_[count_] = place;
    owners_[count_++] = owner;
  }
  return true;
}

std::uint32_t ChainUnion::pop() {
  const auto candidate_of = [&](std::size_t i) { return indexes_[owners_[i]]->candidate_at(places_[i]); };
  std::uint32_t least = kNone;
  for (std::size_t i = 0; i < count_; ++i) least = std::min(least, candidate_of(i));
  for (std::size_t i = count_; i-- > 0;) {
    if (candidate_of(i) != least) continue;
    places_[i] = indexes_[owners_[i]]->place_after(places_[i]);
    if (candidate_of(i) != kNone) continue;
    places_[i] = places_[--count_];
    owners_[i] = owners_[count_];
  }
  return least;
}

std::uint32_t ChainUnion::version() const {
  std::uint32_t sum = 0;
  for (const KeyIndex* index : std::span(indexes_).first(index_count_)) sum += index->version();
  return sum;
}

}  // namespace wcl::core
