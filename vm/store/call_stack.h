// The slots that are being evaluated, and the calls within them. A slot holds Tag::Running exactly while it
// has a frame here. This stack takes the place of the C++ one, so no chain of dependencies can overflow that.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <utility>

#include "ir/body.h"
#include "ir/emit/bytecode.h"
#include "runtime/memory/stack.h"
#include "vm/store/scratch.h"
#include "vm/store/territory.h"

namespace wcl::core {

// A slot that an instruction waits for. With no item it is a decorator's argument, which runs in `scope`.
struct Need {
  Value* slot;
  Scope* scope;
  std::uint32_t item;
};

// A thunk that fills a slot, or with no slot a call of a lambda.
struct Frame {
  const Chunk* chunk;
  const Chunk* site;  // It has the places. Unless the code is shared, it is `chunk`.
  const Word* pc;
  Scope* scope;  // The scope that its code runs in.
  Need target;
  const Function* function;  // For a call: the closure, which holds the captured values.
  Scratch::Mark mark;        // For a thunk: the scratch memory when it began.
  std::uint32_t base;        // Its first register.
  std::uint32_t needs;       // The needs from this one on are its own.
  std::uint32_t calls;       // How many calls lie between it and its thunk.
};

class CallStack {
 public:
  // While one of these lives, a slot whose code has not run is pending without being asked for.
  class Speculating {
   public:
    explicit Speculating(CallStack& stack)
        : flag_(stack.is_speculating_), before_(std::exchange(flag_, true)) {}
    Speculating(const Speculating&) = delete;
    Speculating& operator=(const Speculating&) = delete;
    ~Speculating() { flag_ = before_; }

   private:
    bool& flag_;
    bool before_;
  };

  CallStack(Heap& heap, Scratch& scratch, const Territory& territory)
      : heap_(heap), scratch_(scratch), territory_(territory) {}

  const Territory& territory() const { return territory_; }

  bool is_empty() const { return frames_.empty(); }
  bool is_speculating() const { return is_speculating_; }
  Frame& top() const { return frames_.back(); }
  std::span<const Frame> frames() const { return {frames_.data(), frames_.size()}; }
  // The result is valid until the next frame is pushed.
  Value* registers_of(const Frame& frame) const { return registers_.data() + frame.base; }
  // The slots that instructions have asked for, and that have no frame yet.
  Stack<Need>& needs() { return needs_; }

  // Claims the slot, and starts the thunk or the header that it holds.
  void push_thunk(Value* slot, Scope* holder, std::uint32_t item);
  void push_call(const Lambda& lambda, const Function* function, Scope* scope,
                 std::span<const Value> arguments);
  void pop() { frames_.pop_back(); }
  // Ends the innermost thunk and its calls, and leaves Tag::Failed in its slot.
  void fail_thunk();
  // Ends every thunk, and leaves its slot as it was before it began.
  void abandon();

  // The place of the instruction that is running, or with no frame the one that was last set.
  Loc current_loc() const;
  void set_idle_loc(Loc loc) { idle_loc_.store(loc, std::memory_order_relaxed); }
  // Another thread may call this.
  Loc idle_loc() const { return idle_loc_.load(std::memory_order_relaxed); }

 private:
  Heap& heap_;
  Scratch& scratch_;
  const Territory& territory_;
  Stack<Frame> frames_{&heap_.budget()};
  Stack<Value> registers_{&heap_.budget()};
  Stack<Need> needs_{&heap_.budget()};
  std::atomic<Loc> idle_loc_ = Loc::None;
  bool is_speculating_ = false;
};

}  // namespace wcl::core
