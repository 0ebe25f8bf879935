// The one walk that finds a scope's members. It enters only the generators that may make what it seeks.

#include <bit>

#include "runtime/text/short_text.h"
#include "vm/run/prefetch.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

constexpr std::uint32_t kScannedItems = 16;
using How = Member::How;

// The item of `scope` in which the view stands, and the scope that this item made, if the view is inside.
struct Way {
  bool is_inside = false;
  std::uint32_t item = kNone;
  Scope* inner = nullptr;
};

Way way_to(const View& view, const Scope& scope) {
  Way way{true, view.item, nullptr};
  for (Scope* from = view.scope; from; from = from->up) {
    if (from == &scope) return way;
    way = {true, from->body->role == Role::AttributeMacro ? kNone : from->item, from};
  }
  return {};
}

inline bool is_wanted(const Body& block, const Search& search) {
  switch (search.ways) {
    case MadeNames::kPartialKind: return block.has(Body::kMerges);
    case MadeNames::kComputedId: return block.has(Body::kComputedId);
    case MadeNames::kDeepId: return block.has_id() || block.has(Body::kHoldsIds);
    default: return true;
  }
}

// Whether any walk that finds the fragment has already found another of the same block.
bool follows_its_whole(Block& fragment) {
  const Scope& own = fragment.scope;
  const Scope& first = whole_of(fragment).scope;
  return first.up == own.up && first.item < own.item && item_at(*first.up, first.item).guard == 0 &&
         !first.body->has(Body::kComputedId) && !own.body->has(Body::kComputedId);
}

// Whether the fragment stands in another round of a loop that the header stands in.
bool is_in_another_round(const Scope& fragment, const View& header) {
  for (const Scope* round = fragment.up; round; round = round->up) {
    if (round->body->role != Role::Round) continue;
    const Way way = way_to(header, *round->up);
    if (way.inner && way.item == round->item && way.inner != round) return true;
  }
  return false;
}

bool mentions(const Item& generator, const Name* name) {
  return generator.detail && std::ranges::binary_search(generator.detail->mentions, name);
}

}  // namespace

bool Run::may_make(const MadeNames& made, Search& search) {
  if (search.finishes) return true;
  if ((search.ways == MadeNames::kWrittenId && !search.name) || !made.has(search.name, search.ways))
    return false;
  if (!search.in_fragment || made.has(search.in_fragment, MadeNames::kInFragment) ||
      (search.may_be_selected && made.has(nullptr, MadeNames::kAnyInFragment)))
    return true;
  search.skipped_a_fragment = true;
  return false;
}

bool Run::hides(Search& search, const Scope& scope, std::uint32_t generator) {
  const bool is_mentioned = search.name && core::mentions(item_at(scope, generator), search.name);
  search.is_mentioned |= is_mentioned;
  const View* view = search.view;
  if (!view || !view->has(Viewpoint::kHeader | Viewpoint::kArgument)) return false;
  bool is_hidden = false;
  if (&scope == view->scope && generator == view->item) {
    is_hidden = view->has(Viewpoint::kHeader) ||
                (view->has(Viewpoint::kBare) && search.ways == MadeNames::kAttribute);
  } else if (is_mentioned && view->has(Viewpoint::kHeader) && view->has(Viewpoint::kBare)) {
    const Way way = way_to(*view, scope);
    is_hidden = way.is_inside && (way.item == kNone || !scope.layout().is_under(way.item, generator));
  }
  search.depends_on_view |= is_hidden;
  return is_hidden;
}

// A bool: whether the item's branch is taken, and in the search's sight.
Value Run::in_effect(Scope& scope, std::uint32_t item, Search& search) {
  const Item& one = item_at(scope, item);
  if (one.guard == 0) return Value::boolean(true);
  if (search.is_written_only)
    return Value::boolean(search.view &&
                          scope.layout().is_certain_at(item, way_to(*search.view, scope).item));
  const std::uint32_t branching = item - one.guard;
  const Value outer = in_effect(scope, branching, search);
  if (!outer.is_ready() || !outer.as_bool()) return outer;
  if (hides(search, scope, branching)) return Value::boolean(false);
  const Value taken = read(scope, branching);
  return taken.is_ready() ? Value::boolean(taken.as_int() == one.branch) : taken;
}

