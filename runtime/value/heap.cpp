#include "runtime/value/heap.h"

#include "runtime/fault/fault.h"
#include "runtime/fault/hand_back.h"
#include "runtime/text/short_text.h"

namespace wcl::core {
namespace {

// Shorter strings are copied whole, which costs less than their `Capacity` would.
constexpr std::size_t kGrowableString = 128;

Capacity& capacity_of(Value value) { return value.pointer<Capacity>()[-1]; }

bool can_append(const Heap& heap, Value value, std::size_t more) {
  if (!value.has(Value::kGrowable)) return false;
  const Capacity& capacity = capacity_of(value);
  return capacity.owner == &heap && capacity.used == value.size() && capacity.room - capacity.used >= more;
}

// Only what has grown at that end before gets room to spare.
std::size_t room_for(bool has_grown, std::size_t size) {
  return has_grown ? std::max(size, std::min(size * 2, kMaxElements)) : size;
}

// The storage of `left`, or a copy of it, with `more` elements claimed at its end.
template <typename T>
T* extend(Heap& heap, Value left, std::size_t more) {
  const std::size_t size = left.size() + more;
  if (can_append(heap, left, more)) {
    capacity_of(left).used = static_cast<std::uint32_t>(size);
    if (std::is_same_v<T, Value>) heap.note_growth(&capacity_of(left));
    return left.pointer<T>();
  }
  heap.tick(size * sizeof(T) / sizeof(Value));
  T* contents = allocate_growable<T>(heap, size, room_for(left.has(Value::kGrowable), size));
  std::copy_n(left.pointer<const T>(), left.size(), contents);
  return contents;
}

bool grows_at_front(const Heap& heap, Value left, Value right) {
  return right.size() >= kGrowableString && right.size() > left.size() &&
         !can_append(heap, left, right.size());
}

// The elements of `left`, put before the storage of `right` or a copy of it.
template <typename T>
T* prepend(Heap& heap, Value left, Value right) {
  const std::size_t size = std::size_t{left.size()} + right.size();
  auto* capacity = reinterpret_cast<Capacity*>(right.pointer<T>() + right.size());
  if (!right.has(Value::kPrependable) || capacity->owner != &heap || capacity->used != right.size() ||
      capacity->room < size) {
    heap.tick(size * sizeof(T) / sizeof(Value));
    T* moved = allocate_prependable<T>(heap, right.size(), room_for(right.has(Value::kPrependable), size));
    std::copy_n(right.pointer<const T>(), right.size(), moved);
    capacity = reinterpret_cast<Capacity*>(moved + right.size());
  } else if (std::is_same_v<T, Value>) {
    heap.note_growth(right.pointer<T>());
  }
  capacity->used = static_cast<std::uint32_t>(size);
  T* contents = reinterpret_cast<T*>(capacity) - size;
  heap.tick(left.size() * sizeof(T) / sizeof(Value));
  std::copy_n(left.pointer<const T>(), left.size(), contents);
  return contents;
}

Value nest(Heap& heap, std::span<const Value> data, std::span<const Value> dimensions) {
  if (dimensions.size() <= 1) return {Tag::List, data.data(), data.size(), 1};
  const auto count = static_cast<std::size_t>(dimensions[0].as_int());
  const std::size_t stride = count == 0 ? 0 : data.size() / count;
  heap.tick(count);
  auto* parts = heap.array<Value>(count);
  for (std::size_t i = 0; i < count; ++i)
    parts[i] = nest(heap, data.subspan(i * stride, stride), dimensions.subspan(1));
  return wrap_list({parts, count});
}

}  // namespace

void Heap::refuel() {
  spent_ = work();
  fuel_ = kFuel;
  budget().check_clock();
  if (is_abandoned_ && is_abandoned_->load(std::memory_order_relaxed)) throw HandBack{};
}

void Heap::note_growth(const void* storage) {
  const char* address = static_cast<const char*>(storage);
  // No mark from before a pin can be used.
  if (growth_count_ > 0 && growths_[growth_count_ - 1].time < pinned_at_) growth_count_ = 0;
  while (growth_count_ > 0 && (growths_[growth_count_ - 1].storage == address ||
                               allocated_since(address, growths_[growth_count_ - 1].storage)))
    --growth_count_;
  if (growth_count_ == growths_.size()) {
    // Two entries become one, with the older storage and the later time. The marks that are in use mostly lie
    // before all entries or after most, so the middle ones are least missed.
    const auto middle = growths_.begin() + growths_.size() / 2;
    middle[-1].time = middle->time;
    std::shift_left(middle, growths_.end(), 1);
    --growth_count_;
  }
  growths_[growth_count_++] = {address, ++time_};
}

bool Heap::has_grown_before(Mark mark) const {
  for (const Growth& growth : std::span(growths_).first(growth_count_)) {
    if (growth.time > mark.time) return !allocated_since(mark.top, growth.storage);
  }
  return false;
}

void Heap::forget_growths_since(Mark mark) {
  while (growth_count_ > 0 && growths_[growth_count_ - 1].time > mark.time) --growth_count_;
}

void Contents::refuse_depth() { fail(Code::E005, "a value nests more than {} levels deep", kMaxNesting); }

Value join_strings(Heap& heap, Value left, Value right) {
  const std::size_t size = std::size_t{left.size()} + right.size();
  if (size < kGrowableString) {
    char* text = heap.begin_text(size);
    heap.end_text(copy_text(copy_text(text, left.text()), right.text()));
    return Value::string({text, size});
  }
  if (grows_at_front(heap, left, right))
    return Value::string({prepend<char>(heap, left, right), size}).with(Value::kPrependable);
  char* text = extend<char>(heap, left, right.size());
  heap.tick_bytes(right.size());
  std::ranges::copy(right.text(), text + left.size());
  return Value::string({text, size}).with(Value::kGrowable);
}

Value wrap_list(std::span<const Value> items) {
  Contents contents;
  for (const Value item : items) contents.add(item);
  return contents.wrap(Tag::List, items.data(), items.size());
}

Value make_growable_list(Heap& heap, std::size_t room) {
  return {Tag::List, allocate_growable<Value>(heap, 0, room), 0, 1, Value::kGrowable};
}

Value* extend_private_list(Heap& heap, Value list, std::size_t more) {
  Capacity& capacity = capacity_of(list);
  const std::size_t lacking = std::max<std::size_t>(list.size() + more, capacity.room) - capacity.room;
  if (lacking != 0 && heap.extend(list.pointer<Value>() + capacity.room, lacking * sizeof(Value)))
    capacity.room += static_cast<std::uint32_t>(lacking);
  return extend<Value>(heap, list, more);
}

Value append_to_list(Heap& heap, Value list, Value element) {
  Contents contents;
  contents.add_elements_of(list);
  contents.add(element);
  auto* items = extend<Value>(heap, list, 1);
  items[list.size()] = element;
  return contents.wrap(Tag::List, items, list.size() + 1).with(Value::kGrowable);
}

Value join_lists(Heap& heap, Value left, Value right) {
  if (!left.is(Tag::List)) left = slice_of(heap, left, 0, left.size());
  Contents contents;
  contents.add_elements_of(left);
  if (right.is(Tag::List) && grows_at_front(heap, left, right)) {
    contents.add_elements_of(right);
    return contents.wrap(Tag::List, prepend<Value>(heap, left, right), left.size() + right.size())
        .with(Value::kPrependable);
  }
  auto* items = extend<Value>(heap, left, right.size());
  std::size_t size = left.size();
  for (const Value element : Sequence(right)) contents.add(items[size++] = element);
  heap.tick(right.size());
  return contents.wrap(Tag::List, items, size).with(Value::kGrowable);
}

std::span<const Value> elements_of(Heap& heap, Value sequence) {
  return slice_of(heap, sequence, 0, sequence.size()).items();
}

Value slice_of(Heap& heap, Value sequence, std::uint32_t first, std::uint32_t last) {
  if (sequence.is(Tag::Tensor)) sequence = sequence.as_tensor().data;
  const std::uint32_t count = last - first;
  const Value* items = nullptr;
  if (sequence.is(Tag::Table)) {
    const Sequence rows(sequence);
    auto* copied = heap.array<Value>(count);
    for (std::uint32_t i = 0; i < count; ++i) copied[i] = rows[first + i];
    heap.tick(count);
    items = copied;
  } else {
    items = sequence.items().data() + first;
  }
  // A slice may have left the function or the block behind.
  if ((sequence.flags() & Value::kInherited) != 0 && count < sequence.size()) {
    heap.tick(count);
    return wrap_list({items, count});
  }
  return {Tag::List, items, count, sequence.depth(), sequence.flags() & Value::kInherited};
}

Value make_tensor(Heap& heap, Value data, Value dimensions) {
  if (dimensions.size() == 0) fail(Code::E050, "a tensor needs at least one dimension");
  if (dimensions.size() > kMaxNesting) fail(Code::E005, "a tensor has at most {} dimensions", kMaxNesting);
  std::uint64_t product = 1;
  for (const Value dimension : dimensions.items()) {
    if (!dimension.is(Tag::Int) || dimension.as_int() < 0) {
      fail(Code::E050, "a tensor's dimensions must be integers that are not negative");
    }
    if (__builtin_mul_overflow(product, dimension.bits(), &product)) product = UINT64_MAX;
  }
  if (product != data.size()) {
    fail(Code::E050, "the tensor's shape holds {} elements, but its data has {}", product, data.size());
  }
  heap.tick(data.size());
  for (const Value element : data.items()) {
    if (!element.is_number()) fail(Code::E050, "a tensor holds numbers, not {}", type_name(element));
  }
  const Value nested = nest(heap, data.items(), dimensions.items());
  return {Tag::Tensor, heap.make(Tensor{data, dimensions, nested}), data.size(), nested.depth()};
}

}  // namespace wcl::core
