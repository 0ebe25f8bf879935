#include "ir/body.h"

#include <algorithm>
#include <utility>

namespace wcl::core {
namespace {

constexpr std::size_t kScannedItems = 16;

void index_names(Arena& arena, Layout& layout) {
  // A run of one name, such as many blocks of a kind, takes one bucket.
  std::size_t runs = 1;
  for (std::size_t i = 1; i < layout.size(); ++i)
    runs += layout.items[i].name != layout.items[i - 1].name ? 1U : 0U;
  layout.buckets = Buckets<NumberBucket>::make(arena, runs * 2 + 1);
  auto* next = arena.array<std::uint32_t>(layout.size());
  for (const bool takes_blocks : {true, false}) {
    for (std::uint32_t i = layout.size(); i-- > 0;) {
      const Item& item = layout.items[i];
      if (!item.name || (item.kind == ItemKind::Block) != takes_blocks) continue;
      next[i] = std::exchange(layout.bucket_of(item.name).number, i);
    }
  }
  layout.next = next;
}

// Items in different branches of one `if` never meet.
bool exclude_each_other(const Layout& layout, std::uint32_t first, std::uint32_t second) {
  const Item& one = layout.items[first];
  const Item& other = layout.items[second];
  return one.guard != 0 && first - one.guard == second - other.guard && one.branch != other.branch &&
         one.kind == other.kind;
}

const Shape* shape_of(Arena& arena, const Layout& layout) {
  const auto count = static_cast<std::size_t>(std::ranges::count_if(layout.items, &Item::is_output));
  auto* keys = arena.array<std::string_view>(count);
  auto* positions = count < layout.size() ? arena.array<std::uint32_t>(count) : nullptr;
  std::size_t key = 0;
  for (std::uint32_t i = 0; i < layout.size(); ++i) {
    if (!layout.items[i].is_output()) continue;
    if (positions) positions[key] = i;
    keys[key++] = layout.items[i].name->text;
  }
  Shape* shape = make_shape(arena, {keys, count});
  shape->positions = positions;
  return shape;
}

}  // namespace

bool Layout::is_certain_at(std::uint32_t item, std::uint32_t site) const {
  if (items[item].guard == 0) return true;
  for (; site != kNone && items[site].guard != 0; site -= items[site].guard) {
    if (site - items[site].guard == item - items[item].guard) return items[site].branch == items[item].branch;
  }
  return false;
}

std::uint32_t Layout::end_of_branches(std::uint32_t branching) const {
  std::uint32_t end = branching + 1;
  while (end < size() && items[end].guard != 0 && end - items[end].guard >= branching) ++end;
  return end;
}

const Layout* make_layout(Arena& arena, std::span<const Item> items) {
  Layout& layout = *arena.make(Layout{.items = items});
  if (items.size() > kScannedItems) index_names(arena, layout);
  const auto expander_count = static_cast<std::size_t>(std::ranges::count_if(items, &Item::expands));
  auto* expanders = arena.array<std::uint32_t>(expander_count);
  layout.expanders = {expanders, expander_count};
  layout.is_plain = expander_count == 0;
  for (std::uint32_t i = 0; i < items.size(); ++i) {
    const Item& item = items[i];
    if (item.expands()) *expanders++ = i;
    layout.has_guards |= item.guard != 0;
    if (const std::uint32_t next = item.name ? layout.next_named(i) : kNone; next != kNone) {
      const bool repeats = !exclude_each_other(layout, i, next);
      layout.repeats_a_name |= repeats;
      layout.repeats_a_variable |= repeats && item.kind != ItemKind::Block && layout.next_value(i) != kNone;
    }
    layout.has_variables |= item.is_variable();
    if (item.has(Item::kPartial) || item.kind == ItemKind::PartialLet || item.has(Item::kInline) ||
        !item.decorators().empty())
      layout.is_plain = false;
  }
  layout.is_plain &= !layout.repeats_a_name;
  if (layout.is_plain && !layout.has_guards) layout.shape = shape_of(arena, layout);
  return &layout;
}

bool MadeNames::has(const Name* name, unsigned ways) const {
  if ((all & ways) == 0 || !name) return (all & ways) != 0;
  const auto found = std::ranges::lower_bound(entries, name, {}, &Entry::name);
  return found != entries.end() && found->name == name && (found->as & ways) != 0;
}

Body* make_body(Arena& arena, const Layout* layout, Role role, const Name* name, Loc loc) {
  auto* body = static_cast<Body*>(
      arena.allocate(sizeof(Body) + bytes_of<Value>(layout->size()) + bytes_of<Loc>(layout->size())));
  return new (body) Body{layout, name, nullptr, loc, role, 0, {{}, {body, nullptr, 0, 0}}};
}

const MadeNames& made_by(const Body& body, std::uint32_t item) {
  const Body* maker = body.layout->items[item].kind == ItemKind::Call
                          ? body.slots()[item].pointer<MacroCall>()->macro
                          : body.child(item);
  return maker && maker->header ? *maker->header->made : kNothingMade;
}

}  // namespace wcl::core
