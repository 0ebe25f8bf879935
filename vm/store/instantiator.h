// Makes the scopes of a run from the program's templates, and counts loop rounds and macro calls against
// their limit. A new scope is a copy of its template's slots, so nothing is evaluated here.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <utility>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "vm/store/layered_map.h"
#include "vm/store/member.h"
#include "vm/store/scopes.h"
#include "vm/store/scratch.h"
#include "vm/store/view.h"

namespace wcl::core {

class CallStack;
class Reporter;
class Store;

class Instantiator {
 public:
  Instantiator(const Image& image, Scratch& scratch, Store& store, const CallStack& stack, Reporter& reporter)
      : image_(image),
        scratch_(scratch),
        heap_(scratch.heap()),
        store_(store),
        stack_(stack),
        reporter_(reporter) {}

  void make_root();
  // A helper counts on from the lead's count, and finds the scopes that the lead has made.
  void follow(const Instantiator& lead);
  // Takes over what the helper has made and counted since. Throws `Stop` if the count is past its limit.
  void adopt(Instantiator& helper);

  // Fills a slot that holds a template, and gives its value. Absent if that takes code: a loop's list, or a
  // computed ID.
  Value instantiate(Scope& scope, std::uint32_t item);
  // These two make the block or the rounds of the item whose header `view` stands in.
  Value block_with_id(Value id, bool is_unquoted, const View& view);
  Value rounds(Value list, const View& view);
  // One use of a macro.
  Scope& expand(const Body& macro, std::span<const Argument> arguments, Scope& up, std::uint32_t item,
                Loc loc);

  // The one scope of the `update` at that item of `layer`, for a child or for a table that it selects.
  Scope& child_update(Scope& layer, std::uint32_t update, Block& child);
  Scope& table_update(Scope& layer, std::uint32_t update, const Member& table);
  // No slot leads to those scopes, so `each_scope` misses them.
  void each_update(const std::function<void(Scope&)>& see) const;

  // Gives the count of rounds and calls so far, and sets it.
  std::uint64_t exchange_iterations(std::uint64_t count) { return std::exchange(iterations_, count); }

 private:
  static constexpr std::size_t kFirstPruning = 1024;

  static Scope& place_scope(void* memory, const Body& body, Scope* up, std::uint32_t item);
  Scope& new_scope(const Body& body, Scope* up, std::uint32_t item);
  Scope& new_update(Scope& layer, std::uint32_t update, Block& changed);
  Value new_block(const Body& body, Scope& up, std::uint32_t item, std::string_view id);
  Value publish(Value value);
  Value make_instance(Scope& scope, std::uint32_t item, Value from);
  void forget_settled();
  MergedBlock& merged_for(Block& fragment);
  void count_iterations(std::uint64_t count, Loc loc);

  const Image& image_;
  Scratch& scratch_;
  Heap& heap_;
  Store& store_;
  const CallStack& stack_;
  Reporter& reporter_;
  std::uint64_t iterations_ = 0;
  std::uint64_t lead_iterations_ = 0;  // The part of those that a helper has not counted itself.
  const Instantiator* lead_ = nullptr;
  HashTable<MergedBlock*> merged_{&heap_.budget()};  // By the parent, kind and ID of their blocks.
  std::size_t prune_at_ = kFirstPruning;             // The size of that table at which to forget some.
  // By the slot of the `update`, and what it changes.
  LayeredMap<std::pair<const Value*, const Block*>, Scope*> child_updates_{heap_.budget()};
  LayeredMap<std::pair<const Value*, const Name*>, Scope*> table_updates_{heap_.budget()};
};

}  // namespace wcl::core
