#include "vm/structure/walker.h"

#include "vm/store/prefetch.h"
#include "vm/store/slots.h"
#include "vm/structure/generator_index.h"
#include "vm/structure/reachability.h"
#include "vm/structure/written_ids.h"

namespace wcl::core {
namespace {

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

bool mentions(const Item& generator, const Name* name) {
  return generator.detail && std::ranges::binary_search(generator.detail->mentions, name);
}

}  // namespace

bool Walker::is_in_another_round(const Scope& fragment, const View& header) {
  for (const Scope* round = fragment.up; round; round = round->up) {
    if (round->body->role != Role::Round) continue;
    const Way way = way_to(header, *round->up);
    if (way.inner && way.item == round->item && way.inner != round) return true;
  }
  return false;
}

bool Walker::may_make(const MadeNames& made, Search& search) {
  if (search.finisher) return true;
  if ((search.ways == MadeNames::kWrittenId && !search.name) || !made.has(search.name, search.ways))
    return false;
  if (!search.in_fragment || made.has(search.in_fragment, MadeNames::kInFragment) ||
      (search.may_be_selected && made.has(nullptr, MadeNames::kAnyInFragment)))
    return true;
  search.skipped_a_fragment = true;
  return false;
}

// Whether the search comes from a header or an argument that must not see what this generator makes.
bool Walker::hides(Search& search, const Scope& scope, std::uint32_t generator) {
  const bool is_mentioned = search.name && mentions(item_at(scope, generator), search.name);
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

Step<bool> Walker::in_effect(Scope& scope, std::uint32_t item, Search& search) {
  const Item& one = item_at(scope, item);
  if (one.guard == 0) return true;
  if (search.is_written_only)
    return search.view && scope.layout().is_certain_at(item, way_to(*search.view, scope).item);
  const std::uint32_t branching = item - one.guard;
  const Step<bool> outer = in_effect(scope, branching, search);
  if (!outer.value_or(false)) return outer;
  if (hides(search, scope, branching)) return false;
  const Step<Value> taken = slots_.read(scope, branching);
  if (!taken.is_ready()) return taken.progress();
  return taken->as_int() == one.branch;
}

Step<bool> Walker::in_effect(Scope& scope, std::uint32_t item) {
  Search search;
  return in_effect(scope, item, search);
}

// Whether the fragment may have a part in what the member is.
bool Walker::may_supply(const Body& fragment, const Search& search) {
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
         ids_.next_with_id(const_cast<Scope&>(fragment.literal.scope), member->text, kNone) != kNone ||
         (layout.size() > 0 && layout.items[0].has(Item::kInline) &&
          (member->text == "_args" || std::ranges::any_of(image_.schemas, declares))) ||
         (fragment.header && std::ranges::any_of(fragment.header->applications, changes)) ||
         (find_decorator(fragment.decorators(), DecoratorKind::Schema) &&
          std::ranges::any_of(image_.schemas, declares));
}

Progress Walker::enter(Scope& scope, std::uint32_t item, Search& search, How how) {
  if (!may_make(made_by(*scope.body, item), search) ||
      (search.leads_to && !reachability_.may_lead_to(*scope.body, item, search.leads_to)))
    return Progress::Ready;
  const Step<bool> is_live = in_effect(scope, item, search);
  if (!is_live.value_or(false) || hides(search, scope, item)) return is_live.progress();
  if (search.finisher && item_at(scope, item).detail) search.finisher->finish_item(scope, item);
  const Step<Value> made = slots_.read(scope, item);
  if (!made.is_ready()) return made.progress();
  if (item_at(scope, item).kind == ItemKind::Call) return walk(*made->pointer<Scope>(), search, how);
  if (search.view && search.view->has(Viewpoint::kHeader)) {
    if (const Way way = way_to(*search.view, scope); way.item == item && way.inner) {
      search.depends_on_view = true;
      return walk(*way.inner, search, how);
    }
  }

  const Body& body = *scope.body->child(item);
  if (search.finisher) return search.finisher->walk_rounds(*made, body, search, how);
  Progress progress = Progress::Ready;
  for (std::uint32_t i = 0; i < made->size(); ++i) progress |= walk(round_of(*made, body, i), search, how);
  return progress;
}

Progress Walker::visit(Scope& scope, std::uint32_t i, Search& search, How how) {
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
      if (search.leads_to && !reachability_.may_lead_to(*scope.body, i, search.leads_to))
        return Progress::Ready;
      if (search.in_fragment && !may_supply(body, search)) {
        search.skipped_a_fragment = true;
        return Progress::Ready;
      }
    }
    if (body.has(Body::kComputedId) && (search.is_written_only || hides(search, scope, i)))
      return Progress::Ready;
  } else if (!item.is_attribute() || (search.ways & MadeNames::kAttribute) == 0) {
    if (search.finisher) search.finisher->finish_item(scope, i);
    return Progress::Ready;
  } else if (item.has(Item::kInline) && is_open(scope) && merged_of(block_of(scope)).argued != &scope) {
    return Progress::Ready;
  }
  if (item.guard != 0) {
    if (const Step<bool> is_live = in_effect(scope, i, search); !is_live.value_or(false))
      return is_live.progress();
  }
  const bool is_whole = is_block && !scope.body->child(i)->has(Body::kMerges);
  if (is_block) {
    // A join only has to meet the fragment.
    const Step<Value> block = slots_.read(scope, i);
    if (!block.is_ready() || search.ways == MadeNames::kPartialKind) return block.progress();
    if (item.has(Item::kPartial) && follows_its_whole(block_of(*block))) return Progress::Ready;
    if (!is_whole) slots_.territory().require_searchable(block_of(*block));
  }
  const bool is_sensitive = item.detail && find_decorator(item.detail->decorators, DecoratorKind::Sensitive);
  members_.push_back({&scope, item.name, i, how, item.kind, is_sensitive, is_whole});
  return Progress::Ready;
}

