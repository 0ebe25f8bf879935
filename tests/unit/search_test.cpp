// Indexes and sorting against their plain definitions.
#include <catch2/catch.hpp>
#include <random>
#include <utility>

#include "runtime/value/operators.h"
#include "stdlib/builtin.h"
#include "stdlib/indexes.h"
#include "stdlib/patterns.h"
#include "workbench.h"

namespace wcl::core {
namespace {

// Blocks whose one member is Pending until it has been asked for and `settle` is called.
struct LazyBlocks final : Services {
  std::vector<BlockHead> heads;
  std::vector<Value> members;
  std::vector<std::size_t> asked;
  std::size_t reads = 0;

  Value make(Heap& heap, std::size_t count) {
    heads.resize(count);
    members.assign(count, Value(Tag::Pending));
    Value list = make_growable_list(heap, count);
    for (const BlockHead& head : heads) list = append_to_list(heap, list, Value::block(&head));
    return list;
  }
  void settle() {
    for (const std::size_t index : std::exchange(asked, {}))
      members[index] = Value::integer(static_cast<std::int64_t>(index));
  }

  Value member(Value block, std::string_view /*key*/) override {
    ++reads;
    const auto index = static_cast<std::size_t>(&block.as_block() - heads.data());
    if (members[index].is(Tag::Pending)) asked.push_back(index);
    return members[index];
  }
  Value has_member(Value /*block*/, std::string_view /*key*/) override { throw std::logic_error("unused"); }
  Value reflect(std::string_view /*name*/, std::span<const Value> /*values*/) override {
    throw std::logic_error("unused");
  }
  Value parse_once(const SourceFile& /*file*/, std::string_view /*reading*/,
                   const std::function<Value(Heap&)>& /*parse*/) override {
    return {};
  }
  Value conform(Value map, std::string_view /*schema*/) override { return map; }
  void warn(const Fault& /*warning*/) override {}
  bool allows_variable(std::string_view /*name*/) const override { return false; }
  const SourceFile& read_file(std::string_view /*path*/, std::optional<Encoding> /*assumed*/) override {
    throw std::logic_error("unused");
  }
  bool mentions(std::string_view /*name*/) const override { return false; }
  unsigned jobs() const override { return 1; }
};

struct SearchBench : Workbench {
  Patterns patterns{heap};
  Indexes indexes{heap};
  LazyBlocks blocks;
  Context context{heap, patterns, &indexes, &blocks};
  std::mt19937 random{5};

  std::string random_json() {
    constexpr const char* kForms[] = {"{}", "{}.0", "\"{}\"", "[{}]", "{{\"k\":{}}}", "null"};
    return fmt::format(fmt::runtime(kForms[random() % std::size(kForms)]), random() % 12);
  }
};

TEST_CASE_METHOD(SearchBench, "an index finds what a plain search finds, in any prefix of a list") {
  std::string json = "[0";
  for (int i = 0; i < 200; ++i) json += i % 7 == 0 ? "," + random_json() : ",{\"k\":" + random_json() + "}";
  const Value whole = parse(json + "]");
  for (int round = 0; round < 2000; ++round) {
    const Value list = slice_of(heap, whole, 0, static_cast<std::uint32_t>(random() % (whole.size() + 1)));
    const Value wanted = parse(random_json());
    const auto items = list.items();
    const auto found = std::ranges::find_if(items, [&](Value item) { return equal(heap, item, wanted); });
    REQUIRE(indexes.position(list, wanted) == (found == items.end() ? kNone : found - items.begin()));

    std::vector<std::uint64_t> expected;
    for (const Value item : items) {
      if (item.is_map() && equal(heap, Fields(item).find("k"), wanted)) expected.push_back(item.bits());
    }
    REQUIRE(indexes.first_with(context, list, "k", wanted).bits() == (expected.empty() ? 0 : expected[0]));
  }
}

TEST_CASE_METHOD(SearchBench, "a list that takes a freed list's address gets no stale index") {
  heap.allocate(8);
  for (std::int64_t round = 0; round < 5; ++round) {
    char* const mark = heap.top();
    auto* items = heap.array<Value>(50);
    for (std::int64_t i = 0; i < 50; ++i) items[i] = Value::integer((i + round) % 50);
    for (int search = 0; search < 10; ++search)
      CHECK(indexes.position(wrap_list({items, 50}), Value::integer(49)) == 49 - round);
    indexes.forget_since(mark);
    heap.rewind(mark);
  }
}

TEST_CASE_METHOD(SearchBench, "finding a block asks for no member past it, and is linear") {
  const Value list = blocks.make(heap, 2000);
  Value found;
  while ((found = indexes.first_with(context, list, "k", Value::integer(1500))).is(Tag::Pending))
    blocks.settle();
  CHECK(&found.as_block() == &blocks.heads[1500]);
  CHECK(blocks.members[1501].is(Tag::Pending));
  CHECK(blocks.reads < 3 * 1500);
  blocks.members[1600] = Value(Tag::Failed);
  while ((found = indexes.first_with(context, list, "k", Value::integer(1700))).is(Tag::Pending))
    blocks.settle();
  CHECK(found.is(Tag::Failed));
  CHECK(indexes.first_with(context, list, "k", Value::integer(7)).is(Tag::Block));
}

TEST_CASE_METHOD(SearchBench, "sorting by rank equals a stable sort by the operators' order") {
  const int kind = GENERATE(0, 1, 2, 3);
  const std::size_t size = GENERATE(0U, 1U, 40U, 3000U);
  const bool descending = GENERATE(false, true);
  std::vector<Value> keys;
  std::vector<Value> places;
  for (std::size_t i = 0; i < size; ++i) {
    const std::int64_t number =
        static_cast<std::int64_t>(random() % 200) - 100 + (i % 3 == 0 ? INT64_C(1) << 60 : 0);
    std::string text = "common";
    for (auto left = random() % 12; left > 0; --left) text += std::string_view("a\0\xC3", 3)[random() % 3];
    const Value real = Value::floating(static_cast<double>(number) * (i % 2 == 0 ? 1 : -1));
    const bool is_int = kind == 0 || (kind == 2 && random() % 2 == 0);
    keys.push_back(kind == 3 ? make_string(heap, text) : is_int ? Value::integer(number) : real);
    places.push_back(Value::integer(static_cast<std::int64_t>(i)));
  }
  const Value sorted = sort_by_keys(heap, make_list(heap, places), make_list(heap, keys), descending);
  std::ranges::stable_sort(places, [&](Value left, Value right) {
    const auto result = order(heap, keys[left.bits()], keys[right.bits()]);
    return descending ? std::is_gt(result) : std::is_lt(result);
  });
  CHECK(equal(heap, sorted, make_list(heap, places)));
}

}  // namespace
}  // namespace wcl::core