Value Run::in_effect(Scope& scope, std::uint32_t item) {
  Search search;
  return in_effect(scope, item, search);
}

// The first block after item `after`, which may be kNone, whose written ID is `id`.
std::uint32_t Run::next_with_id(Scope& scope, std::string_view id, std::uint32_t after) {
  const Body& body = *scope.body;
  const std::uint32_t size = body.layout->size();
  const auto id_at = [&](std::uint32_t item) {
    return body.layout->items[item].kind == ItemKind::Block ? body.child(item)->id() : "";
  };
  if (!body.has(Body::kHoldsIds)) return kNone;
  if (size <= kScannedItems) {
    for (std::uint32_t item = after + 1; item < size; ++item) {
      if (same_text(id_at(item), id)) return item;
    }
    return kNone;
  }
  // Open addressing over the first item of each ID. A bucket also keeps some bits of the hash, and where the
  // ID lies, so that it is fetched together with the block.
  struct Bucket {
    const char* text;
    std::uint32_t item;
    std::uint32_t hash;
  };
  const std::uint32_t count = size + size / 2;
  Value& index = memos_[{&body, nullptr, kIdIndex}];
  const bool is_new = index.is(Tag::Null);
  if (is_new) index = Value::internal(stable_.array<Bucket>(std::size_t{count} + size / 4 + 1));
  auto* buckets = index.pointer<Bucket>();
  auto* next = reinterpret_cast<std::uint32_t*>(buckets + count);
  const auto bucket_of = [&](std::string_view text) -> Bucket& {
    const auto hash = static_cast<std::uint32_t>(TextHash()(text));
    auto at = static_cast<std::uint32_t>(std::uint64_t{hash} * count >> 32);
    const auto holds = [&](std::uint32_t item) {
      __builtin_prefetch(buckets[at].text);
      __builtin_prefetch(&body.layout->items[item]);
      __builtin_prefetch(next + item);
      __builtin_prefetch(scope.slots() + item);
      const Body& block = *body.child(item);
      prefetch_lines(&block, 2);
      if (!is_new) prefetch_slot(scope.slots()[item]);
      return same_text(block.id(), text);
    };
    while (buckets[at].item != kNone && (buckets[at].hash != hash || !holds(buckets[at].item)))
      at = at + 1 == count ? 0 : at + 1;
    if (buckets[at].item == kNone) buckets[at] = {text.data(), kNone, hash};
    return buckets[at];
  };
  if (is_new) {
    std::fill_n(buckets, count, Bucket{nullptr, kNone, 0});
    for (std::uint32_t item = size; item-- > 0;) {
      if (item >= kFarAhead) prefetch_lines(body.slots()[item - kFarAhead].pointer<char>(), 2);
      if (item >= kNearAhead) __builtin_prefetch(id_at(item - kNearAhead).data());
      if (const std::string_view text = id_at(item); !text.empty())
        next[item] = std::exchange(bucket_of(text).item, item);
    }
  }
  return after == kNone ? bucket_of(id).item : next[after];
}

// Whether the fragment may have a part in what the member is.
bool Run::may_supply(const Body& fragment, const Search& search) {
  const Name* member = search.in_fragment;
  const auto changes = [&](const Application& application) {
    const MadeNames& made = application.macro ? *application.macro->header->made : kNothingMade;
    return made.has(member, MadeNames::kInFragment) ||
           (search.may_be_selected && made.has(nullptr, MadeNames::kAnyInFragment));
  };
  const auto declares = [&](const Schema* schema) {
    heap_.tick();
    return schema->find(member->text) ||
           std::ranges::any_of(schema->variants, [&](const Schema& one) { return one.find(member->text); });
  };
  const Layout& layout = *fragment.layout;
  return layout.first_named(member) != kNone || fragment.generates(member, MadeNames::kByName) ||
         next_with_id(const_cast<Scope&>(fragment.literal.scope), member->text, kNone) != kNone ||
         (layout.size() > 0 && layout.items[0].has(Item::kInline) &&
          (member->text == "_args" || std::ranges::any_of(image_.schemas, declares))) ||
         (fragment.header && std::ranges::any_of(fragment.header->applications, changes)) ||
         (find_decorator(fragment.decorators(), DecoratorKind::Schema) &&
          std::ranges::any_of(image_.schemas, declares));
}

