// A hash index on a list, for one search kernel. It gives the candidates of a lookup: a superset, in order,
// of the items that can pass the loop's condition or fail in it. It holds hashes and positions, and no
// values.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "runtime/memory/hash_map.h"
#include "runtime/memory/stack.h"
#include "stdlib/indexes.h"
#include "vm/exec/batch.h"
#include "vm/store/scratch.h"

namespace wcl::core {

// An item is filed under the hash of its keys. One that became unsure on the way is filed under the keys
// that it had by then, so a lookup follows one chain for each prefix of its keys.
//
// Chains are linked lists, so that they can grow with their list. Long ones would then cost a cache miss for
// each item, so those are packed side by side instead, until the list grows.
class KeyIndex final : private KeyObserver {
 public:
  // Where a lookup is in each of its chains: at a position, or if they are packed at an index into `packed_`.
  struct Chains {
    std::array<std::uint32_t, Kernel::kMostKeys + 1> next;
    std::uint32_t last;  // Of the first chain, which is that of all the keys. Knowing it saves a cache miss.
  };

  // `parameters` are the identities of the inputs that the steps compute with.
  KeyIndex(std::span<const KernelStep> steps, std::string_view parameters, Budget& budget);

  bool is_for(std::span<const KernelStep> steps, std::string_view parameters) const;
  // How many of the list's first items it knows.
  std::uint32_t size() const { return size_; }
  // Whether no lookup in a list of that size would change it, so that threads may share it.
  bool is_complete_for(std::uint32_t size) const;
  // It changes whenever the chains of earlier lookups become useless.
  std::uint32_t version() const { return version_; }

  // Takes in the items that it does not know yet. If unsure items have cost many lookups their time, it
  // starts anew, since the slots that they waited for may have their values by now.
  void update(Value list, std::span<const Value> inputs, Batch& batch, Scratch& scratch);
  // False if the index cannot tell that the tests on the way would not fail. `element` is the key for an
  // `Among` step.
  bool open(std::span<const Value> inputs, Heap& heap, Chains& chains, Value element = {}) const;
  // Whether the lookup is known to have no candidate left.
  bool is_done(const Chains& chains) const { return !has_unsure_ && chains.next[0] == kNone; }
  // Whether the lookup has at most one candidate left.
  bool is_nearly_done(const Chains& chains) const {
    return !has_unsure_ && packed_.empty() && chains.next[0] >= chains.last;
  }
  // The next candidate, or kNone.
  std::uint32_t pop(Chains& chains) {
    if (!packed_.empty()) return pop_packed(chains);
    std::uint32_t* least = chains.next.data();
    for (std::size_t i = 1; has_unsure_ && i < chains.next.size(); ++i)
      least = chains.next[i] < *least ? &chains.next[i] : least;
    if (*least == kNone) return kNone;
    if (has_unsure_) ++popped_;
    return std::exchange(*least, *least == chains.last ? kNone : next_[*least]);
  }
  // These two follow one of `Chains::next` by itself: the candidate at that place or kNone, and the next
  // place.
  std::uint32_t candidate_at(std::uint32_t place) const { return packed_.empty() ? place : packed_[place]; }
  std::uint32_t place_after(std::uint32_t place) {
    if (has_unsure_) ++popped_;
    return packed_.empty() ? next_[place] : place + 1;
  }

 private:
  struct Chain {
    std::uint32_t first;
    std::uint32_t last;
  };
  // A bit for each kind of value that a guard has met.
  using Kinds = std::uint8_t;

  void see_key(Lanes<std::int64_t> hashes, LaneSet lanes) override;
  void see_guard(std::size_t step, const LaneVector& values, LaneSet lanes) override;
  std::uint32_t pop_packed(Chains& chains) {
    std::uint32_t* least = chains.next.data();
    for (std::size_t i = 1; has_unsure_ && i < chains.next.size(); ++i)
      least = packed_[chains.next[i]] < packed_[*least] ? &chains.next[i] : least;
    if (packed_[*least] == kNone) return kNone;
    if (has_unsure_) ++popped_;
    return packed_[(*least)++];
  }
  void clear();
  // The next three are the steps of an update. In between, `next_` holds the number of each new item's chain.
  void number_chains(Value list, std::span<const Value> inputs, Batch& batch, Scratch& scratch);
  void link_chains();
  void pack_chains();

  Budget* budget_;
  std::vector<KernelStep> steps_;
  std::string parameters_;
  std::vector<Kinds> guarded_;  // For each step.
  // The keys are hashes already.
  struct LowBits {
    std::size_t operator()(std::uint64_t hash) const { return static_cast<std::size_t>(hash); }
  };
  HashMap<std::uint64_t, Chain, LowBits> chains_;
  Stack<std::uint32_t> next_;        // For each item, the next one in its chain.
  std::uint64_t* hashes_ = nullptr;  // Of the batch's lanes, while it is being updated.
  Stack<std::uint32_t> packed_;      // In place of `next_`: kNone, and then each chain followed by kNone.
  std::uint32_t size_ = 0;
  std::uint64_t popped_ = 0;
  std::uint32_t version_ = 0;
  bool has_unsure_ = false;
  bool is_updating_ = false;  // It stays set if a limit interrupts the update.
};

// The indexes of one list. They live as long as it does.
class KeyIndexes final : public Indexes::Attachment {
 public:
  // Null while scanning is cheaper: an index is made once the list has been searched a few times in that way.
  KeyIndex* find(std::span<const KernelStep> steps, std::string_view parameters, std::uint32_t size,
                 Budget& budget);
  // Null unless there is one already.
  KeyIndex* find(std::span<const KernelStep> steps, std::string_view parameters) const;

 private:
  struct Scans {
    std::uint32_t hash = 0;
    std::uint32_t count = 0;
  };

  std::vector<std::unique_ptr<KeyIndex>> indexes_;
  std::array<Scans, 32> scans_{};
};

// The items of a list or table from `first` on, for a batch that ends with their page.
LaneVector items_from(Value sequence, std::uint32_t first);
inline std::uint32_t batch_size_at(std::uint32_t first, std::uint32_t size) {
  return std::min(size - first, kLanes - first % kLanes);
}

}  // namespace wcl::core
