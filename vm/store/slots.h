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
  // Runs until the call stack has no frame and no need.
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

  // With no frame under way, these two evaluate several thunks, which is faster than reading one at a time.
  // The last that is queued runs first.
  void queue(Scope& scope, std::uint32_t item) {
    stack_.needs().push_back({scope.slots() + item, &scope, item});
  }
  void evaluate_queued() {
    assert(stack_.is_empty());
    heap_.tick(stack_.needs().size());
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