Progress Run::enter(Scope& scope, std::uint32_t item, Search& search, How how) {
  if (!may_make(made_by(*scope.body, item), search) ||
      (search.leads_to && !may_lead_to(*scope.body, item, search.leads_to)))
    return Progress::Ready;
  const Value is_live = in_effect(scope, item, search);
  if (!is_live.is_ready() || !is_live.as_bool() || hides(search, scope, item)) return progress_of(is_live);
  if (search.finishes && item_at(scope, item).detail) finish_item(scope, item);
  const Value made = read(scope, item);
  if (!made.is_ready()) return progress_of(made);
  if (item_at(scope, item).kind == ItemKind::Call) return walk(*made.pointer<Scope>(), search, how);
  if (search.view && search.view->has(Viewpoint::kHeader)) {
    if (const Way way = way_to(*search.view, scope); way.item == item && way.inner) {
      search.depends_on_view = true;
      return walk(*way.inner, search, how);
    }
  }

  const Body& body = *scope.body->child(item);
  Progress progress = Progress::Ready;
  for (std::uint32_t i = 0; i < made.size(); ++i) progress |= walk(round_of(made, body, i), search, how);
  return progress;
}

Progress Run::visit(Scope& scope, std::uint32_t i, Search& search, How how) {
  const Item& item = item_at(scope, i);
  const bool is_block = item.kind == ItemKind::Block;
  ++search.steps;
  heap_.tick();
  if (is_block) {
    if (search.ways == MadeNames::kAttribute) return Progress::Ready;
    if (search.ways != MadeNames::kWrittenId) prefetch_items(scope, i);
    const Body& body = *scope.body->child(i);
    if (!is_wanted(body, search)) return Progress::Ready;
    if (item.guard != 0 || body.has(Body::kComputedId)) {
      if (search.leads_to && !may_lead_to(*scope.body, i, search.leads_to)) return Progress::Ready;
      if (search.in_fragment && !may_supply(body, search)) {
        search.skipped_a_fragment = true;
        return Progress::Ready;
      }
    }
    if (body.has(Body::kComputedId) && (search.is_written_only || hides(search, scope, i)))
      return Progress::Ready;
  } else if (!item.is_attribute() || (search.ways & MadeNames::kAttribute) == 0) {
    if (search.finishes) finish_item(scope, i);
    return Progress::Ready;
  } else if (item.has(Item::kInline) && is_open(scope) &&
             fragment_of(block_of(scope)).merged->argued != &scope) {
    return Progress::Ready;
  }
  if (item.guard != 0) {
    if (const Value is_live = in_effect(scope, i, search); !is_live.is_ready() || !is_live.as_bool())
      return progress_of(is_live);
  }
  if (is_block) {
    // A join only has to meet the fragment.
    const Value block = read(scope, i);
    if (!block.is_ready() || search.ways == MadeNames::kPartialKind) return progress_of(block);
    if (item.has(Item::kPartial) && follows_its_whole(block_of(block))) return Progress::Ready;
  }
  const bool is_sensitive = item.detail && find_decorator(item.detail->decorators, DecoratorKind::Sensitive);
  members_.push_back({&scope, item.name, i, how, item.kind, is_sensitive});
  return Progress::Ready;
}

