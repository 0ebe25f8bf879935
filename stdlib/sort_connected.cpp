// Orders a tree of items so that those which edges join stand together.
#include <algorithm>

#include "runtime/fault/fault.h"
#include "runtime/memory/hash_map.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

Value member_of(Value item, Text key) {
  if (!item.is_map() && !item.is(Tag::Block)) return Value(Tag::Empty);
  return Fields(item).find(key);
}

// A block, an identifier and a string all name an item by the same text.
Value as_id(Value value) {
  if (value.is(Tag::Block)) return Value::string(value.as_block().id());
  return value.is_text() ? Value::string(value.text()) : value;
}

class Clustering {
 public:
  explicit Clustering(Heap& heap)
      : heap_(heap),
        nodes_(&heap.budget()),
        links_(&heap.budget()),
        by_id_(0, {&heap}, {&heap}, &heap.budget()) {}

  Value sort(Value items, Value edges) {
    nodes_.push_back({.item = Value(), .parent = kNone, .depth = 0});
    add_children(0, items);
    for (const Value edge : Sequence(edges)) add_edge(edge);
    std::ranges::sort(links_);
    for (std::size_t i = links_.size(); i-- > 0;) {
      Node& node = nodes_[links_[i].first];
      node.first_link = i;
      ++node.link_count;
    }
    return sorted_children(0);
  }

 private:
  // The children of a node have consecutive numbers, in the items' order. Node 0 holds the top items.
  struct Node {
    Value item;
    std::uint32_t parent;
    std::uint32_t depth;
    std::uint32_t first_child = 0;
    std::uint32_t child_count = 0;
    std::size_t first_link = 0;
    std::size_t link_count = 0;
    bool is_placed = false;
  };

  void add_children(std::uint32_t parent, Value children) {
    const std::uint32_t depth = nodes_[parent].depth + 1;
    if (depth > kMaxNesting) fail(Code::E005, "the items nest more than {} levels deep", kMaxNesting);
    const auto first = static_cast<std::uint32_t>(nodes_.size());
    nodes_[parent].first_child = first;
    nodes_[parent].child_count = children.size();
    for (const Value item : Sequence(children)) {
      heap_.tick();
      Value id = member_of(item, "id");
      if (id.is(Tag::Empty) && item.is(Tag::Block)) id = item;
      if (!id.is(Tag::Empty)) by_id_.emplace(as_id(id), static_cast<std::uint32_t>(nodes_.size()));
      nodes_.push_back({.item = item, .parent = parent, .depth = depth});
    }
    for (std::uint32_t child = first; child < first + children.size(); ++child) {
      const Value below = member_of(nodes_[child].item, "children");
      if (below.is_sequence()) add_children(child, below);
    }
  }

  std::uint32_t end_of(Value edge, Text key) const {
    const Value id = member_of(edge, key);
    if (id.is(Tag::Empty)) fail(Code::E050, "each edge must be a map with `source` and `destination`");
    const auto found = by_id_.find(as_id(id));
    return found == by_id_.end() ? kNone : found->second;
  }

  // An edge joins the two ancestors of its ends that are siblings.
  void add_edge(Value edge) {
    std::uint32_t from = end_of(edge, "source");
    std::uint32_t to = end_of(edge, "destination");
    if (from == kNone || to == kNone) return;
    heap_.tick(nodes_[from].depth + nodes_[to].depth);
    while (nodes_[from].parent != nodes_[to].parent) {
      std::uint32_t& deeper = nodes_[from].depth > nodes_[to].depth ? from : to;
      deeper = nodes_[deeper].parent;
    }
    if (from == to) return;
    links_.emplace_back(from, to);
    links_.emplace_back(to, from);
  }

  Vector<std::uint32_t> order_children(const Node& parent) {
    Vector<std::uint32_t> starts(parent.child_count, &heap_.budget());
    for (std::uint32_t i = 0; i < parent.child_count; ++i) starts[i] = parent.first_child + i;
    std::ranges::sort(starts, {},
                      [&](std::uint32_t node) { return std::pair(~nodes_[node].link_count, node); });
    Vector<std::uint32_t> placed(&heap_.budget());
    const auto place = [&](std::uint32_t node) {
      heap_.tick();
      if (!std::exchange(nodes_[node].is_placed, true)) placed.push_back(node);
    };
    std::size_t next = 0;
    for (const std::uint32_t start : starts) {
      for (place(start); next < placed.size(); ++next) {
        const Node& node = nodes_[placed[next]];
        for (const auto& link : std::span(links_).subspan(node.first_link, node.link_count))
          place(link.second);
      }
    }
    return placed;
  }

  Value sorted_children(std::uint32_t parent) {
    const Vector<std::uint32_t> order = order_children(nodes_[parent]);
    auto* const items = heap_.array<Value>(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) {
      const Node& node = nodes_[order[i]];
      items[i] = node.item;
      if (node.child_count == 0) continue;
      const Value children = sorted_children(order[i]);
      MapBuilder changed = copy_of(heap_, node.item, 0);
      changed.set("children", children);
      items[i] = changed.finish();
    }
    return wrap_list({items, order.size()});
  }

  Heap& heap_;
  Vector<Node> nodes_;
  Vector<std::pair<std::uint32_t, std::uint32_t>> links_;
  HashMap<Value, std::uint32_t, ValueHash, ValueEqual> by_id_;
};

}  // namespace

Value sort_connected(Heap& heap, AnyList items, AnyList edges) { return Clustering(heap).sort(items, edges); }

}  // namespace wcl::core::functions
