// What differs between two values, as their JSON would show it. The order of a map's keys does not count.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "runtime/value/heap.h"
#include "runtime/value/path.h"

namespace wcl::cli {

struct Change {
  enum class Kind : std::uint8_t { Replace, Add, Remove, Move };
  // A key, or else an index.
  struct Step {
    std::optional<std::string_view> key;
    std::uint32_t index = 0;
  };

  Kind kind;
  std::span<const Step> path;
  // Each is marked sensitive if either side is at this path.
  core::Value before{};
  core::Value after{};
  std::uint32_t from = 0;  // Of a move: the item's index so far, in the same list.
};

// The members that together tell a list's items apart. Each is a path within an item.
using ItemKey = std::vector<std::vector<core::PathStep>>;

struct DiffOptions {
  // Two lists pair their items by the first key that all items of both have, and otherwise by index.
  std::span<const ItemKey> keys;
  // For a reader, changes come in the right side's order with removals last, a removal has its left index,
  // and there are no moves. In a patch, each index holds once the changes before it have been applied.
  bool is_patch = false;
};

// A sensitive value changes as a whole, so no change lies inside one. The values nest no deeper than a
// writer allows. Throws E057 at the heap's limits. Gives, for each of the keys, whether it paired any items.
std::vector<bool> find_changes(core::Heap& heap, core::Value left, core::Value right,
                               const DiffOptions& options, const std::function<void(const Change&)>& take);

}  // namespace wcl::cli
