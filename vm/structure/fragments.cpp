#include "vm/structure/fragments.h"

#include <boost/container/small_vector.hpp>

#include "runtime/formats/display.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/instantiator.h"
#include "vm/store/reporter.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

constexpr std::size_t kScannedFragments = 16;

// The fragment whose body holds this one, if that is open too.
Fragment* fragment_around(Fragment& fragment) {
  Scope* container = container_of(fragment.block().scope.up);
  return is_open(*container) ? &fragment_of(block_of(*container)) : nullptr;
}

// The items and rounds that lead to the fragment, from the outside in.
boost::container::small_vector<std::uint32_t, 8> way_to(Fragment& fragment) {
  boost::container::small_vector<std::uint32_t, 8> way;
  Scope* container = container_of(fragment.block().scope.up);
  for (const Scope* scope = &fragment.block().scope; scope != container; scope = scope->up)
    way.insert(way.end(), {scope->round, scope->item});
  const Fragment* around = fragment_around(fragment);
  way.push_back(around ? around->rank : 0);
  std::ranges::reverse(way);
  return way;
}

bool merges_before(Fragment* one, Fragment* other) {
  if (one->order != other->order) return one->order < other->order;
  const Scope& first = one->block().scope;
  const Scope& second = other->block().scope;
  if (first.up == second.up) return first.item < second.item;
  const Fragment* around = fragment_around(*one);
  const Fragment* around_other = fragment_around(*other);
  if (around && around_other && around->rank != around_other->rank) return around->rank < around_other->rank;
  return way_to(*one) < way_to(*other);
}

}  // namespace

Progress Fragments::settle(MergedBlock& merged, const Name* member, Search& outer) {
  store_.territory().require_own(merged.self->scope);
  if (!merged.is_joined) {
    Scope& parent = parent_of(*merged.self);
    const Name* kind = merged.self->scope.body->name;
    const Join all{&parent, kind};
    const bool may_be_selected =
        member && ((outer.ways & MadeNames::kWrittenId) != 0 || image_.has(member, Trait::Table));
    const Join some{&parent, kind, member, may_be_selected};
    merged.is_joined = joins_.find(all) != nullptr;
    if (!merged.is_joined && !(member && joins_.find(some))) {
      const View view = outer.view ? outer.view->without(Viewpoint::kBare) : View{};
      Search search{.name = kind,
                    .ways = MadeNames::kPartialKind,
                    .view = outer.view ? &view : nullptr,
                    .in_fragment = member,
                    .may_be_selected = may_be_selected};
      const Progress progress = walk_all(parent, search);
      outer.depends_on_view |= search.depends_on_view;
      if (progress == Progress::Pending) return progress;
      merged.is_faulty |= progress == Progress::Failed;
      if (progress == Progress::Ready && !search.depends_on_view) {
        joins_.set(search.skipped_a_fragment ? some : all, true);
        merged.is_joined |= !search.skipped_a_fragment;
      }
    }
  }
  Progress progress = merged.fragments.size() == merged.count ? Progress::Ready : put_in_order(merged);
  if (merged.is_faulty) progress |= Progress::Failed;
  if (progress == Progress::Ready && merged.is_joined) merged.settle();
  return progress;
}

Progress Fragments::walk_fragments(MergedBlock& merged, Search& search) {
  Progress progress = join(merged, search.name, search);
  if (progress == Progress::Pending) return progress;
  const std::span<Fragment*> fragments = merged.fragments;
  const auto take = [&](Fragment* fragment) {
    Scope& scope = fragment->block().scope;
    if (search.view && search.view->has(Viewpoint::kHeader) &&
        Walker::is_in_another_round(scope, *search.view)) {
      search.depends_on_view = true;
    } else {
      progress |= walker_.walk(scope, search, Member::How::Written);
    }
  };
  const bool is_by_id = search.ways == MadeNames::kWrittenId;
  if (!merged.holders || (!search.name && !is_by_id)) {
    std::ranges::for_each(fragments, take);
    return progress;
  }
  const std::uint64_t key =
      is_by_id ? MergedBlock::Holder::key_of(search.id) : MergedBlock::Holder::key_of(search.name);
  for (const MergedBlock::Holder& holder :
       std::ranges::equal_range(*merged.holders, key, {}, &MergedBlock::Holder::key))
    take(fragments[holder.rank]);
  return progress;
}

