#include "stdlib/merging.h"

#include "runtime/fault/fault.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/memory/hash_map.h"
#include "runtime/memory/stack.h"
#include "stdlib/functions.h"
#include "stdlib/members.h"

namespace wcl::core {
namespace {

// A fold marks the maps that it has made, in the `used` of their capacity, which maps have no other use for.
// It changes a map in place only if that map and all above it are marked. Clearing a mark is always safe.
std::uint32_t* mark_of(const Heap& heap, Value value) {
  if (!value.is(Tag::Map) || !value.has(Value::kGrowable)) return nullptr;
  Capacity& capacity = value.pointer<Capacity>()[-1];
  return capacity.owner == &heap && !heap.may_be_shared(&capacity) ? &capacity.used : nullptr;
}

// Gives whether there was one.
bool clear_mark(const Heap& heap, Value value) {
  std::uint32_t* const mark = mark_of(heap, value);
  if (!mark || *mark == 0) return false;
  *mark = 0;
  return true;
}

// Clears the marks of the maps in a patch, which is about to share them. False if it is too large to look
// through.
bool clear_marks_within(const Heap& heap, Value value, std::int64_t& visits_left) {
  if (clear_mark(heap, value) || value.depth() < 2 || value.is(Tag::Tensor)) return true;
  const std::uint32_t size = value.is_map() ? Fields(value).size() : value.size();
  if ((visits_left -= size) < 0) return false;
  for (std::uint32_t i = 0; i < size; ++i) {
    if (!clear_marks_within(heap, value.is_map() ? Fields(value).value(i) : Sequence(value)[i], visits_left))
      return false;
  }
  return true;
}

enum class Mode : std::uint8_t { Copying, InFold };

// The entries of `target` but for those that the patch removes.
MapBuilder start_from(Heap& heap, Value target, const Fields& patch, Mode mode) {
  if (!has_fields(target)) return MapBuilder(heap, patch.size());
  const Fields fields(target);
  bool removes = false;
  for (std::uint32_t i = 0; i < patch.size() && !removes; ++i)
    removes = patch.value(i).is(Tag::Null) && !fields.find(patch.key(i)).is(Tag::Empty);
  if (!removes && mode == Mode::Copying) return functions::copy_of(heap, target, patch.size());
  // If something has been appended to the map, a longer one shares its entries.
  const bool is_owned =
      mode == Mode::InFold && clear_mark(heap, target) && fields.shape().size == fields.size();
  if (!removes && is_owned) return {heap, target, MapBuilder::InPlace()};
  MapBuilder copy(heap, fields.size() + patch.size());
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    if (mode == Mode::InFold && !is_owned) clear_mark(heap, fields.value(i));
    if (!patch.find(fields.key(i)).is(Tag::Null))
      copy.set(fields.key(i), fields.value(i).without(Value::kSensitive));
  }
  return copy;
}

Value apply(Heap& heap, Value target, Value patch, Mode mode, std::uint32_t depth) {
  if (!has_fields(patch)) return patch.without(Value::kSensitive);
  // Blocks may hold blocks to any depth.
  if (depth >= kMaxNesting) fail(Code::E005, "a value nests more than {} levels deep", kMaxNesting);
  const Fields changes(patch);
  heap.tick(changes.size() + 1);
  MapBuilder merged = start_from(heap, target, changes, mode);
  for (std::uint32_t i = 0; i < changes.size(); ++i) {
    const Value change = changes.value(i);
    if (change.is(Tag::Null)) continue;
    const Value before =
        has_fields(change) && has_fields(target) ? Fields(target).find(changes.key(i)) : Value();
    merged.set(changes.key(i), apply(heap, before, change, mode, depth + 1));
  }
  const Value result = merged.finish();
  if (mode == Mode::InFold) *mark_of(heap, result) = 1;
  return result;
}

Value key_of(Members& members, const Sequence& elements, std::uint32_t index, std::string_view list) {
  if (!has_fields(elements[index]))
    fail(Code::E050, "the {} must hold maps, but element {} is of type {}", list, index,
         type_name(elements[index]));
  return members[index];
}

}  // namespace

Value merge_patch(Heap& heap, Value target, Value patch) {
  return apply(heap, target, patch, Mode::Copying, 0);
}

Value merge_patch_in_place(Heap& heap, Value accumulator, Value patch, Value initial) {
  std::int64_t visits_left = 1 << 16;
  const bool may_be_shared = accumulator.bits() == initial.bits() || patch.has(Value::kHoldsFunction) ||
                             !clear_marks_within(heap, patch, visits_left);
  if (may_be_shared) clear_mark(heap, accumulator);
  return apply(heap, accumulator, patch, Mode::InFold, 0);
}

void note_shared(const Heap& heap, Value map) { clear_mark(heap, map); }

Value functions::deep_merge(Heap& heap, Value base, Rest patches) {
  for (const Value patch : patches) base = merge_patch(heap, base, patch);
  return base;
}

Value functions::merge_by(Context& context, AnyList list, AnyList patches, Text key) {
  Heap& heap = context.heap;
  Stack<Value> items(&heap.budget());
  HashMap<Value, std::uint32_t, ValueHash, ValueEqual> latest(0, {&heap}, {&heap}, &heap.budget());
  Stack<std::uint32_t> earlier(&heap.budget());  // For each item, the one before it with the same key.
  const auto append = [&](Value item, Value item_key) {
    heap.tick();
    const auto position = static_cast<std::uint32_t>(items.size());
    earlier.push_back(item_key.is(Tag::Empty)
                          ? kNone
                          : std::exchange(latest.try_emplace(item_key, kNone).first->second, position));
    items.push_back(item);
  };
  Members item_keys(context, list, key);
  for (std::uint32_t i = 0; i < list.size(); ++i) {
    const Value item_key = key_of(item_keys, Sequence(list), i, "list");
    if (!item_key.is_ready()) return item_key;
    append(Sequence(list)[i], item_key);
  }
  Members patch_keys(context, patches, key);
  for (std::uint32_t i = 0; i < patches.size(); ++i) {
    const Value patch = Sequence(patches)[i];
    const Value patch_key = key_of(patch_keys, Sequence(patches), i, "patches");
    if (!patch_key.is_ready()) return patch_key;
    if (patch_key.is(Tag::Empty)) fail(Code::E050, "patch {} has no `{:.60}`", i, key);
    const auto met = latest.find(patch_key);
    if (met == latest.end()) {
      append(patch, patch_key);
      continue;
    }
    for (std::uint32_t at = met->second; at != kNone; at = earlier[at])
      items[at] = merge_patch(heap, items[at], patch);
  }
  return make_list(heap, items);
}

}  // namespace wcl::core
