// What `explain` and `inspect` may ask of a run that has ended without errors. It changes no slot that has a
// value. To learn what a value read, it runs that value's code again into a slot of its own, with the tracer
// on.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "runtime/value/path.h"
#include "vm/exec/worker.h"
#include "vm/store/member.h"
#include "vm/store/store.h"
#include "vm/store/view.h"

namespace wcl::core {

class Probe {
 public:
  explicit Probe(Worker& worker) : worker_(worker), started_(worker.scratch.heap().work()) {}

  const Image& image() const { return worker_.image; }
  const Store& store() const { return worker_.store; }
  Budget& budget() const { return worker_.store.heap().budget(); }
  // Charges work to the clock.
  void tick(std::uint64_t work) const { worker_.scratch.heap().tick(work); }

  // Each of these gives absent if there is no such value, and Tag::Failed if it cannot be evaluated.
  Value value_of(const Member& member) const;
  Value step_into(Value object, const PathStep& step, const View& view) const;
  Value grouped(Value kind, const View& view) const;
  // The block's body as it is printed.
  Fields body_of(Block& block) const;
  bool is_in_effect(Scope& scope, std::uint32_t item) const;

  // The definition that holds, or the default.
  std::optional<Member> member_named(Block& block, const Name* name) const;
  // The top-level variable that the view sees, and its value.
  std::optional<std::pair<Member, Value>> variable_named(const Name* name, const View& view) const;
  // Every definition of the name in the block, and the directives that bear on it, in order.
  std::vector<Member> definitions_of(Block& block, const Name* name) const;
  // The field that supplies a default.
  const Field& field_of(const Member& member) const;
  // What the thunk reads when it runs in `scope`, in order and with repeats. After very much tracing, what an
  // index or a remembered total answers is listed only for the first thunk that needs it, so that tracing
  // stays linear.
  Vector<Member> reads_of(Value thunk, Scope* scope) const;
  // The same into `reads`, while an observer, if there is one, sees each instruction.
  void trace(Value thunk, Scope* scope, Vector<Member>& reads, Observer* observer) const;
  Heap& scratch_heap() const { return worker_.scratch.heap(); }
  CallStack& stack() const { return worker_.stack; }

 private:
  Worker& worker_;
  std::uint64_t started_;  // The work that was done before.
};

}  // namespace wcl::core
