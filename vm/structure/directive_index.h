// Finds the directives and selections that can bear on a child with a given ID, so that a macro may name
// thousands of children without each search reading them all. Short lists get no index.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "runtime/memory/hash_map.h"
#include "vm/store/member.h"

namespace wcl::core {

class Store;

// Numbers in rising order: all of those below a count, or only the ones that are listed.
class Candidates {
 public:
  explicit Candidates(std::size_t count) : count_(count) {}
  explicit Candidates(std::vector<std::uint32_t> listed)
      : listed_(std::move(listed)), count_(listed_.size()) {}

  std::size_t size() const { return count_; }
  std::uint32_t operator[](std::size_t index) const {
    return listed_.empty() ? static_cast<std::uint32_t>(index) : listed_[index];
  }

 private:
  std::vector<std::uint32_t> listed_;
  std::size_t count_;
};

class DirectiveIndex {
 public:
  // A list of at most this many is read whole.
  static constexpr std::size_t kShortList = 16;

  DirectiveIndex(Heap& heap, Store& store) : heap_(heap), store_(store) {}

  static bool names_a_child(const Selection& selection) {
    return selection.name && selection.by == Selection::By::Id;
  }

  // The items of a layer. It may leave out those that are no directive, or that name only children whose ID
  // and kind both differ from `word`, which may be empty.
  Candidates items_for(const Body& layer, std::string_view word) {
    return layer.layout->size() <= kShortList ? Candidates(layer.layout->size()) : find_items(layer, word);
  }
  // The selections of a directive. It may leave out those that name a child which is not among the members.
  Candidates selections_for(const Detail& directive, std::span<const Member> members) {
    const std::size_t count = directive.selections.size();
    return count <= std::max(kShortList, members.size()) ? Candidates(count)
                                                         : find_selections(directive, members);
  }

 private:
  // The ID is empty for what may bear on any member.
  struct Entry {
    std::string_view id;
    std::uint32_t number;

    auto operator<=>(const Entry&) const = default;
  };

  Candidates find_items(const Body& layer, std::string_view word);
  Candidates find_selections(const Detail& directive, std::span<const Member> members);
  std::span<const Entry> keep_sorted(Vector<Entry>& entries);
  Candidates find(std::span<const Entry> entries, std::span<const std::string_view> ids);

  Heap& heap_;
  Store& store_;
  HashMap<const Body*, std::span<const Entry>> items_{&heap_.budget()};
  HashMap<const Detail*, std::span<const Entry>> selections_{&heap_.budget()};
};

}  // namespace wcl::core
