// One member of each element of a list.
#pragma once

#include "runtime/value/prefetch.h"
#include "stdlib/builtin.h"

namespace wcl::core {

class Members {
 public:
  Members(Context& context, Value sequence, std::string_view key)
      : heap_(context.heap),
        services_(context.services),
        elements_(sequence),
        list_(sequence.is(Tag::List) ? sequence.items() : std::span<const Value>()),
        key_(key) {}

  // Tag::Empty if the element lacks the member. A block's may be Tag::Pending or Tag::Failed.
  Value operator[](std::uint32_t index) {
    prefetch_members(list_, index);
    const Value element = elements_[index];
    if (element.is(Tag::Block)) return services_->member(element, key_).without(Value::kSensitive);
    if (!element.is_map()) return Value(Tag::Empty);
    const Fields fields(element);
    if (&fields.shape() != shape_) {
      shape_ = &fields.shape();
      heap_.tick_bytes(key_.size());
      column_ = shape_->find(key_);
    }
    return column_ < fields.size() ? fields.value(column_) : Value(Tag::Empty);
  }

 private:
  Heap& heap_;
  Services* services_;
  Sequence elements_;
  std::span<const Value> list_;
  std::string_view key_;
  const Shape* shape_ = nullptr;
  std::uint32_t column_ = kNone;
};

}  // namespace wcl::core
