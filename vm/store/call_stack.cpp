#include "vm/store/call_stack.h"

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <cassert>
#include <memory>

#include "runtime/fault/fault.h"
#include "vm/store/step.h"

namespace wcl::core {

namespace {

constexpr Chunk kNoCode{};

}  // namespace

CallStack::CallStack(Heap& heap, Scratch& scratch, const Territory& territory)
    : heap_(heap),
      scratch_(scratch),
      territory_(territory),
      floor_(new(first_frames_) Frame{}),
      top_(floor_),
      last_frame_(floor_ + kFirstFrames - 1),
      registers_end_(reinterpret_cast<Value*>(first_registers_) + kFirstRegisters) {
  floor_->chunk = floor_->site = &kNoCode;
  floor_->registers = reinterpret_cast<Value*>(first_registers_);
}

CallStack::~CallStack() {
  release(floor_->registers, static_cast<std::size_t>(registers_end_ - floor_->registers));
  release(floor_, static_cast<std::size_t>(last_frame_ + 1 - floor_));
}

template <typename T>
void CallStack::release(T* memory, std::size_t room) {
  const void* const address = memory;
  if (address != first_frames_ && address != first_registers_)
    heap_.budget().deallocate(memory, room * sizeof(T));
}

template <typename T>
T* CallStack::move_to_larger(T* old, std::size_t used, std::size_t room, std::size_t new_room) {
  heap_.budget().require(new_room, sizeof(T));
  T* const moved = static_cast<T*>(heap_.budget().allocate(new_room * sizeof(T)));
  std::uninitialized_copy_n(old, used, moved);
  release(old, room);
  return moved;
}

void CallStack::make_room(const Chunk& chunk) {
  if (top_ == last_frame_) {
    const auto count = static_cast<std::size_t>(top_ + 1 - floor_);
    floor_ = move_to_larger(floor_, count, count, 2 * count);
    top_ = floor_ + count - 1;
    last_frame_ = floor_ + 2 * count - 1;
  }
  const auto used = static_cast<std::size_t>(free_registers() - floor_->registers);
  const auto room = static_cast<std::size_t>(registers_end_ - floor_->registers);
  if (chunk.registers <= room - used) return;
  const std::size_t new_room = std::max(2 * room, used + chunk.registers);
  Value* registers = move_to_larger(floor_->registers, used, room, new_room);
  registers_end_ = registers + new_room;
  for (Frame& frame : std::span(floor_, top_ + 1)) {
    frame.registers = registers;
    registers += frame.chunk->registers;
  }
}

void CallStack::make_room_for_thunk(const Chunk& chunk, Value& slot, Tag tag) {
  absl::Cleanup undo = [&] { set_tag(slot, tag); };
  make_room(chunk);
  std::move(undo).Cancel();
}

void CallStack::push_call(const Lambda& lambda, const Function* function, Scope* scope,
                          std::span<const Value> arguments) {
  static_assert(kMaxCallDepth <= UINT16_MAX);
  if (top_->calls >= kMaxCallDepth) fail(Code::E057, "calls nest more than {} deep", kMaxCallDepth);
  heap_.tick();
  const Chunk* chunk = lambda.code;
  if (!has_room_for(*chunk)) make_room(*chunk);
  Value* const registers = free_registers();
  const auto calls = static_cast<std::uint16_t>(top_->calls + 1);
  std::ranges::copy(arguments, registers);
  new (++top_) Frame{chunk,    chunk,     chunk->code(),
                     scope,    registers, {},
                     function, {},        static_cast<std::uint32_t>(needs_.size()),
                     calls,    false};
}

void CallStack::fail_thunk() {
  while (!top_->target.slot) pop();
  fill(*top_->target.slot, kFailed);
  needs_.truncate(top_->needs);
  scratch_.release(top_->mark);
  pop();
}

void CallStack::fail_all() {
  while (!is_empty()) fail_thunk();
  needs_.clear();
  agenda_ = {};
}

void CallStack::abandon() {
  for (; !is_empty(); pop()) {
    Value* const slot = top_->target.slot;
    if (!slot) continue;
    // A header's slot points at its template, and any other at its code.
    set_tag(*slot, slot->pointer<Chunk>() == top_->site ? Tag::Thunk : Tag::Template);
    scratch_.release(top_->mark);
  }
  needs_.clear();
  agenda_ = {};
}

Loc CallStack::current_loc() const {
  if (is_empty()) return idle_loc();
  const Frame& frame = top();
  return info_of(op_of(frame.pc)).has(trait::kFails) ? frame.site->place(frame.pc[1]) : frame.site->loc;
}

}  // namespace wcl::core
