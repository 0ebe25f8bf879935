#include "cli/diff/pairing.h"

#include <algorithm>
#include <string>
#include <utility>

#include "runtime/formats/output.h"
#include "runtime/formats/output_scalars.h"

namespace wcl::cli {
namespace {

using core::Tag;
using core::Value;
// An item's key as text, and its index.
using Labels = core::Vector<std::pair<std::pmr::string, std::uint32_t>>;

Value member_of(Value item, std::span<const core::PathStep> path) {
  for (const core::PathStep& step : path) {
    item = core::printed(item);
    if (step.key ? !core::has_fields(item) : !item.is_sequence() || step.index >= item.size())
      return Value(Tag::Empty);
    item = step.key ? core::Fields(item).find(*step.key) : core::Sequence(item)[step.index];
  }
  return item;
}

// Values that are equal as JSON get the same text, whatever the order of their keys.
void append_label(core::Heap& heap, std::pmr::string& label, Value value) {
  heap.tick();
  value = core::printed(value);
  if (core::has_fields(value)) {
    const core::Fields fields(value);
    core::Vector<std::string_view> keys(fields.shape().keys, fields.shape().keys + fields.size(),
                                        &heap.budget());
    std::ranges::sort(keys);
    label += '{';
    for (const std::string_view key : keys) {
      append_label(heap, label, Value::string(key));
      append_label(heap, label, fields.find(key));
    }
    label += '}';
  } else if (value.is_sequence()) {
    label += '[';
    for (const Value element : core::Sequence(value)) append_label(heap, label, element);
    label += ']';
  } else {
    core::write_value(value, {.format = core::Format::CompactJson},
                      [&](std::string_view piece) { label += piece; });
    label += ',';
  }
}

// Sorted. False if an item lacks a member.
bool label_items(core::Heap& heap, Value list, const ItemKey& key, Labels& labels) {
  for (std::uint32_t i = 0; i < list.size(); ++i) {
    std::pmr::string label(&heap.budget());
    for (const std::vector<core::PathStep>& path : key) {
      const Value member = member_of(core::Sequence(list)[i], path);
      if (member.is(Tag::Empty)) return false;
      append_label(heap, label, member);
    }
    heap.tick_bytes(label.size());
    labels.emplace_back(std::move(label), i);
  }
  std::ranges::sort(labels);
  return true;
}

}  // namespace

std::optional<core::Vector<std::uint32_t>> pair_by_key(core::Heap& heap, Value left, Value right,
                                                       const ItemKey& key) {
  Labels olds(&heap.budget());
  Labels news(&heap.budget());
  if (!label_items(heap, left, key, olds) || !label_items(heap, right, key, news)) return std::nullopt;
  core::Vector<std::uint32_t> partners(right.size(), core::kNone, &heap.budget());
  auto old = olds.begin();
  for (const auto& [label, index] : news) {
    while (old != olds.end() && old->first < label) ++old;
    if (old != olds.end() && old->first == label) partners[index] = old++->second;
  }
  return partners;
}

RemainingItems::RemainingItems(core::Budget& budget, std::uint32_t size)
    : taken_(std::size_t{size} + 1, 0, &budget) {}

std::uint32_t RemainingItems::take(std::uint32_t index) {
  std::uint32_t before = index;
  for (std::size_t i = index; i > 0; i &= i - 1) before -= taken_[i];
  for (std::size_t i = std::size_t{index} + 1; i < taken_.size(); i += i & (~i + 1)) ++taken_[i];
  return before;
}

}  // namespace wcl::cli