Progress Run::walk(Scope& scope, Search& search, How how) {
  const Body& body = *scope.body;
  const Layout& layout = *body.layout;
  const bool is_by_id = search.ways == MadeNames::kWrittenId;
  Progress progress = Progress::Ready;
  ++search.steps;
  heap_.tick();
  if (!search.name && !is_by_id) {
    if (search.finishes && layout.repeats_a_variable) check_variables(scope);
    for (std::uint32_t i = 0; i < layout.size(); ++i) {
      if (!layout.items[i].expands()) {
        progress |= visit(scope, i, search, how);
      } else if (!search.is_written_only) {
        progress |= enter(scope, i, search, how);
      }
    }
    return progress;
  }
  const bool is_generated =
      !layout.expanders.empty() && !search.is_written_only && may_make(*body.header->generated, search);
  const std::span<const std::uint32_t> expanders =
      is_generated ? layout.expanders : std::span<const std::uint32_t>();
  heap_.tick(expanders.size());
  auto expander = expanders.begin();
  const bool wants_values = search.ways == MadeNames::kAttribute;
  std::uint32_t i = is_by_id       ? next_with_id(scope, search.id, kNone)
                    : wants_values ? layout.first_value(search.name)
                                   : layout.first_named(search.name);
  for (;;) {
    const bool is_passed = i != kNone && !wants_values && layout.items[i].kind != ItemKind::Block;
    for (; !is_passed && expander != expanders.end() && *expander < i; ++expander)
      progress |= enter(scope, *expander, search, how);
    if (i == kNone) return progress;
    progress |= visit(scope, i, search, how);
    i = is_by_id       ? next_with_id(scope, search.id, i)
        : wants_values ? layout.next_value(i)
                       : layout.next_named(i);
  }
}

Progress Run::gather_fragments(Merged& merged, Search& search) {
  Progress progress = join(merged, search.name, search);
  if (progress == Progress::Pending) return progress;
  const std::span<Fragment*> fragments = merged.fragments;
  const auto take = [&](Fragment* fragment) {
    Scope& scope = fragment->block().scope;
    if (search.view && search.view->has(Viewpoint::kHeader) && is_in_another_round(scope, *search.view)) {
      search.depends_on_view = true;
    } else {
      progress |= walk(scope, search, How::Written);
    }
  };
  const bool is_by_id = search.ways == MadeNames::kWrittenId;
  if (!merged.holders || (!search.name && !is_by_id)) {
    std::ranges::for_each(fragments, take);
    return progress;
  }
  const std::uint64_t key =
      is_by_id ? Merged::Holder::key_of(search.id) : Merged::Holder::key_of(search.name);
  for (const Merged::Holder& holder :
       std::ranges::equal_range(*merged.holders, key, {}, &Merged::Holder::key))
    take(fragments[holder.rank]);
  return progress;
}

bool Run::matches_search(const Member& member, const Search& search) {
  if (!member.is_block())
    return (search.ways & MadeNames::kAttribute) != 0 && (!search.name || member.name == search.name);
  const Body& body = *block_of(member.slot()).scope.body;
  if (search.ways == MadeNames::kWrittenId) return body.id() == search.id;
  return is_wanted(body, search) && (!search.name || member.name == search.name);
}

Progress Run::gather(Scope& host, Search& search) {
  const std::size_t first = members_.size();
  Progress progress = Progress::Ready;
  if (!is_open(host)) {
    progress = walk(host, search, How::Written);
  } else {
    Merged& merged = *fragment_of(block_of(host)).merged;
    progress = gather_fragments(merged, search);
    if (merged.argued && !search.name && merged.argued != &merged.fragments[0]->block().scope) {
      std::stable_partition(members_.begin() + first, members_.end(), [](const Member& member) {
        return item_at(*member.scope, member.item).has(Item::kInline);
      });
    }
    if (progress != Progress::Pending) progress |= walk_layers(*merged.self, search, first);
  }
  if (progress == Progress::Pending) return progress;
  if (!search.counts_places) {
    if (members_.size() > first + 1 || is_open(host)) fold(host, first);
    return progress;
  }
  // An index counts among all tables, or all blocks of a kind.
  members_.truncate(first);
  Search all{.ways = search.ways == MadeNames::kAttribute ? search.ways : unsigned{MadeNames::kKind},
             .view = search.view,
             .last_layer = search.last_layer,
             .last_item = search.last_item};
  progress = gather(host, all);
  search.depends_on_view |= all.depends_on_view;
  if (progress == Progress::Pending) return progress;
  members_.remove_from(first, [&](const Member& member) { return !matches_search(member, search); });
  return progress;
}

}  // namespace wcl::core
