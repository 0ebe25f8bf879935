// Maps, and lists of them.
#include "runtime/fault/fault.h"
#include "stdlib/functions.h"
#include "stdlib/indexes.h"
#include "stdlib/members.h"
#include "stdlib/recall.h"

namespace wcl::core {
namespace {

void set_all(MapBuilder& map, const Fields& fields) {
  for (std::uint32_t i = 0; i < fields.size(); ++i)
    map.set(fields.key(i), fields.value(i).without(Value::kSensitive));
}

}  // namespace

Value map_from_pairs(Heap& heap, Value pairs) {
  const Sequence elements(adapter::convert<AnyList>(pairs, 0));
  MapBuilder map(heap, elements.size());
  for (std::uint32_t i = 0; i < elements.size(); ++i) {
    const Value pair = elements[i];
    if (!pair.is(Tag::List) || pair.size() != 2 || !pair.items()[0].is_text()) {
      throw Fault{Code::E050,
                  fmt::format("element {} is no `[key, value]` pair with a string for its key", i),
                  "`map(pairs)` makes a map; `map(list, function)` changes each element"};
    }
    map.set(pair.items()[0].text(), pair.items()[1]);
  }
  return map.finish();
}

Value merge_in_place(Heap& heap, Value accumulator, Value patch, Value initial) {
  if (accumulator.bits() == initial.bits()) return functions::merge(heap, {accumulator}, {&patch, 1});
  MapBuilder merged(heap, accumulator, MapBuilder::InPlace());
  set_all(merged, Fields(patch));
  return merged.finish();
}

namespace functions {
namespace {

// The rows as a list, with each one whose `key` is `wanted` put through `change`, which may give Tag::Empty.
template <typename Change>
Value change_rows(Context& context, AnyList rows, Text key, Value wanted, Change change) {
  Heap& heap = context.heap;
  const Sequence elements(rows);
  Members members(context, rows, key);
  auto* const kept = heap.array<Value>(elements.size());
  std::size_t count = 0;
  bool is_pending = false;
  for (std::uint32_t i = 0; i < elements.size(); ++i) {
    heap.tick();
    const Value member = members[i];
    if (member.is(Tag::Failed)) return is_pending ? Value(Tag::Pending) : member;
    is_pending |= member.is(Tag::Pending);
    if (is_pending) continue;
    const Value row = equal(heap, member, wanted) ? change(elements[i]) : elements[i];
    if (!row.is(Tag::Empty)) kept[count++] = row;
  }
  return is_pending ? Value(Tag::Pending) : wrap_list({kept, count});
}

}  // namespace

MapBuilder copy_of(Heap& heap, Value map, std::size_t more) {
  if (!map.is(Tag::Block)) return {heap, map, more};
  const Fields fields(map);
  MapBuilder copy(heap, fields.size() + more);
  set_all(copy, fields);
  return copy;
}

Value keys(Context& context, AnyMap map) { return list_keys(context, map); }
Value values(Context& context, AnyMap map) { return list_values(context, map); }

Value merge(Heap& heap, AnyMap first, Rest others) {
  std::size_t more = 0;
  for (std::size_t i = 0; i < others.size(); ++i)
    more += Fields(adapter::convert<AnyMap>(others[i], i + 1)).size();
  MapBuilder merged = copy_of(heap, first, more);
  for (const Value other : others) set_all(merged, Fields(other));
  return merged.finish();
}

Value has(Context& context, AnyMap map, Text key) {
  if (map.is(Tag::Block)) return context.services->has_member(map, key);
  return Value::boolean(!Fields(map).find(key).is(Tag::Empty));
}

Value find(Context& context, AnyList rows, Text key, Value wanted) {
  const Value row = context.indexes->first_with(context, rows, key, wanted);
  return row.is(Tag::Empty) ? Value() : row;
}

Value insert_row(Heap& heap, AnyList rows, AnyMap row) {
  return append_to_list(heap, rows.is(Tag::List) ? rows : slice_of(heap, rows, 0, rows.size()), row);
}

Value remove_rows(Context& context, AnyList rows, Text key, Value wanted) {
  return change_rows(context, rows, key, wanted, [](Value /*row*/) { return Value(Tag::Empty); });
}

Value update_rows(Context& context, AnyList rows, Text key, Value wanted, AnyMap changes) {
  return change_rows(context, rows, key, wanted, [&](Value row) {
    const Value& later = changes;
    return merge(context.heap, {row}, {&later, 1});
  });
}

}  // namespace functions
}  // namespace wcl::core
