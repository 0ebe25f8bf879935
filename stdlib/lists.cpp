#include "runtime/fault/fault.h"
#include "runtime/memory/hash_map.h"
#include "runtime/value/prefetch.h"
#include "stdlib/functions.h"
#include "stdlib/indexes.h"

namespace wcl::core {

std::uint32_t range_size(Heap& heap, Value start, Value end, Value step) {
  const auto first = adapter::convert<std::int64_t>(start, 0);
  const auto last = adapter::convert<std::int64_t>(end, 1);
  const auto stride = step.is(Tag::Null) ? 1 : adapter::convert<std::int64_t>(step, 2);
  if (stride == 0) fail(Code::E050, "a range's step cannot be 0");
  if (stride > 0 ? first >= last : first <= last) return 0;
  // Unsigned, since the distance may not fit 64 signed bits.
  const std::uint64_t distance = stride > 0 ? end.bits() - start.bits() : start.bits() - end.bits();
  const auto unsigned_stride = static_cast<std::uint64_t>(stride);
  const std::uint64_t count = (distance - 1) / (stride > 0 ? unsigned_stride : 0 - unsigned_stride) + 1;
  heap.budget().require(count, sizeof(Value));
  if (count > std::uint64_t{1} << 31) fail(Code::E057, "a list cannot hold {} elements", count);
  return static_cast<std::uint32_t>(count);
}

namespace functions {
namespace {

// Up to here, comparing each pair beats hashing.
constexpr std::uint32_t kShortList = 12;

std::uint32_t position(Context& context, Value list, Value wanted) {
  return context.indexes ? context.indexes->position(list, wanted)
                         : find_position(context.heap, list, wanted);
}

std::uint32_t clamp_count(AnyList list, std::int64_t count) {
  if (count < 0) fail(Code::E050, "the count cannot be negative, but is {}", count);
  return static_cast<std::uint32_t>(std::min<std::int64_t>(count, list.size()));
}

Value as_list(Heap& heap, Value sequence) { return slice_of(heap, sequence, 0, sequence.size()); }

}  // namespace

std::int64_t len(Context& context, Value value) {
  if (value.is_sequence()) return value.size();
  if (value.is_text()) return length(context, value.text());
  if (value.is_map() || value.is(Tag::Block)) return Fields(value).size();
  refuse_argument(0, "a list, a map or a string", value);
}

Value flatten(Heap& heap, AnyList lists) {
  const Sequence outer(lists);
  std::size_t size = 0;
  for (const Value inner : outer) size += inner.is_sequence() ? inner.size() : 1;
  auto* const items = heap.array<Value>(size);
  Value* out = items;
  for (const Value inner : outer) {
    heap.tick(inner.is_sequence() ? inner.size() + 1 : 1);
    if (!inner.is_sequence()) {
      *out++ = inner;
      continue;
    }
    for (const Value element : Sequence(inner)) *out++ = element;
  }
  return wrap_list({items, size});
}

Value concat(Heap& heap, Value first, Value second, Rest others) {
  if (!first.is_text() && !first.is_sequence()) refuse_argument(0, "a list or a string", first);
  for (std::size_t i = 0; i <= others.size(); ++i) {
    const Value next = i == 0 ? second : others[i - 1];
    if (first.is_text() && !next.is_text()) refuse_argument(i + 1, "a string", next);
    first = first.is_text() ? join_strings(heap, first, next)
                            : join_lists(heap, first, adapter::convert<AnyList>(next, i + 1));
  }
  return first;
}

Value distinct(Heap& heap, AnyList list) {
  if (list.is(Tag::Set)) return as_list(heap, list);
  const Sequence elements(list);
  constexpr std::uint32_t kMostReserved = 1U << 15;
  Value kept = make_growable_list(heap, std::min(elements.size(), kMostReserved));
  // Ints, and the texts of a column that has few, repeat bit for bit, which spares hashing them.
  Vector<Value> recent(elements.size() < kMostReserved ? 0 : kMostReserved, Value(Tag::Empty),
                       &heap.budget());
  HashSet<Value, ValueHash, ValueEqual> seen(
      elements.size() > kShortList ? std::min(elements.size(), kMostReserved) : 0, {&heap}, {&heap},
      &heap.budget());
  for (std::uint32_t i = 0; i < elements.size(); ++i) {
    if (list.is(Tag::List)) prefetch_members(list.items(), i);
    const Value element = elements[i];
    heap.tick();
    if (!recent.empty()) {
      Value& known = recent[(element.bits() * 0x9E37'79B9'7F4A'7C15 >> 40) % kMostReserved];
      if (known.bits() == element.bits() && known.size() == element.size() && known.tag() == element.tag())
        continue;
      known = element;
    }
    const bool is_new =
        elements.size() > kShortList
            ? seen.insert(element).second
            : std::ranges::none_of(kept.items(), [&](Value old) { return equal(heap, old, element); });
    if (is_new) kept = append_to_list(heap, kept, element);
  }
  return kept.without(Value::kGrowable);
}

Value set(Heap& heap, AnyList list) { return distinct(heap, list).retagged(Tag::Set); }

Value reverse(Heap& heap, AnyList list) {
  const Sequence elements(list);
  heap.tick(elements.size());
  auto* const items = heap.array<Value>(elements.size());
  Value* out = items + elements.size();
  for (const Value element : elements) *--out = element;
  const std::uint32_t depth = list.is(Tag::Tensor) ? 1 : list.depth();
  return {Tag::List, items, elements.size(), depth, list.flags() & Value::kInherited};
}

bool list_contains(Context& context, AnyList list, Value wanted) {
  return position(context, list, wanted) != kNone;
}

std::int64_t index_of(Context& context, AnyList list, Value wanted) {
  const std::uint32_t index = position(context, list, wanted);
  return index == kNone ? -1 : std::int64_t{index};
}

Value contains(Context& context, Value whole, Value part) {
  if (whole.is_sequence()) return Value::boolean(position(context, whole, part) != kNone);
  if (whole.is_text())
    return Value::boolean(has_substring(context.heap, whole.text(), adapter::convert<Text>(part, 1)));
  if (whole.is_map() || whole.is(Tag::Block)) return has(context, {whole}, adapter::convert<Text>(part, 1));
  refuse_argument(0, "a list, a map or a string", whole);
}

Value range(Heap& heap, std::int64_t start, std::int64_t end, std::optional<std::int64_t> step) {
  const Value stride = Value::integer(step.value_or(1));
  const std::uint32_t count = range_size(heap, Value::integer(start), Value::integer(end), stride);
  heap.tick(count);
  auto* const items = heap.array<Value>(count);
  for (std::uint32_t i = 0; i < count; ++i) {
    items[i] =
        Value::integer(static_cast<std::int64_t>(static_cast<std::uint64_t>(start) + i * stride.bits()));
  }
  return {Tag::List, items, count, 1};
}

Value zip(Heap& heap, AnyList left, AnyList right) {
  const Sequence firsts(left);
  const Sequence seconds(right);
  const std::uint32_t count = std::min(firsts.size(), seconds.size());
  heap.tick(count);
  auto* const pairs = heap.array<Value>(count);
  auto* halves = heap.array<Value>(std::size_t{count} * 2);
  for (std::uint32_t i = 0; i < count; ++i, halves += 2) {
    halves[0] = firsts[i];
    halves[1] = seconds[i];
    pairs[i] = wrap_list({halves, 2});
  }
  return wrap_list({pairs, count});
}

Value at(AnyList list, std::int64_t index) {
  if (index < 0 || index >= list.size()) {
    fail(Code::E054, "index {} is outside a list of length {}", index, list.size());
  }
  return Sequence(list)[static_cast<std::uint32_t>(index)];
}

Value head(AnyList list) { return list.size() == 0 ? Value() : Sequence(list)[0]; }
Value tail(Heap& heap, AnyList list) { return drop(heap, list, 1); }
Value take(Heap& heap, AnyList list, std::int64_t count) {
  return slice_of(heap, list, 0, clamp_count(list, count));
}
Value drop(Heap& heap, AnyList list, std::int64_t count) {
  return slice_of(heap, list, clamp_count(list, count), list.size());
}

Value tensor(Heap& heap, AnyList data, AnyList shape) {
  return make_tensor(heap, as_list(heap, data), as_list(heap, shape));
}
Value tensor_data(AnyTensor tensor) { return tensor.as_tensor().data; }
Value tensor_shape(AnyTensor tensor) { return tensor.as_tensor().shape; }
Value tensor_reshape(Heap& heap, AnyTensor tensor, AnyList shape) {
  return functions::tensor(heap, {tensor}, shape);
}

}  // namespace functions
}  // namespace wcl::core
