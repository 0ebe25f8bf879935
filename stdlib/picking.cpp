// The builtins that take parts of a value, and pass over what is absent.
#include "runtime/fault/fault.h"
#include "runtime/memory/stack.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

// Tag::Empty if there is nothing at that key or index. A block's member may be Tag::Pending or Tag::Failed.
Value step_into(Context& context, Value value, Value step) {
  if (value.is(Tag::Tensor)) value = value.as_tensor().nested;
  if (step.is(Tag::Int)) {
    const bool is_inside = value.is_sequence() && step.bits() < value.size();
    return is_inside ? Sequence(value)[static_cast<std::uint32_t>(step.bits())] : Value(Tag::Empty);
  }
  context.heap.tick_bytes(step.size());
  if (value.is(Tag::Block)) return context.services->member(value, step.text());
  return value.is_map() ? Fields(value).find(step.text()) : Value(Tag::Empty);
}

// The numbers of the entries that have those keys, in rising order and each once.
Stack<std::uint32_t> positions_of(Heap& heap, const Fields& fields, AnyList keys) {
  Stack<std::uint32_t> positions(&heap.budget());
  for (const Value key : Sequence(keys)) {
    if (!key.is_text()) fail(Code::E050, "the keys must be strings, not values of type {}", type_name(key));
    heap.tick(1 + key.size() / 16);
    if (const std::uint32_t position = fields.shape().find(key.text()); position < fields.size())
      positions.push_back(position);
  }
  std::ranges::sort(positions);
  positions.truncate(
      static_cast<std::size_t>(std::unique(positions.begin(), positions.end()) - positions.begin()));
  return positions;
}

void copy_entry(MapBuilder& to, const Fields& from, std::uint32_t index) {
  to.set(from.key(index), from.value(index).without(Value::kSensitive));
}

}  // namespace

Value get(Context& context, Value value, Value path, std::optional<Value> fallback) {
  const std::span<const Value> steps = path.is(Tag::List) ? path.items() : std::span<const Value>(&path, 1);
  context.heap.tick(steps.size());
  for (const Value step : steps) {
    if (!step.is_text() && !step.is(Tag::Int)) refuse_argument(1, "a key, an index or a list of those", step);
  }
  // The result never shares the map's storage, so that a fold which calls `get` can still merge in place.
  if (steps.empty() && value.is(Tag::Map)) return omit(context.heap, {value}, {path});
  for (const Value step : steps) {
    value = step_into(context, value, step);
    if (!value.is_ready()) return value;
  }
  return value.is(Tag::Empty) || value.is(Tag::Null) ? fallback.value_or(Value())
                                                     : value.without(Value::kSensitive);
}

Value coalesce(Value first, Value second, Rest others) {
  Value found = first.is(Tag::Null) ? second : first;
  for (std::size_t i = 0; i < others.size() && found.is(Tag::Null); ++i) found = others[i];
  return found;
}

Value compact(Heap& heap, Value value) {
  if (value.is_sequence()) {
    heap.tick(value.size());
    auto* const kept = heap.array<Value>(value.size());
    std::size_t count = 0;
    for (const Value element : Sequence(value)) {
      if (!element.is(Tag::Null)) kept[count++] = element;
    }
    return wrap_list({kept, count});
  }
  if (!value.is_map() && !value.is(Tag::Block)) refuse_argument(0, "a list or a map", value);
  const Fields fields(value);
  MapBuilder kept(heap, fields.size());
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    if (!fields.value(i).is(Tag::Null)) copy_entry(kept, fields, i);
  }
  return kept.finish();
}

Value pick(Heap& heap, AnyMap map, AnyList keys) {
  const Fields fields(map);
  const Stack<std::uint32_t> positions = positions_of(heap, fields, keys);
  MapBuilder kept(heap, positions.size());
  for (const std::uint32_t position : positions) copy_entry(kept, fields, position);
  return kept.finish();
}

Value omit(Heap& heap, AnyMap map, AnyList keys) {
  const Fields fields(map);
  const Stack<std::uint32_t> positions = positions_of(heap, fields, keys);
  MapBuilder kept(heap, fields.size() - positions.size());
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    if (!std::ranges::binary_search(positions, i)) copy_entry(kept, fields, i);
  }
  return kept.finish();
}

Value entries(Context& context, AnyMap map) {
  return zip(context.heap, {keys(context, map)}, {values(context, map)});
}

}  // namespace wcl::core::functions
