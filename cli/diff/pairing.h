// Which items of two lists stand for the same thing, under `--key`.
#pragma once

#include <optional>

#include "cli/diff/changes.h"

namespace wcl::cli {

// For each item on the right, the index of its partner on the left, or `core::kNone`. Items whose keys are
// equal pair in their order. Nothing if some item lacks a member of the key.
std::optional<core::Vector<std::uint32_t>> pair_by_key(core::Heap& heap, core::Value left, core::Value right,
                                                       const ItemKey& key);

// The items of a list that have not been taken yet, as a Fenwick tree, so that a list of any order takes
// logarithmic time for each item.
class RemainingItems {
 public:
  RemainingItems(core::Budget& budget, std::uint32_t size);

  // Takes the item out, and gives how many remain before it.
  std::uint32_t take(std::uint32_t index);

 private:
  core::Vector<std::uint32_t>
      taken_;  // Entry `i` counts the taken among the `i & -i` items that end at `i - 1`.
};

}  // namespace wcl::cli
