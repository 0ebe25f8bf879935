// The result of work that may need a slot which has no value yet.
//
// Slots are lazy. Work that needs one asks for it and gives a pending step. The worker then fills the slot
// and runs the instruction again, so such work must be safe to repeat. With no frame under way, asking
// evaluates at once, and no step is pending. A failed step has been reported, and is only passed on.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <type_traits>

#include "runtime/value/value.h"

namespace wcl::core {

// A step that has no value. Of several outcomes, the greatest counts.
enum class [[nodiscard]] Progress : std::uint8_t { Ready, Failed, Pending };

// What a search gives when it finds nothing. It counts as ready.
inline constexpr Value kAbsent{Tag::Empty};
inline constexpr Value kFailed{Tag::Failed};

template <typename T>
class [[nodiscard]] Step {
 public:
  Step(T value) : value_(value) {}
  Step(Progress unready) : progress_(unready) { assert(unready != Progress::Ready); }

  bool is_ready() const { return progress_ == Progress::Ready; }
  Progress progress() const { return progress_; }
  const T& operator*() const {
    assert(is_ready());
    return value_;
  }
  T operator->() const
    requires std::is_pointer_v<T>
  {
    return **this;
  }
  T value_or(T otherwise) const { return is_ready() ? value_ : otherwise; }

 private:
  T value_{};
  Progress progress_ = Progress::Ready;
};

// A value has tags for the two other outcomes, so this step is no larger than the value.
template <>
class [[nodiscard]] Step<Value> {
 public:
  // Also takes what `encoded` gives.
  Step(Value value) : value_(value) {}
  Step(Progress unready) : value_(unready == Progress::Pending ? Tag::Pending : Tag::Failed) {
    assert(unready != Progress::Ready);
  }

  bool is_ready() const { return value_.is_ready(); }
  bool is_absent() const { return value_.is(Tag::Empty); }
  bool is(Tag tag) const { return value_.is(tag); }
  Progress progress() const {
    return is_ready() ? Progress::Ready : is(Tag::Pending) ? Progress::Pending : Progress::Failed;
  }
  Value operator*() const {
    assert(is_ready());
    return value_;
  }
  const Value* operator->() const {
    assert(is_ready());
    return &value_;
  }
  // The value or Tag::Failed, for a caller that knows that nothing can be pending.
  Value settled() const {
    assert(!is(Tag::Pending));
    return value_;
  }
  // The value, Tag::Pending or Tag::Failed, which is how builtins take and give a step.
  Value encoded() const { return value_; }

 private:
  Value value_;
};

inline void operator|=(Progress& all, Progress one) { all = std::max(all, one); }
template <typename T>
void operator|=(Progress& all, const Step<T>& one) {
  all |= one.progress();
}

// For a caller that has no frame under way, and goes on whether or not the work failed.
inline void expect_settled([[maybe_unused]] Progress progress) { assert(progress != Progress::Pending); }

}  // namespace wcl::core