Progress Fragments::read_merge_rules(Fragment& fragment) {
  Scope& scope = fragment.block().scope;
  fragment.last_wins = image_.options.last_fragment_wins;
  if (const Fragment* around = fragment_around(fragment)) {
    fragment.order = around->order;
    fragment.has_order = around->has_order;
    fragment.last_wins = around->last_wins;
  }
  Progress progress = Progress::Ready;
  for (const Decorator& decorator : scope.body->decorators()) {
    const bool is_order = decorator.kind == DecoratorKind::MergeOrder;
    if ((!is_order && decorator.kind != DecoratorKind::MergeStrategy) || decorator.arguments.empty())
      continue;
    const Step<Value> given = arguments_.value(decorator.arguments[0], scope.up);
    progress |= given;
    if (!given.is_ready()) continue;
    if (is_order && given.is(Tag::Int)) {
      fragment.order = given->as_int();
      fragment.has_order = true;
    } else if (!is_order && given->is_text() && (given->text() == "last_wins" || given->text() == "strict")) {
      fragment.last_wins = given->text() == "last_wins";
    } else {
      reporter_.report_once(&decorator,
                            {Code::E063, decorator.loc,
                             fmt::format("`@{}` takes {}, not {}", decorator.name->text,
                                         is_order ? "an int" : R"("strict" or "last_wins")", quote(*given))},
                            scope.up);
    }
  }
  return progress;
}

// A macro that stands on two fragments applies once.
void Fragments::apply_macros(MergedBlock& merged) {
  boost::container::small_vector<Scope*, 4> layers;
  for (Fragment* fragment : merged.fragments) {
    Scope& scope = fragment->block().scope;
    const std::span<const Application> applications =
        scope.body->header ? scope.body->header->applications : std::span<const Application>();
    if (applications.empty()) continue;
    if (!fragment->layers)
      std::fill_n(fragment->layers = store_.heap().array<Scope*>(applications.size()), applications.size(),
                  nullptr);
    const auto earlier = std::ssize(layers);
    for (std::uint32_t i = 0; i < applications.size(); ++i) {
      const auto [decorator, macro] = applications[i];
      merged.is_faulty |= !macro;
      if (!macro || std::ranges::count(layers.begin(), layers.begin() + earlier, macro, &Scope::body) != 0)
        continue;
      Scope*& layer = fragment->layers[i];
      if (!layer) {
        layer = &instantiator_.expand(*macro, decorator->arguments, scope, i, decorator->loc);
        layer->slots()[0] = Value::block(&merged.self->head);
      }
      layers.push_back(layer);
    }
  }
  // Mostly the first fragment has all the macros, and its list serves.
  const Fragment& first = *merged.fragments[0];
  const Header* header = merged.fragments[0]->block().scope.body->header;
  const std::span<Scope*> firsts(first.layers, first.layers ? header->applications.size() : 0);
  merged.layers = std::ranges::equal(layers, firsts) ? firsts : store_.heap().copy(layers);
}

void Fragments::list_holders(MergedBlock& merged) {
  Vector<MergedBlock::Holder> holders(&heap_.budget());
  for (Fragment* fragment : merged.fragments) {
    const Body& body = *fragment->block().scope.body;
    const auto add = [&](auto key) { holders.push_back({MergedBlock::Holder::key_of(key), fragment->rank}); };
    for (std::uint32_t i = 0; i < body.layout->size(); ++i) {
      const Item& item = body.layout->items[i];
      if (item.is_output()) add(item.name);
      if (item.kind == ItemKind::Block && !body.child(i)->id().empty()) add(body.child(i)->id());
    }
    for (const MadeNames::Entry& made : (body.header ? *body.header->generated : kNothingMade).entries) {
      add(made.name);
      if ((made.as & MadeNames::kWrittenId) != 0) add(made.name->text);
    }
  }
  heap_.tick(holders.size());
  std::ranges::sort(holders);
  holders.erase(std::ranges::unique(holders).begin(), holders.end());
  merged.holders = store_.heap().make(store_.heap().copy(holders));
}

Progress Fragments::put_in_order(MergedBlock& merged) {
  Progress progress = Progress::Ready;
  // Evaluating a rule may turn up more fragments.
  for (const Fragment* met = nullptr; met != merged.latest && progress != Progress::Pending;) {
    met = merged.latest;
    heap_.tick(merged.count);
    for (Fragment* fragment = merged.latest; fragment; fragment = fragment->earlier)
      progress |= read_merge_rules(*fragment);
  }
  if (progress == Progress::Pending) return progress;
  merged.is_faulty |= progress == Progress::Failed;
  const bool is_single = merged.is_joined && merged.count == 1;
  const std::span<Fragment*> fragments(
      is_single ? &merged.latest : store_.heap().array<Fragment*>(merged.count), merged.count);
  auto place = fragments.end();
  for (Fragment* fragment = merged.latest; fragment; fragment = fragment->earlier) *--place = fragment;
  if (!std::ranges::is_sorted(fragments, merges_before)) std::ranges::sort(fragments, merges_before);
  merged.fragments = fragments;
  merged.argued = nullptr;
  merged.schema = fragments[0]->block().scope.body->schema();
  for (std::uint32_t rank = merged.count; rank-- > 0;) {
    fragments[rank]->rank = rank;
    Scope& scope = fragments[rank]->block().scope;
    if (scope.layout().size() > 0 && item_at(scope, 0).has(Item::kInline)) merged.argued = &scope;
    if (find_decorator(scope.body->decorators(), DecoratorKind::Schema)) merged.schema = scope.body->schema();
  }
  apply_macros(merged);
  if (merged.count > kScannedFragments) list_holders(merged);
  return Progress::Ready;
}

}  // namespace wcl::core