Progress Walker::walk(Scope& scope, Search& search, How how) {
  const Body& body = *scope.body;
  const Layout& layout = *body.layout;
  const bool is_by_id = search.ways == MadeNames::kWrittenId;
  Progress progress = Progress::Ready;
  ++search.steps;
  heap_.tick();
  if (!search.name && !is_by_id) {
    if (search.finisher && layout.repeats_a_variable) search.finisher->check_variables(scope);
    const bool wants_attributes = (search.ways & MadeNames::kAttribute) != 0;
    heap_.tick(layout.size());
    for (std::uint32_t i = 0; i < layout.size(); ++i) {
      const Item& item = layout.items[i];
      const bool is_bare = item.guard == 0 && !item.detail && item.flags == 0;
      if (is_bare && item.is_attribute() && wants_attributes) {
        members_.push_back({&scope, item.name, i, how, item.kind, false});
      } else if (is_bare && item.kind == ItemKind::Block && search.finisher &&
                 body.slots()[i].is(Tag::Block)) {
        // A block of literals is whole as it stands, so it need not be fetched from memory.
        members_.push_back({&scope, item.name, i, how, item.kind, false, true});
      } else if (is_bare && item.kind == ItemKind::Parameter && is_filled(scope.slots()[i])) {
        continue;
      } else if (!item.expands()) {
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
      is_generated ? generators_.making(body, search.name) : std::span<const std::uint32_t>();
  heap_.tick(expanders.size());
  auto expander = expanders.begin();
  const bool wants_values = search.ways == MadeNames::kAttribute;
  std::uint32_t i = is_by_id       ? ids_.next_with_id(scope, search.id, kNone)
                    : wants_values ? layout.first_value(search.name)
                                   : layout.first_named(search.name);
  for (;;) {
    const bool is_passed = i != kNone && !wants_values && layout.items[i].kind != ItemKind::Block;
    for (; !is_passed && expander != expanders.end() && *expander < i; ++expander)
      progress |= enter(scope, *expander, search, how);
    if (i == kNone) return progress;
    progress |= visit(scope, i, search, how);
    i = is_by_id       ? ids_.next_with_id(scope, search.id, i)
        : wants_values ? layout.next_value(i)
                       : layout.next_named(i);
  }
}

bool Walker::matches_search(const Member& member, const Search& search) {
  if (!member.is_block())
    return (search.ways & MadeNames::kAttribute) != 0 && (!search.name || member.name == search.name);
  const Body& body = *block_of(member.slot()).scope.body;
  if (search.ways == MadeNames::kWrittenId) return body.id() == search.id;
  return is_wanted(body, search) && (!search.name || member.name == search.name);
}

}  // namespace wcl::core
