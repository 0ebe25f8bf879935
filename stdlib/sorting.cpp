#include <algorithm>
#include <bit>
#include <cassert>

#include "runtime/fault/fault.h"
#include "stdlib/functions.h"

namespace wcl::core {
namespace {

constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;

// Most comparisons need only the rank: a key with a lower rank is the lesser one.
struct Ranked {
  std::uint64_t rank;
  std::uint32_t index;
};

struct Keys {
  bool has_ints = false;
  bool has_floats = false;
  bool has_strings = false;
  std::size_t common_prefix = 0;  // Of all the strings.
};

bool is_list(Value value) { return value.is(Tag::List) || value.is(Tag::Table); }

// Lists are ordered element by element, and a prefix comes first.
std::strong_ordering order_keys(Heap& heap, Value left, Value right) {
  heap.tick();
  if (!is_list(left) || !is_list(right)) return order(heap, left, right);
  const Sequence first(left);
  const Sequence second(right);
  for (std::uint32_t i = 0; i < std::min(first.size(), second.size()); ++i) {
    if (const auto result = order_keys(heap, first[i], second[i]); std::is_neq(result)) return result;
  }
  return first.size() <=> second.size();
}

// Keys that are lists are ranked by their first elements. Gives those, or all zeros unless they are all
// numbers or all strings.
Value leading_elements(Heap& heap, const Sequence& keys) {
  heap.tick(keys.size());
  const std::span<Value> leading(heap.array<Value>(keys.size()), keys.size());
  for (std::uint32_t i = 0; i < keys.size(); ++i) {
    if (!is_list(keys[i]))
      fail(Code::E050, "lists and values of type {} cannot be sorted together", type_name(keys[i]));
    leading[i] = keys[i].size() > 0 ? Sequence(keys[i])[0] : Value();
  }
  if (!std::ranges::all_of(leading, &Value::is_number) &&
      !std::ranges::all_of(leading, [](Value first) { return first.is(Tag::String); }))
    std::ranges::fill(leading, Value::integer(0));
  return wrap_list(leading);
}

Keys survey(Heap& heap, const Sequence& keys) {
  Keys found;
  for (std::uint32_t i = 0; i < keys.size(); ++i) {
    const Value key = keys[i];
    if (is_list(key))
      fail(Code::E050, "lists and values of type {} cannot be sorted together", type_name(keys[0]));
    if (!key.is_number() && !key.is(Tag::String)) {
      fail(Code::E050, "only numbers, strings and lists can be sorted, not values of type {}",
           type_name(key));
    }
    if (key.is(Tag::String) != keys[0].is(Tag::String))
      fail(Code::E050, "numbers and strings cannot be sorted together");
    found.has_ints |= key.is(Tag::Int);
    found.has_floats |= key.is(Tag::Float);
    if (!key.is(Tag::String)) continue;
    const Text prefix = keys[0].text().substr(0, found.has_strings ? found.common_prefix : Text::npos);
    found.common_prefix =
        static_cast<std::size_t>(std::ranges::mismatch(prefix, key.text()).in1 - prefix.begin());
    found.has_strings = true;
    heap.tick_bytes(found.common_prefix);
  }
  return found;
}

std::uint64_t rank_of(Value key, const Keys& keys) {
  if (keys.has_strings) {
    const Text rest = key.text().substr(keys.common_prefix);
    std::uint64_t rank = 0;
    for (std::size_t i = 0; i < 8; ++i)
      rank = rank << 8 | (i < rest.size() ? static_cast<unsigned char>(rest[i]) : 0U);
    return rank;
  }
  if (!keys.has_floats) return key.bits() ^ kSignBit;
  // Adding zero turns -0.0 into 0.0.
  const auto bits = std::bit_cast<std::uint64_t>(key.as_number() + 0.0);
  return (bits & kSignBit) != 0 ? ~bits : bits | kSignBit;
}

// Stable. Passes over the bytes in which the ranks differ, from the lowest.
void sort_by_rank(Heap& heap, Vector<Ranked>& entries) {
  constexpr std::size_t kWorthRadix = 256;
  if (entries.size() < kWorthRadix) {
    std::ranges::sort(entries, {}, [](const Ranked& entry) { return std::pair(entry.rank, entry.index); });
    return;
  }
  std::uint64_t differing = 0;
  for (const Ranked& entry : entries) differing |= entry.rank ^ entries[0].rank;
  Vector<Ranked> spare(&heap.budget());
  spare.reserve(entries.size());
  for (const Ranked& entry : entries) {
    heap.tick();
    spare.push_back(entry);
  }
  for (int shift = 0; shift < 64; shift += 8) {
    if ((differing >> shift & 255) == 0) continue;
    heap.tick(entries.size());
    std::uint32_t starts[256] = {};
    for (const Ranked& entry : entries) ++starts[entry.rank >> shift & 255];
    std::uint32_t total = 0;
    for (std::uint32_t& start : starts) start = std::exchange(total, total + start);
    for (const Ranked& entry : entries) {
      heap.tick();
      spare[starts[entry.rank >> shift & 255]++] = entry;
    }
    entries.swap(spare);
  }
}

}  // namespace

Value sort_by_keys(Heap& heap, Value items, Value keys, bool descending) {
  const Sequence key_of(keys);
  const bool has_lists = key_of.size() > 0 && is_list(key_of[0]);
  const Sequence ranked_by(has_lists ? leading_elements(heap, key_of) : keys);
  const Keys kinds = survey(heap, ranked_by);
  Vector<Ranked> entries(&heap.budget());
  entries.reserve(key_of.size());
  for (std::uint32_t i = 0; i < key_of.size(); ++i) {
    const std::uint64_t rank = rank_of(ranked_by[i], kinds);
    heap.tick();
    entries.push_back({descending ? ~rank : rank, i});
  }
  sort_by_rank(heap, entries);

  // A rank holds only the start of a string or list, and rounds a large int among floats.
  if (has_lists || kinds.has_strings || (kinds.has_ints && kinds.has_floats)) {
    const auto comes_first = [&](const Ranked& left, const Ranked& right) {
      const std::strong_ordering result = order_keys(heap, key_of[left.index], key_of[right.index]);
      return std::is_eq(result) ? left.index < right.index : std::is_lt(result) != descending;
    };
    for (auto first = entries.begin(); first != entries.end();) {
      const auto last =
          std::find_if(first, entries.end(), [&](const Ranked& entry) { return entry.rank != first->rank; });
      if (!std::is_sorted(first, last, comes_first)) std::sort(first, last, comes_first);
      first = last;
    }
  }
  const Sequence elements(items);
  auto* const sorted = heap.array<Value>(entries.size());
  std::ranges::transform(entries, sorted, [&](const Ranked& entry) {
    heap.tick();
    return elements[entry.index];
  });
  return wrap_list({sorted, entries.size()});
}

void keep_best(Heap& heap, Value& items, Value& keys, std::uint32_t count, bool descending, bool keeps_last) {
  assert(items.size() == keys.size() && count <= keys.size());
  for (Value* list : {&items, &keys}) {
    const std::span<const Value> sorted = sort_by_keys(heap, *list, keys, descending).items();
    std::ranges::copy(keeps_last ? sorted.last(count) : sorted.first(count), list->pointer<Value>());
    list->pointer<Capacity>()[-1].used = count;
    *list = Value(Tag::List, list->pointer<Value>(), count, list->depth(), list->flags());
  }
}

Value functions::sort(Heap& heap, AnyList list) { return sort_by_keys(heap, list, list); }

}  // namespace wcl::core
