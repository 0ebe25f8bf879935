// What a worker may do while others run beside it.
//
// A run has one lead, which goes through the document in order and may do anything. Now and then it stands
// still while helpers finish blocks or loop rounds ahead of it. Each helper works on one such unit at a time:
// - It may claim and fill any slot of the document.
// - It may join, seal or finish only the blocks that lie in its unit.
// - It may search an open block outside its unit only if that block is settled.
// - It may not report anything, read a file or compile.
// For all else it throws `HandBack`, and the lead does that unit when it gets there.
#pragma once

#include "vm/store/scopes.h"
#include "vm/store/slot_state.h"

namespace wcl::core {

class Territory {
 public:
  bool is_helper() const { return unit_ != nullptr; }
  // Makes the worker a helper, whose unit is that round or the scope of that whole block.
  void assign(const Scope& unit) { unit_ = &unit; }

  // These three throw `HandBack` unless the worker may go on.
  void require_lead() const {
    if (is_helper()) [[unlikely]]
      hand_back();
  }
  void require_own(const Scope& scope) const {
    if (is_helper() && &scope != unit_ && !holds(scope)) hand_back();
  }
  void require_searchable(Block& block) const {
    if (is_helper() && is_open(block.scope) && !merged_of(block).is_settled()) require_own(block.scope);
  }

  // Makes an unclaimed slot Tag::Running, and gives what it held. Throws `HandBack` if another helper was
  // first.
  Value claim(Value& slot) const {
    if (is_helper()) return claim_among_helpers(slot);
    const Value code = slot;
    assert(is_unclaimed(code));
    slot = code.retagged(Tag::Running);
    return code;
  }

 private:
  [[noreturn]] static void hand_back();
  static Value claim_among_helpers(Value& slot);
  bool holds(const Scope& scope) const;

  const Scope* unit_ = nullptr;
};

}  // namespace wcl::core
