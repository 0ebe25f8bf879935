// How a slot changes, in a way that several threads may watch.
//
// A slot that has no value yet may be claimed and filled by any worker at any time, so it must be looked at
// through these functions. Once a thread has seen that it is filled, it never changes, and that thread may
// read it like any other value.
#pragma once

#include <atomic>
#include <cassert>
#include <cstdint>

#include "runtime/value/value.h"

namespace wcl::core {

// The tag lies in a value's first word, so that word alone says what state a slot is in.
struct SlotWords {
  static std::atomic_ref<std::uint64_t> state(const Value& slot) {
    return std::atomic_ref(const_cast<Value&>(slot).meta_);
  }
  static std::uint64_t retagged(std::uint64_t state, Tag tag) { return Value(state, 0).retagged(tag).meta_; }
  static Value without_contents(std::uint64_t state) { return {state, 0}; }
  static void write(Value& slot, Value value) {
    slot.bits_ = value.bits_;
    state(slot).store(value.meta_, std::memory_order_release);
  }
};

// The slot's tag, flags and size, without what it points at.
inline Value state_of(const Value& slot) {
  return SlotWords::without_contents(SlotWords::state(slot).load(std::memory_order_acquire));
}
inline bool is_filled(const Value& slot) { return state_of(slot).is_ready(); }
// The slot's value, or only its state if it has none.
inline Value peek(const Value& slot) {
  const Value state = state_of(slot);
  return state.is_ready() ? slot : state;
}
// Whether that state is of a value in which no block lies, so that nothing is left to do for it.
inline bool is_plain_value(Value state) { return state.tag() < Tag::Block && !state.has(Value::kHoldsBlock); }
// Whether the slot holds a thunk or a template that no worker has begun.
inline bool is_unclaimed(const Value& slot) {
  const Tag tag = state_of(slot).tag();
  return tag == Tag::Thunk || tag == Tag::Template;
}

// Changes the tag and nothing else, so a claimed slot still points at its code. Only the worker that has
// claimed the slot, or one that runs alone, may call these two.
inline void set_tag(Value& slot, Tag tag) {
  const auto state = SlotWords::state(slot);
  state.store(SlotWords::retagged(state.load(std::memory_order_relaxed), tag), std::memory_order_release);
}
inline void fill(Value& slot, Value value) {
  assert(state_of(slot).is(Tag::Running));
  SlotWords::write(slot, value);
}

}  // namespace wcl::core
