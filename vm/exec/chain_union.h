// The candidates of several lookups in one list, merged in order. It lives in a loop's registers, so it is
// plain data and has room for only a few chains.
#pragma once

#include <array>
#include <cstdint>

#include "ir/plan.h"
#include "vm/exec/key_index.h"

namespace wcl::core {

class ChainUnion {
 public:
  void clear() { index_count_ = count_ = 0; }
  // Adds the chains of a lookup, or of one for each element if its steps have an `Among`. False if the index
  // cannot serve it, or if there is no room for its chains.
  bool add(KeyIndex& index, std::span<const KernelStep> steps, std::span<const Value> inputs, Heap& heap);

  // The next candidate, or kNone.
  std::uint32_t pop();
  bool is_done() const { return count_ == 0; }
  // It changes whenever the version of one of its indexes does.
  std::uint32_t version() const;

 private:
  static constexpr std::size_t kMostChains = 18;

  bool add_chains(const KeyIndex::Chains& chains);

  std::array<KeyIndex*, ScanPlan::kMostAlternatives> indexes_;
  // For each chain that has candidates left: its place, and the number of its index.
  std::array<std::uint32_t, kMostChains> places_;
  std::array<std::uint8_t, kMostChains> owners_;
  std::uint8_t index_count_;
  std::uint8_t count_;
};

}  // namespace wcl::core
