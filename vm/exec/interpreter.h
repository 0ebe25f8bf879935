// The dispatch loop. It does the common instructions itself, and gives the rest to `Operations`. When an
// instruction needs a slot that is not ready, it runs that slot in a new frame, and then the instruction
// again.
#pragma once

#include <cstdint>

#include "runtime/memory/stack.h"
#include "stdlib/builtin.h"
#include "vm/store/slots.h"
#include "vm/store/step.h"

namespace wcl::core {

class InlineCaches;
class Memos;
class Observer;
class Operations;
class Profiler;
class Reporter;
class LoopScanner;
class Speculation;
class Store;

class Interpreter final : public Executor {
 public:
  Interpreter(Heap& heap, Scratch& scratch, Store& store, CallStack& stack, Reporter& reporter,
              InlineCaches& caches, Operations& operations, Speculation& speculation, LoopScanner& scanner,
              Memos& memos, Context& context)
      : heap_(heap),
        scratch_(scratch),
        store_(store),
        stack_(stack),
        reporter_(reporter),
        caches_(caches),
        operations_(operations),
        speculation_(speculation),
        scanner_(scanner),
        memos_(memos),
        context_(context) {}

  // A fault fails one slot and is reported. At a limit it throws `Stop`, and leaves the frames as they are.
  void execute() override;
  // Runs a thunk at the root whose result is not published: it lasts until the scratch memory is released.
  Step<Value> run_unpublished(Value& thunk);
  // Each holds until it is set to null, and at most one is set.
  void set_profiler(Profiler* profiler) { profiler_ = profiler; }
  void set_observer(Observer* observer) { observer_ = observer; }

 private:
  // There is a copy of the loop for each, so a plain run has no test for the others.
  enum class Mode : std::uint8_t { Plain, Profiled, Observed };
  template <Mode kMode>
  void interpret();
  Value keep_result(Value result, Frame& frame);

  Heap& heap_;
  Scratch& scratch_;
  Store& store_;
  CallStack& stack_;
  Reporter& reporter_;
  InlineCaches& caches_;
  Operations& operations_;
  Speculation& speculation_;
  LoopScanner& scanner_;
  Memos& memos_;
  Context& context_;
  const Builtin* builtins_ = all_builtins().data();
  Profiler* profiler_ = nullptr;
  Observer* observer_ = nullptr;
  const Value* unpublished_ = nullptr;  // The slot of that thunk.
  Stack<Value> operands_{&heap_.budget()};
};

}  // namespace wcl::core
