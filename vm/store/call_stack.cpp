#include "vm/store/call_stack.h"

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <cassert>

#include "runtime/fault/fault.h"
#include "vm/store/step.h"

namespace wcl::core {

void CallStack::push_thunk(Value* slot, Scope* holder, std::uint32_t item) {
  const Value code = territory_.claim(*slot);
  absl::Cleanup undo = [&] { set_tag(*slot, code.tag()); };
  Scope* scope = holder;
  const Chunk* site =
      code.is(Tag::Thunk) ? code.pointer<const Chunk>() : code.pointer<const Body>()->header->code;
  const Chunk* chunk = &site->shared();
  for (std::uint32_t hops = code.size(); hops > 0; --hops) scope = scope->up;
  const std::uint32_t base = frames_.empty() ? 0 : frames_.back().base + frames_.back().chunk->registers;
  registers_.extend_to(base + chunk->registers);
  if (site != chunk) {
    Value* literal = registers_.data() + base;
    for (const Value own : site->literals()) *literal++ = own;
  }
  frames_.push_back({chunk,
                     site,
                     chunk->code(),
                     scope,
                     {slot, holder, item},
                     nullptr,
                     scratch_.mark(),
                     base,
                     static_cast<std::uint32_t>(needs_.size()),
                     0});
  std::move(undo).Cancel();
}

void CallStack::push_call(const Lambda& lambda, const Function* function, Scope* scope,
                          std::span<const Value> arguments) {
  const Frame& caller = frames_.back();
  if (caller.calls >= kMaxCallDepth) fail(Code::E057, "calls nest more than {} deep", kMaxCallDepth);
  heap_.tick();
  const Chunk* chunk = lambda.code;
  const std::uint32_t base = caller.base + caller.chunk->registers;
  registers_.extend_to(base + chunk->registers);
  std::ranges::copy(arguments, registers_.begin() + base);
  frames_.push_back({chunk,
                     chunk,
                     chunk->code(),
                     scope,
                     {},
                     function,
                     {},
                     base,
                     static_cast<std::uint32_t>(needs_.size()),
                     caller.calls + 1});
}

void CallStack::fail_thunk() {
  while (!frames_.back().target.slot) frames_.pop_back();
  const Frame& frame = frames_.back();
  fill(*frame.target.slot, kFailed);
  needs_.truncate(frame.needs);
  scratch_.release(frame.mark);
  frames_.pop_back();
}

void CallStack::abandon() {
  for (; !frames_.empty(); frames_.pop_back()) {
    const Frame& frame = frames_.back();
    if (!frame.target.slot) continue;
    // A header's slot points at its template, and any other at its code.
    set_tag(*frame.target.slot,
            frame.target.slot->pointer<Chunk>() == frame.site ? Tag::Thunk : Tag::Template);
    scratch_.release(frame.mark);
  }
  needs_.clear();
}

Loc CallStack::current_loc() const {
  if (frames_.empty()) return idle_loc();
  const Frame& frame = frames_.back();
  return info_of(op_of(frame.pc)).has(trait::kFails) ? frame.site->place(frame.pc[1]) : frame.site->loc;
}

}  // namespace wcl::core
