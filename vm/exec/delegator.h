// Decides which of the driver's work goes to the helpers: the rounds of a loop, or the children of a block.
// Each worker has one. The lead's hands the work out, and a helper's does its share. Without helpers, it only
// walks a loop's rounds in order.
#pragma once

#include <cstdint>
#include <span>

#include "vm/exec/helpers.h"
#include "vm/structure/search.h"

namespace wcl::core {

class Gatherer;
class Walker;

class Delegator {
 public:
  Delegator(Heap& heap, MemberStack& members, Walker& walker, Gatherer& gatherer)
      : heap_(heap), members_(members), walker_(walker), gatherer_(gatherer) {}

  // Must be called before any work is shared.
  void connect(Finisher& finisher) { finisher_ = &finisher; }
  // From here on, they work ahead of this worker wherever that pays.
  void employ(Helpers& helpers) { helpers_ = &helpers; }

  // As `Finisher` describes it.
  Progress walk_rounds(Value rounds, const Body& body, Search& search, Member::How how);

  // For a pass that finishes so many members in order. Whenever it is due, call `share_blocks` with the rest.
  Pace pace_for_blocks(std::size_t count) const { return {helpers_, heap_, count, 1}; }
  // Marks the members that the helpers have finished.
  void share_blocks(std::span<Member> members);
  // Call it before the scope is walked. That walk evaluates `let`s and checks before any child is finished,
  // and where those query many children, the lead would do most of their work alone.
  void share_written_blocks(Scope& scope);

  void trim_helpers() {
    if (helpers_) helpers_->trim();
  }

 private:
  std::uint32_t share_rounds(Value rounds, const Body& body, std::uint32_t first, const Search& search);
  void finish_blocks_ahead(std::size_t first);

  Heap& heap_;
  MemberStack& members_;
  Walker& walker_;
  Gatherer& gatherer_;
  Finisher* finisher_ = nullptr;
  Helpers* helpers_ = nullptr;
};

}  // namespace wcl::core
