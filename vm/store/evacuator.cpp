#include "vm/store/evacuator.h"

#include <algorithm>
#include <cassert>

namespace wcl::core {
namespace {

// A smaller part is copied once for each value that holds it, which costs less than looking it up.
constexpr std::uint64_t kLargePart = 128;
// From this length on, a list is sampled before it is measured.
constexpr std::uint32_t kLongList = 1024;
// What a key of a map costs beyond its text: the view of it, and its buckets.
constexpr std::uint64_t kBytesOfKey = sizeof(std::string_view) + 10;

std::span<const Value> captures_of(const Function& function) {
  return {function.captures(), function.kind == Function::Kind::Lambda ? function.number : 0};
}

// The same value at another address, which has no room to grow.
Value relocated(Value value, const void* address) {
  return Value(value.tag(), address, value.size(), value.depth(), value.flags())
      .without(Value::kGrowable)
      .without(Value::kPrependable);
}

// Storage for a copy of the string or list, with its room at the same end.
template <typename T>
Value allocate_like(Value value, std::uint32_t room, Heap& heap) {
  if (room == 0) return relocated(value, heap.array<T>(value.size()));
  return value.has(Value::kGrowable)
             ? relocated(value, allocate_growable<T>(heap, value.size(), room)).with(Value::kGrowable)
             : relocated(value, allocate_prependable<T>(heap, value.size(), room)).with(Value::kPrependable);
}

// Whether most of a few elements need far more than their share of the allowance. Measuring all would then
// take long and fail, and the list is alive in proportion to the garbage that stays.
bool seems_too_large(std::span<const Value> elements, std::uint64_t allowance, Evacuator sampler) {
  constexpr std::size_t kSamples = 15;
  // Elements often alternate in kind, so the step is odd.
  const std::size_t step = (elements.size() / kSamples - 1) | 1;
  const std::uint64_t share = allowance / elements.size() * 3 / 2;
  std::size_t large = 0;
  for (std::size_t i = 0; i < kSamples; ++i) large += sampler.fits(elements[i * step], share) ? 0U : 1U;
  return large > kSamples / 2;
}

}  // namespace

bool Evacuator::is_young(Value value) const {
  if (value.is_text()) {
    // A text may begin in the padding of the one before it, which lies before the mark.
    return is_young(value.pointer<char>()) || reinterpret_cast<std::uintptr_t>(mark_) - value.bits() < 8;
  }
  const bool may_be_in_a_heap = (value.tag() >= Tag::List && value.tag() <= Tag::Row) ||
                                value.is(Tag::Function) || value.is(Tag::Internal);
  return may_be_in_a_heap && is_young(value.pointer<char>());
}

// 0 unless the copy is to grow in place.
std::uint32_t Evacuator::room_of(Value value) const {
  if (room_ == Room::Drop || !(value.has(Value::kGrowable) || value.has(Value::kPrependable))) return 0;
  const std::size_t bytes = value.is_text() ? value.size() : value.size() * sizeof(Value);
  const Capacity& capacity = value.has(Value::kGrowable)
                                 ? value.pointer<Capacity>()[-1]
                                 : *reinterpret_cast<const Capacity*>(value.pointer<char>() + bytes);
  const std::uint32_t used = value.is(Tag::Map) ? value.as_map().shape->size : capacity.used;
  return used == value.size() ? capacity.room : 0;
}

bool Evacuator::is_shared_by_copies(Value value) const {
  return value.is(Tag::Function) || value.size() * (value.is_text() ? 1 : sizeof(Value)) >= kLargePart;
}

bool Evacuator::fits(Value value, std::uint64_t allowance) {
  if (value.is(Tag::List) && value.size() >= kLongList && is_young(value) &&
      seems_too_large(value.items(), allowance, Evacuator(from_, mark_, room_)))
    return false;
  allowance_ = allowance;
  size_ = 0;
  const bool fitted = measure(value, 0);
  from_.tick_bytes(std::min(size_, allowance));
  return fitted;
}

bool Evacuator::measure_all(std::span<const Value> values, std::uint32_t depth) {
  return std::ranges::all_of(values,
                             [&](Value value) { return value.is_scalar() || measure(value, depth + 1); });
}

bool Evacuator::measure(Value value, std::uint32_t depth) {
  if (!is_young(value)) return true;
  // Closures may hold each other to any depth.
  if (depth > kMaxNesting) return false;
  if (depth > 0 && is_shared_by_copies(value) &&
      !copies_.try_emplace({value.bits(), value.size(), value.tag()}).second)
    return true;
  switch (value.tag()) {
    case Tag::String:
    case Tag::Identifier: return add(std::max(value.size(), room_of(value)) + std::uint64_t{8});
    case Tag::List:
    case Tag::Set:
      return add(bytes_of<Value>(std::max(value.size(), room_of(value)))) &&
             measure_all(value.items(), depth);
    case Tag::Tensor:
      return add(sizeof(Tensor)) && measure(value.as_tensor().nested, depth + 1) &&
             measure(value.as_tensor().shape, depth + 1);
    case Tag::Function: {
      const std::span<const Value> captures = captures_of(value.as_function());
      return add(sizeof(Function) + captures.size_bytes()) && measure_all(captures, depth);
    }
    case Tag::Map: break;
    default: return false;
  }
  const Map& map = value.as_map();
  const std::uint32_t room = std::max(value.size(), room_of(value));
  if (map.shape->positions || !add(sizeof(Map) + bytes_of<Value>(room))) return false;
  if (is_young(map.shape)) {
    if (!add(sizeof(Shape) + room * kBytesOfKey)) return false;
    for (const std::string_view key : std::span(map.shape->keys, value.size())) {
      if (!measure(Value::string(key), depth + 1)) return false;
    }
  }
  return measure_all({map.values(), value.size()}, depth);
}

Value Evacuator::copy(Value value, Heap& to) {
  if (value.is_scalar() || !is_young(value)) return value;
  if (!is_shared_by_copies(value)) return copy_young(value, to);
  const Identity identity(value.bits(), value.size(), value.tag());
  if (const auto known = copies_.find(identity); known != copies_.end() && !known->second.is(Tag::Null)) {
    // The flags that say how it can grow belong to the copy, and the others to this use of it.
    const Value first = known->second;
    const std::uint64_t growth = first.flags() & (Value::kGrowable | Value::kPrependable);
    return {value.tag(), first.pointer<char>(), value.size(), value.depth(),
            relocated(value, nullptr).flags() | growth};
  }
  const Value made = copy_young(value, to);
  return copies_[identity] = made;
}

Value Evacuator::copy_young(Value value, Heap& to) {
  const auto copy_all = [&](std::span<const Value> values, Value* place) {
    for (const Value each : values) *place++ = copy(each, to);
  };
  switch (value.tag()) {
    case Tag::String:
    case Tag::Identifier: {
      if (value.size() == 0) return relocated(value, "");
      const Value made = allocate_like<char>(value, room_of(value), to);
      std::ranges::copy(value.text(), made.pointer<char>());
      return made;
    }
    case Tag::List:
    case Tag::Set: {
      const Value made = allocate_like<Value>(value, room_of(value), to);
      copy_all(value.items(), made.pointer<Value>());
      return made;
    }
    case Tag::Tensor: {
      const Value data = copy(value.as_tensor().data, to);
      return relocated(value, &make_tensor(to, data, copy(value.as_tensor().shape, to)).as_tensor());
    }
    case Tag::Function: {
      const std::span<const Value> captures = captures_of(value.as_function());
      auto* made = new (to.allocate(sizeof(Function) + captures.size_bytes())) Function(value.as_function());
      copy_all(captures, const_cast<Value*>(made->captures()));
      return relocated(value, made);
    }
    default: return copy_map(value, to);
  }
}

Value Evacuator::copy_map(Value map, Heap& to) {
  assert(map.is(Tag::Map));
  const Fields fields(map);
  if (const std::uint32_t room = room_of(map); room != 0) {
    MapBuilder builder(to, room);
    for (std::uint32_t i = 0; i < fields.size(); ++i)
      builder.set(copy(Value::string(fields.key(i)), to).text(), copy(fields.value(i), to));
    return relocated(map, &builder.finish().as_map()).with(Value::kGrowable);
  }
  auto* made = static_cast<Map*>(to.allocate(sizeof(Map) + bytes_of<Value>(fields.size())));
  made->shape = is_young(&fields.shape()) ? copy_shape(fields.shape(), fields.size(), to) : &fields.shape();
  for (std::uint32_t i = 0; i < fields.size(); ++i) made->values()[i] = copy(fields.value(i), to);
  return relocated(map, made);
}

const Shape* Evacuator::copy_shape(const Shape& shape, std::uint32_t size, Heap& to) {
  const std::span<std::string_view> keys(to.array<std::string_view>(size), size);
  for (std::uint32_t i = 0; i < size; ++i) keys[i] = copy(Value::string(shape.keys[i]), to).text();
  return make_shape(to, keys);
}

}  // namespace wcl::core
