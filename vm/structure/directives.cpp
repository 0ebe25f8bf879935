#include "vm/structure/directives.h"

#include "vm/store/instantiator.h"
#include "vm/store/slots.h"
#include "vm/structure/child_places.h"
#include "vm/structure/directive_index.h"
#include "vm/structure/fragments.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/precedence.h"
#include "vm/structure/reachability.h"
#include "vm/structure/walker.h"

namespace wcl::core {
namespace {

using How = Member::How;
using By = Selection::By;

bool bears_on(const Selection& selection, const Search& search) {
  if (!selection.name)
    return (search.ways & MadeNames::kAttribute) != 0 &&
           (!search.name || selection.by != By::Id || selection.id == search.name->text);
  if (selection.by == By::Name ? (search.ways & MadeNames::kAttribute) == 0
                               : search.ways == MadeNames::kAttribute)
    return false;
  if (search.ways == MadeNames::kWrittenId) return selection.by != By::Id || selection.id == search.id;
  return !search.name || search.name == selection.name;
}

// Whether an index can be told from the members that the search itself gathers.
bool sees_all_places(const Selection& selection, const Search& search) {
  return selection.name ? (search.ways & MadeNames::kKind) != 0 && !search.is_written_only : !search.name;
}

bool may_change(const Body& update, const Search& search) {
  for (std::uint32_t i = 0; i < update.layout->size(); ++i) {
    const Item& item = update.layout->items[i];
    if ((item.kind == ItemKind::Inject || item.kind == ItemKind::Set) &&
        made_by(update, i).has(search.name, search.ways))
      return true;
    const auto bears = [&](const Selection& selection) {
      // An `update` of children bears on the search for their layers.
      return item.kind == ItemKind::Update && selection.name ? search.name == selection.name
                                                             : bears_on(selection, search);
    };
    if (item.detail && std::ranges::any_of(item.detail->selections, bears)) return true;
  }
  return search.finisher;
}

}  // namespace

// Whether the `update` selects the child.
Step<bool> Directives::selects(Scope& layer, std::uint32_t update, Block& child, Block& parent) {
  const Selection& selection = item_at(layer, update).detail->selections[0];
  if (selection.by == By::Id && selection.id != child.head.id()) return false;
  const Step<bool> is_live = walker_.in_effect(layer, update);
  const bool is_written = holds_members(*container_of(child.scope.up));
  if (!is_live.value_or(false) || (is_written && selection.by != By::Index)) return is_live;
  const auto key_of = [&](const Block* one) {
    return std::pair<const Value*, const Block*>(layer.slots() + update, one);
  };
  if (!chosen_.contains(key_of(nullptr))) {
    const Gathered children(members_);
    Search search{
        .name = selection.name, .ways = MadeNames::kKind, .last_layer = &layer, .last_item = update};
    if (const Progress progress = gatherer_.gather(parent.scope, search); progress != Progress::Ready)
      return progress;
    for (std::size_t i = 0; i < children.size(); ++i) {
      if (selection.by != By::Index || i == selection.index)
        chosen_.insert(key_of(&block_of(block_value(children[i]))));
    }
    chosen_.insert(key_of(nullptr));
  }
  return chosen_.contains(key_of(&child));
}

Progress Directives::find_layers(Block& block, Search& search, std::vector<Scope*>& layers) {
  const MergedBlock& merged = merged_of(block);
  layers.assign(merged.layers.begin(), merged.layers.end());
  const Name* kind = block.scope.body->name;
  Block& parent = host_of(block.scope.up);
  if (!image_.has(kind, Trait::Updated) || !is_open(parent.scope)) return Progress::Ready;
  Search above{.name = kind, .ways = MadeNames::kKind, .view = search.view};
  std::vector<Scope*> outer;
  Progress progress = fragments_.join(merged_of(parent), kind, above);
  if (progress != Progress::Pending) progress |= find_layers(parent, above, outer);
  search.depends_on_view |= above.depends_on_view;
  for (Scope* layer : outer) {
    const Candidates items = directive_index_.items_for(*layer->body, block.head.id());
    for (std::size_t n = 0; n < items.size(); ++n) {
      const std::uint32_t i = items[n];
      const Item& item = item_at(*layer, i);
      if (item.kind != ItemKind::Update || item.detail->selections[0].name != kind) continue;
      const bool is_last =
          search.last_layer && search.last_layer->up == layer && search.last_layer->item == i;
      if (!is_last && !may_change(*layer->body->child(i), search)) continue;
      const Step<bool> is_chosen = selects(*layer, i, block, parent);
      progress |= is_chosen;
      if (is_chosen.value_or(false)) layers.push_back(&instantiator_.child_update(*layer, i, block));
      if (is_last) return progress;
    }
  }
  return progress;
}

bool Directives::may_overrule(const Member& child, bool counts_removals) {
  Block& host = host_of(child.scope);
  if (!is_open(host.scope)) return false;
  slots_.territory().require_searchable(host);
  const std::string_view id = id_of(child);
  if (!id.empty() && container_of(child.scope)->body->role == Role::Inject) return true;
  for (const Scope* layer : merged_of(host).layers) {
    const Candidates items = directive_index_.items_for(*layer->body, id);
    for (std::size_t n = 0; n < items.size(); ++n) {
      const Item& item = item_at(*layer, items[n]);
      if (!id.empty() && item.kind == ItemKind::Set &&
          made_by(*layer->body, items[n]).has(child.name, MadeNames::kKind))
        return true;
      if (!counts_removals || item.kind != ItemKind::Remove) continue;
      const Candidates selections = directive_index_.selections_for(*item.detail, {&child, 1});
      for (std::size_t i = 0; i < selections.size(); ++i) {
        if (Precedence::may_select(item.detail->selections[selections[i]], child)) return true;
      }
    }
  }
  return false;
}

// Whether a `remove`, or an `update` of tables, selects one of the members from `first` on.
bool Directives::selects_any(const Item& directive, Search& search, std::size_t first,
                             ChildPlaces& children) {
  const std::span<const Member> members = members_.from(first);
  const Candidates selections = directive_index_.selections_for(*directive.detail, members);
  bool selects_one = false;
  for (std::size_t i = 0; i < selections.size(); ++i) {
    const Selection& selection = directive.detail->selections[selections[i]];
    if ((directive.kind == ItemKind::Update && selection.name) || !bears_on(selection, search)) continue;
    if (DirectiveIndex::names_a_child(selection) && members.size() > DirectiveIndex::kShortList) {
      selects_one = selects_one ||
                    children.last(selection.name, selection.id, members_.size()) != ChildPlaces::kNowhere;
      continue;
    }
    heap_.tick(members.size());
    const auto is_selected = [&](const Member& member) {
      return member.name && Precedence::may_select(selection, member);
    };
    if (std::ranges::none_of(members, is_selected)) continue;
    selects_one = true;
    search.counts_places |= selection.by == By::Index && !sees_all_places(selection, search);
  }
  return selects_one;
}

// What the search has gathered so far starts at `first`.
Progress Directives::walk_layer(Scope& layer, Search& search, std::size_t first) {
  Progress progress = Progress::Ready;
  const std::uint32_t end = &layer == search.last_layer ? search.last_item : layer.layout().size();
  // Only a search that may find any child must read all the directives that name one.
  const bool is_by_id = search.ways == MadeNames::kWrittenId;
  const Candidates items =
      search.ways == MadeNames::kAttribute ? directive_index_.items_for(*layer.body, "")
      : is_by_id || search.name
          ? directive_index_.items_for(*layer.body, is_by_id ? search.id : search.name->text)
          : Candidates(end);
  heap_.tick(items.size());
  ChildPlaces children(members_, heap_.budget(), first);
  if (search.finisher && layer.layout().repeats_a_variable) search.finisher->check_variables(layer);
  for (std::size_t n = 0; n < items.size() && items[n] < end; ++n) {
    const std::uint32_t i = items[n];
    const Item& item = item_at(layer, i);
    // A parameter that has its value needs no finishing.
    if (!item.detail &&
        (item.kind == ItemKind::Hidden || (item.kind == ItemKind::Parameter && is_filled(layer.slots()[i]))))
      continue;
    if (search.finisher && (item.kind == ItemKind::Update || item.kind == ItemKind::Remove))
      search.finisher->see_directive(layer, i, first);
    const bool adds = item.kind == ItemKind::Inject || item.kind == ItemKind::Set;
    bool bears = adds && Walker::may_make(made_by(*layer.body, i), search) &&
                 (!search.leads_to || reachability_.may_lead_to(*layer.body, i, search.leads_to));
    if (item.detail && !item.detail->selections.empty()) bears = selects_any(item, search, first, children);
    if (!bears) {
      if (search.finisher) search.finisher->finish_item(layer, i);
      continue;
    }
    // What a directive takes away must count in every search.
    const Step<bool> is_live =
        adds || !search.is_written_only ? walker_.in_effect(layer, i, search) : walker_.in_effect(layer, i);
    progress |= is_live;
    if (!is_live.value_or(false)) continue;
    if (adds) {
      progress |= walker_.walk(*slots_.read(layer, i)->pointer<Scope>(), search,
                               item.kind == ItemKind::Set ? How::Set : How::Injected);
    } else {
      members_.push_back(
          {&layer, nullptr, i, item.kind == ItemKind::Remove ? How::Remove : How::Update, item.kind, false});
    }
  }
  return progress;
}

Progress Directives::walk_layers(Block& block, Search& search, std::size_t first) {
  std::vector<Scope*> found;
  std::span<Scope*> layers = merged_of(block).layers;
  Progress progress = Progress::Ready;
  if (image_.has_update && !(search.last_layer && search.last_layer->body->role == Role::AttributeMacro)) {
    progress = find_layers(block, search, found);
    layers = found;
  }
  for (Scope* layer : layers) {
    progress |= walk_layer(*layer, search, first);
    if (layer == search.last_layer) break;
  }
  return progress;
}

}  // namespace wcl::core
