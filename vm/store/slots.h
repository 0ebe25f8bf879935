// Reads slots, and asks for those that have no value yet. A slot goes from a thunk or a template, by way of
// Tag::Running, to a value or Tag::Failed, and then never changes again.
#pragma once

#include <cassert>
#include <cstdint>

#include "vm/store/call_stack.h"
#include "vm/store/step.h"

namespace wcl::core {

class Instantiator;
class Reporter;

// What runs the code of slots. The interpreter supplies it.
class Executor {
 public:
  // Runs until the call stack has no frame, no need and no agenda.
  virtual void execute() = 0;

 protected:
  ~Executor() = default;
};

class Slots {
 public:
  Slots(Heap& heap, CallStack& stack, Reporter& reporter, Instantiator& instantiator)
      : heap_(heap), stack_(stack), reporter_(reporter), instantiator_(instantiator) {}
  // Must be called before any slot is read.
  void connect(Executor& executor) { executor_ = &executor; }

  const Territory& territory() const { return stack_.territory(); }

  Step<Value> read(Scope& scope, std::uint32_t item) {
    assert(item < scope.layout().size());
    Value& slot = scope.slots()[item];
    return is_filled(slot) ? slot : await({&slot, &scope, item});
  }
  // For a slot that is not ready. Within a frame this queues it; otherwise it evaluates it at once.
  Step<Value> await(const Need& need);

  // Works through the agenda, which is faster than reading its slots one at a time. No frame may be under
  // way.
  void evaluate(const Agenda& agenda) {
    assert(stack_.is_empty());
    stack_.agenda() = agenda;
    executor_->execute();
  }

 private:
  Heap& heap_;
  CallStack& stack_;
  Reporter& reporter_;
  Instantiator& instantiator_;
  Executor* executor_ = nullptr;
};

}  // namespace wcl::core
