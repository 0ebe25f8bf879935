#include "frontend/sema/binder.h"

namespace wcl::core {

using Kind = Resolution::Kind;

struct Binder::Search {
  const Name* name;
  const Site& site;
  Loc loc;
  bool marks;
  bool wants_lambda;
};

Resolution Binder::variable_in(const Search& search, const Place& place, std::uint32_t at,
                               std::uint32_t hops) {
  const Layout& layout = *place.body->layout;
  const bool is_root = &place == &root_;
  const std::uint32_t own = &place == search.site.place ? at : kNone;
  Remembered* remembered = nullptr;
  if (is_root) {
    if (!file_ || !file_->holds(search.loc)) file_ = image_.sources.file_at(search.loc);
    if (search.marks && !search.wants_lambda && (own == kNone || layout.items[own].name != search.name))
      remembered = &at_root_[search.name->number % at_root_.size()];
    if (remembered && remembered->name == search.name && remembered->file == file_) return remembered->found;
  }
  Resolution found{.hops = hops, .place = &place};
  bool is_uncertain = false;
  for (std::uint32_t i = layout.first_value(search.name); i != kNone; i = layout.next_value(i)) {
    const Item& item = layout.items[i];
    if (!item.is_variable() || i == own || (search.wants_lambda && !item.has(Item::kLambda))) continue;
    if (is_root && item.kind == ItemKind::Let && !(file_ && file_->holds(place.body->locs()[i]))) continue;
    if (search.marks && place.used && std::atomic_ref(place.used[i]).load(std::memory_order_relaxed) == 0)
      std::atomic_ref(place.used[i]).store(1, std::memory_order_relaxed);
    found.may_be_lambda |= item.has(Item::kLambda);
    if (item.guard != 0) remembered = nullptr;
    if (item.kind == ItemKind::PartialLet || !layout.is_certain_at(i, at)) {
      is_uncertain = true;
    } else if (found.item == kNone || item.kind < found.target().kind) {
      found.item = i;
    }
  }
  found.kind = is_uncertain ? Kind::Uncertain : found.item == kNone ? Kind::Nothing : Kind::Slot;
  if (remembered) *remembered = {search.name, file_, found};
  return found;
}

Resolution Binder::nearest_variable(const Search& search) {
  Resolution uncertain;
  std::uint32_t at = search.site.item;
  std::uint32_t hops = 0;
  for (const Place* place = search.site.place; place; ++hops) {
    if (place->body->layout->has_variables) {
      const Resolution found = variable_in(search, *place, at, hops);
      if (found.kind == Kind::Slot && uncertain.kind == Kind::Nothing) return found;
      if (found.kind != Kind::Nothing)
        uncertain = {Kind::Uncertain, uncertain.may_be_lambda || found.may_be_lambda};
      if (found.item != kNone) break;
    }
    at = place->item;
    place = place->up ? place->up : place == &root_ ? nullptr : &root_;
  }
  return uncertain;
}

Resolution Binder::attribute_in(const Search& search, const Place& place, std::uint32_t at,
                                std::uint32_t hops) const {
  const Body& body = *place.body;
  const Layout& layout = *body.layout;
  const unsigned traits = image_.traits_of(search.name);
  const bool may_change = (traits & place.changes) != 0;
  const Resolution uncertain{Kind::Uncertain};
  if ((may_change && body.role <= Role::Block) || body.generates(search.name, MadeNames::kAttribute))
    return uncertain;
  Resolution found;
  for (std::uint32_t i = layout.first_value(search.name); i != kNone; i = layout.next_value(i)) {
    if (!layout.items[i].is_attribute()) continue;
    if (may_change || found.kind != Kind::Nothing || !layout.is_certain_at(i, at) ||
        layout.items[i].has(Item::kPartial))
      return uncertain;
    found = {Kind::Slot, false, i, hops, &place};
  }
  const Schema* schema = body.schema();
  const bool may_have_default = found.kind == Kind::Nothing && schema &&
                                (traits & static_cast<unsigned>(Trait::Changeable)) != 0 &&
                                (!schema->variants.empty() || schema->find(search.name->text));
  return may_have_default ? uncertain : found;
}

Resolution Binder::resolve_lambda(const Name* name, const Site& site, Loc loc) {
  return nearest_variable({name, site, loc, true, true});
}

Resolution Binder::resolve(const Name* name, const Site& site, Loc loc, bool marks) {
  if (!site.place) return {};
  const Search search{name, site, loc, marks, false};
  const Resolution variable = nearest_variable(search);
  if (variable.kind == Kind::Uncertain ||
      (variable.kind == Kind::Slot && variable.target().kind == ItemKind::Parameter))
    return variable;
  const Item* own = site.item == kNone ? nullptr : &site.place->body->layout->items[site.item];
  bool is_own = own && own->name == name && own->is_attribute();
  bool sees_target = false;
  std::uint32_t at = site.item;
  std::uint32_t hops = 0;
  for (const Place* place = site.place; place; ++hops) {
    if (variable.kind == Kind::Slot && place == variable.place) return variable;
    const Role role = place->body->role;
    sees_target |= role == Role::Inject || role == Role::Set;
    if (!is_own || sees_target) {
      Resolution found = attribute_in(search, *place, at, hops);
      found.may_be_lambda = variable.may_be_lambda && found.kind == Kind::Uncertain;
      if (found.kind != Kind::Nothing) return found;
    }
    if (role == Role::AttributeMacro && sees_target) return {Kind::Uncertain, variable.may_be_lambda};
    is_own &= role == Role::Round;
    at = place->item;
    place = place->up ? place->up : place == &root_ ? nullptr : &root_;
  }
  return {};
}

}  // namespace wcl::core
