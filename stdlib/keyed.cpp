#include "stdlib/keyed.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <charconv>

#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "runtime/memory/hash_map.h"
#include "runtime/memory/stack.h"
#include "runtime/text/text_hash.h"
#include "stdlib/functions.h"

namespace wcl::core {
namespace {

void require_key(std::string_view builtin, Value key) {
  if (key.is_text() || key.is(Tag::Int) || key.is(Tag::Bool)) return;
  throw Fault{Code::E050,
              fmt::format("in `{}`, a key must be a string, an identifier, an int or a bool, not of type {}",
                          builtin, type_name(key)),
              "make a string of it with `to_string`"};
}

// Numbers the keys of a map in order of first appearance. Values that print alike are one key.
class KeyNumbers {
 public:
  KeyNumbers(Heap& heap, std::uint32_t count)
      : heap_(heap),
        keys_(&heap.budget()),
        numbers_(&heap.budget()),
        seen_(std::bit_ceil(std::clamp(count / 4, 1U, kMostSeen)), &heap.budget()) {}

  std::uint32_t number_of(Value key) {
    // Ints, and the texts of a column that has few, repeat bit for bit, which spares printing and hashing
    // them.
    const std::uint64_t spread = key.is(Tag::Int) ? key.bits() : key.bits() * 0x9E37'79B9'7F4A'7C15 >> 40;
    Seen& seen = seen_[spread & (seen_.size() - 1)];
    if (seen.bits != key.bits() || seen.size != key.size() || seen.tag != key.tag())
      seen = {key.bits(), key.size(), look_up(key), key.tag()};
    return seen.number;
  }

  Value make_map(std::span<const Value> values) {
    heap_.tick(values.size());
    return core::make_map(heap_, make_shape(heap_, heap_.copy(keys_)), values);
  }

 private:
  static constexpr std::uint32_t kMostSeen = 1U << 15;

  struct Seen {
    std::uint64_t bits = 0;
    std::uint32_t size = 0;
    std::uint32_t number = 0;
    Tag tag = Tag::Empty;
  };

  std::uint32_t look_up(Value key) {
    require_key("group_by", key);
    char digits[24];
    const std::string_view text =
        key.is_text() ? key.text()
        : key.is(Tag::Int)
            ? std::string_view(digits, std::to_chars(digits, std::end(digits), key.as_int()).ptr)
        : key.as_bool() ? "true"
                        : "false";
    heap_.tick(1 + text.size() / 16);
    if (const auto found = numbers_.find(text); found != numbers_.end()) return found->second;
    const auto number = static_cast<std::uint32_t>(keys_.size());
    return numbers_[keys_.push_back(key.is_text() ? text : heap_.text(text))] = number;
  }

  Heap& heap_;
  Stack<std::string_view> keys_;
  HashMap<std::string_view, std::uint32_t, TextHash> numbers_;
  Vector<Seen> seen_;
};

}  // namespace

Value flatten_results(Context& context, Value /*source*/, Value results) {
  return functions::flatten(context.heap, {results});
}

Value distinct_by_keys(Context& context, Value source, Value results) {
  assert(source.size() == results.size());
  Heap& heap = context.heap;
  const Sequence items(source);
  const Sequence keys(results);
  HashSet<Value, ValueHash, ValueEqual> seen(0, {&heap}, {&heap}, &heap.budget());
  Stack<Value> kept(&heap.budget());
  for (std::uint32_t i = 0; i < items.size(); ++i) {
    heap.tick();
    if (seen.insert(keys[i]).second) kept.push_back(items[i]);
  }
  return make_list(heap, kept);
}

// A counting sort, so that the groups lie end to end in one array.
Value group_by_keys(Context& context, Value source, Value results) {
  assert(source.size() == results.size());
  Heap& heap = context.heap;
  const Sequence items(source);
  const Sequence keys(results);
  KeyNumbers numbers(heap, items.size());
  auto* const grouped = heap.array<Value>(items.size());
  auto* const group_of = heap.array<std::uint32_t>(items.size());
  Stack<std::uint32_t> ends(&heap.budget());
  for (std::uint32_t i = 0; i < items.size(); ++i) {
    heap.tick();
    const std::uint32_t group = group_of[i] = numbers.number_of(keys[i]);
    ends.extend_to(group + 1);
    ++ends[group];
  }
  std::uint32_t total = 0;
  for (std::uint32_t& end : ends) end = std::exchange(total, total + end);
  for (std::uint32_t i = 0; i < items.size(); ++i) {
    heap.tick();
    grouped[ends[group_of[i]]++] = items[i];
  }
  // The rows of a table are alike in depth and flags, so they need not be read again.
  Vector<Value> groups(&heap.budget());
  groups.reserve(ends.size());
  std::uint32_t begin = 0;
  for (const std::uint32_t end : ends) {
    groups.push_back(source.is(Tag::Table) ? Value(Tag::List, grouped + begin, end - begin, source.depth(),
                                                   source.flags() & Value::kInherited)
                                           : wrap_list({grouped + begin, end - begin}));
    begin = end;
  }
  return numbers.make_map(groups);
}

Value index_by_keys(Context& context, Value source, Value results) {
  assert(source.size() == results.size());
  Heap& heap = context.heap;
  const Sequence keys(results);
  const std::span<std::string_view> texts(heap.array<std::string_view>(keys.size()), keys.size());
  for (std::uint32_t i = 0; i < keys.size(); ++i) {
    require_key("index_by", keys[i]);
    texts[i] = keys[i].is_text() ? keys[i].text() : display(heap, keys[i]).text();
    heap.tick(1 + texts[i].size() / 16);
  }
  std::uint32_t repeated = kNone;
  const Shape* shape = make_shape(heap, texts, &repeated);
  if (repeated != kNone) {
    throw Fault{Code::E031,
                fmt::format("in `index_by`, the items {} and {} both have the key {}",
                            shape->find(texts[repeated]), repeated, quote(keys[repeated])),
                "`group_by` keeps all the items of a key, and `distinct_by` the first"};
  }
  return make_map(heap, shape, elements_of(heap, source));
}

Value with_values(Context& context, Value source, Value results) {
  const Fields fields(source);
  assert(fields.size() == results.size());
  Heap& heap = context.heap;
  heap.tick(fields.size());
  const Shape& shape = fields.shape();
  return make_map(heap, source.is(Tag::Block) ? make_shape(heap, {shape.keys, fields.size()}) : &shape,
                  elements_of(heap, results));
}

}  // namespace wcl::core
