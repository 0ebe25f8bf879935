// The slots that are being evaluated, and the calls within them. A slot holds Tag::Running exactly while it
// has a frame here. This stack takes the place of the C++ one, so no chain of dependencies can overflow that.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <new>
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
  Value* registers;
  Need target;
  const Function* function;  // For a call: the closure, which holds the captured values.
  Scratch::Mark mark;        // For a thunk: the scratch memory when it began.
  std::uint32_t needs;       // The needs from this one on are its own.
  std::uint16_t calls;       // How many calls lie between it and its thunk.
  // It is a thunk, and no frame below it has allocated anything. So pinning its result keeps no garbage of
  // theirs.
  bool is_first_to_allocate;
};

// Slots of one scope that are evaluated one after the other, whenever no frame is under way. That ends at the
// first slot which holds neither a thunk nor a value without blocks.
struct Agenda {
  Scope* scope = nullptr;
  std::uint32_t next = 0;
  std::uint32_t end = 0;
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

  CallStack(Heap& heap, Scratch& scratch, const Territory& territory);
  CallStack(const CallStack&) = delete;
  CallStack& operator=(const CallStack&) = delete;
  ~CallStack();

  const Territory& territory() const { return territory_; }

  bool is_empty() const { return top_ == floor_; }
  bool is_speculating() const { return is_speculating_; }
  // Pushing may move the frames and their registers. With no frame, `top` has no code and owns every need.
  Frame& top() const { return *top_; }
  std::span<const Frame> frames() const { return {floor_ + 1, top_ + 1}; }
  // The slots that have been asked for, and that have no frame yet. The last is begun first.
  Stack<Need>& needs() { return needs_; }
  Agenda& agenda() { return agenda_; }

  // Claims the slot, and starts the thunk or the header that it holds.
  [[gnu::always_inline]] Frame& push_thunk(Value* slot, Scope* holder, std::uint32_t item) {
    const Value code = territory_.claim(*slot);
    const Chunk* site =
        code.is(Tag::Thunk) ? code.pointer<const Chunk>() : code.pointer<const Body>()->header->code;
    const Chunk* chunk = &site->shared();
    if (!has_room_for(*chunk)) [[unlikely]]
      make_room_for_thunk(*chunk, *slot, code.tag());
    Scope* scope = holder;
    for (std::uint32_t hops = code.size(); hops > 0; --hops) scope = scope->up;
    const Scratch::Mark mark = scratch_.mark();
    const bool is_first = is_empty() || (top_->is_first_to_allocate && top_->mark.top == mark.top);
    Value* const registers = free_registers();
    Frame& frame = *new (++top_) Frame{chunk,   site,      chunk->code(),
                                       scope,   registers, {slot, holder, item},
                                       nullptr, mark,      static_cast<std::uint32_t>(needs_.size()),
                                       0,       is_first};
    if (site != chunk) {
      Value* literal = registers;
      for (const Value own : site->literals()) *literal++ = own;
    }
    return frame;
  }
  void push_call(const Lambda& lambda, const Function* function, Scope* scope,
                 std::span<const Value> arguments);
  // Gives the frame that is then on top.
  Frame& pop() {
    assert(!is_empty());
    return *--top_;
  }
  // Ends the innermost thunk and its calls, and leaves Tag::Failed in its slot.
  void fail_thunk();
  // Fails every thunk, and forgets every need and the agenda.
  void fail_all();
  // Ends every thunk, and leaves its slot as it was before it began.
  void abandon();

  // The place of the instruction that is running, or with no frame the one that was last set.
  Loc current_loc() const;
  void set_idle_loc(Loc loc) { idle_loc_.store(loc, std::memory_order_relaxed); }
  // Another thread may call this.
  Loc idle_loc() const { return idle_loc_.load(std::memory_order_relaxed); }

 private:
  // Most runs need no more than these, and so allocate none.
  static constexpr std::size_t kFirstFrames = 16;
  static constexpr std::size_t kFirstRegisters = 128;

  Value* free_registers() const { return top_->registers + top_->chunk->registers; }
  bool has_room_for(const Chunk& chunk) const {
    return top_ != last_frame_ &&
           chunk.registers <= static_cast<std::size_t>(registers_end_ - free_registers());
  }
  void make_room(const Chunk& chunk);
  // If that fails, the slot gets its tag back.
  void make_room_for_thunk(const Chunk& chunk, Value& slot, Tag tag);
  template <typename T>
  T* move_to_larger(T* old, std::size_t used, std::size_t room, std::size_t new_room);
  template <typename T>
  void release(T* memory, std::size_t room);

  Heap& heap_;
  Scratch& scratch_;
  const Territory& territory_;
  Frame* floor_;  // It stands below the first frame, and holds the first register.
  Frame* top_;
  Frame* last_frame_;
  Value* registers_end_;
  Stack<Need> needs_{&heap_.budget()};
  Agenda agenda_;
  std::atomic<Loc> idle_loc_ = Loc::None;
  bool is_speculating_ = false;
  alignas(Frame) std::byte first_frames_[kFirstFrames * sizeof(Frame)];
  alignas(Value) std::byte first_registers_[kFirstRegisters * sizeof(Value)];
};

}  // namespace wcl::core
