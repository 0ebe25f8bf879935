#include "frontend/sema/binder.h"

namespace wcl::core {

// The places around one use of a name, as a `ScopeChain`.
class Binder::Chain {
 public:
  using Answer = Resolution;
  using Kind = Resolution::Kind;

  struct Link {
    const Place* place;
    std::uint32_t item;  // The one in `place` that holds the use.
    std::uint32_t hops;
    bool is_own_body;  // The use stands in an attribute of this body, perhaps by way of a loop.
    bool sees_target;  // The use stands in an `inject` or `set`, which sees the block that it changes.

    explicit operator bool() const { return place != nullptr; }
  };

  Chain(Binder& binder, const Name* name, const Site& site, Loc loc, NameUse use, bool marks)
      : binder_(binder), name_(name), site_(site), loc_(loc), use_(use), marks_(marks) {
    assert(name && (!site.place || site.item == kNone || site.item < site.place->body->layout->size()));
  }

  Link innermost() const { return {site_.place, site_.item, 0, true, changes_target(site_.place)}; }

  // A macro's body has no place around it, and sees the root.
  Link outer(const Link& link) const {
    const Place* root = &binder_.root_;
    const Place* up = link.place->up ? link.place->up : link.place == root ? nullptr : root;
    return {up, link.place->item, link.hops + 1, link.is_own_body && link.place->body->role == Role::Round,
            link.sees_target || changes_target(up)};
  }

  bool add_variables(const Link& link, Resolution& answer) {
    if (!link.place->body->layout->has_variables) return false;
    const Resolution found = variable_in(link);
    if (found.kind == Kind::Slot && answer.kind == Kind::Nothing) {
      answer = found;
    } else if (found.kind != Kind::Nothing) {
      answer = {Kind::Uncertain, answer.may_be_lambda || found.may_be_lambda};
    }
    return found.item != kNone;
  }

  bool take_attribute(const Link& link, Resolution& answer) const {
    Resolution found;
    if (!link.is_own_body || link.sees_target || !is_in_own_attribute()) found = attribute_in(link);
    // Which block a macro changes is known only in a run.
    if (found.kind == Kind::Nothing && link.sees_target && link.place->body->role == Role::AttributeMacro)
      found.kind = Kind::Uncertain;
    if (found.kind == Kind::Nothing) return false;
    found.may_be_lambda = answer.may_be_lambda && found.kind == Kind::Uncertain;
    answer = found;
    return true;
  }

  static bool may_be_parameter(const Resolution& variable) {
    return variable.kind == Kind::Uncertain ||
           (variable.kind == Kind::Slot && variable.target().kind == ItemKind::Parameter);
  }

  static bool is_declared_in(const Resolution& variable, const Link& link) {
    return variable.place == link.place;
  }

 private:
  static bool changes_target(const Place* place) {
    return place && (place->body->role == Role::Inject || place->body->role == Role::Set);
  }

  bool is_in_own_attribute() const {
    if (site_.item == kNone) return false;
    const Item& own = site_.place->body->layout->items[site_.item];
    return own.name == name_ && own.is_attribute();
  }

  // An uncertain answer has an item if one candidate is certain, though another may win over it.
  Resolution variable_in(const Link& link) {
    const Place& place = *link.place;
    const Layout& layout = *place.body->layout;
    const bool is_root = &place == &binder_.root_;
    const std::uint32_t own = &place == site_.place ? link.item : kNone;
    const SourceFile*& file = binder_.file_;
    Remembered* remembered = nullptr;
    if (is_root) {
      if (!file || !file->holds(loc_)) file = binder_.image_.sources.file_at(loc_);
      if (marks_ && use_ == NameUse::Value && (own == kNone || layout.items[own].name != name_))
        remembered = &binder_.at_root_[name_->number % binder_.at_root_.size()];
      if (remembered && remembered->name == name_ && remembered->file == file) return remembered->found;
    }
    Resolution found{.hops = link.hops, .place = &place};
    bool is_uncertain = false;
    for (std::uint32_t i = layout.first_value(name_); i != kNone; i = layout.next_value(i)) {
      const Item& item = layout.items[i];
      if (!item.is_variable()) continue;
      const bool is_private =
          is_root && item.kind == ItemKind::Let && !(file && file->holds(place.body->locs()[i]));
      if (!is_visible({i == own, is_private, item.has(Item::kLambda)}, use_)) continue;
      if (marks_ && place.used && std::atomic_ref(place.used[i]).load(std::memory_order_relaxed) == 0)
        std::atomic_ref(place.used[i]).store(1, std::memory_order_relaxed);
      found.may_be_lambda |= item.has(Item::kLambda);
      if (item.guard != 0) remembered = nullptr;
      if (item.kind == ItemKind::PartialLet || !layout.is_certain_at(i, link.item)) {
        is_uncertain = true;
      } else if (found.item == kNone || item.kind < found.target().kind) {
        found.item = i;
      }
    }
    found.kind = is_uncertain ? Kind::Uncertain : found.item == kNone ? Kind::Nothing : Kind::Slot;
    if (remembered) *remembered = {name_, file, found};
    return found;
  }

  Resolution attribute_in(const Link& link) const {
    const Body& body = *link.place->body;
    const Layout& layout = *body.layout;
    const unsigned traits = binder_.image_.traits_of(name_);
    const bool may_change = (traits & link.place->changes) != 0;
    const Resolution uncertain{Kind::Uncertain};
    if ((may_change && body.role <= Role::Block) || body.generates(name_, MadeNames::kAttribute))
      return uncertain;
    Resolution found;
    for (std::uint32_t i = layout.first_value(name_); i != kNone; i = layout.next_value(i)) {
      if (!layout.items[i].is_attribute()) continue;
      if (may_change || found.kind != Kind::Nothing || !layout.is_certain_at(i, link.item) ||
          layout.items[i].has(Item::kPartial))
        return uncertain;
      found = {Kind::Slot, false, i, link.hops, link.place};
    }
    const Schema* schema = body.schema();
    const bool may_have_default = found.kind == Kind::Nothing && schema &&
                                  (traits & static_cast<unsigned>(Trait::Changeable)) != 0 &&
                                  (!schema->variants.empty() || schema->find(name_->text));
    return may_have_default ? uncertain : found;
  }

  Binder& binder_;
  const Name* name_;
  const Site& site_;
  Loc loc_;
  NameUse use_;
  bool marks_;
};

namespace {

std::uint32_t deciding_item(const Place& place, std::uint32_t item) {
  return place.body->layout->has_guards ? item : kNone;
}

bool is_outside_branches(const Place& place, std::uint32_t item) {
  const Layout& layout = *place.body->layout;
  return !layout.has_guards || (item != kNone && layout.items[item].guard == 0);
}

bool have_the_same_effect(const Header* one, const Header* other) {
  const auto effect = [](const Header* header) {
    return header ? std::pair(header->schema, header->generated)
                  : std::pair<const Schema*, const MadeNames*>(nullptr, &kNothingMade);
  };
  return one == other || effect(one) == effect(other);
}

}  // namespace

Surroundings Binder::surroundings_of(const Site& site, Loc loc) const {
  Surroundings found;
  std::uint32_t item = site.item;
  const Place* place = site.place;
  for (; place && place != &root_; item = place->item, place = place->up) {
    // Each body's variables must be marked as used.
    if (found.depth == found.levels.size() || place->body->layout->has_variables) return {};
    found.levels[found.depth++] = {place->body->layout, place->body->header, deciding_item(*place, item),
                                   place->changes, place->body->role};
  }
  if (place != &root_ || !is_outside_branches(root_, item)) return {};
  found.file = file_ && file_->holds(loc) ? file_ : image_.sources.file_at(loc);
  return found;
}

bool Binder::has_surroundings(const Site& site, Loc loc, const Surroundings& known) const {
  if (known.depth == 0 || !known.file || !known.file->holds(loc)) return false;
  std::uint32_t item = site.item;
  const Place* place = site.place;
  for (const Surroundings::Level& level : std::span(known.levels).first(known.depth)) {
    if (!place || place == &root_) return false;
    const Body& body = *place->body;
    if (body.layout != level.layout || deciding_item(*place, item) != level.item ||
        place->changes != level.changes || body.role != level.role ||
        !have_the_same_effect(body.header, level.header))
      return false;
    item = place->item;
    place = place->up;
  }
  return place == &root_ && is_outside_branches(root_, item);
}

void Binder::enter(const Site& site, Loc loc) {
  if (site.place == &root_) return;
  if (!has_surroundings(site, loc, surroundings_)) {
    const Surroundings found = surroundings_of(site, loc);
    if (found.depth == 0) return;
    surroundings_ = found;
    ++epoch_;
  }
  if (site.item != kNone) entered_ = site;
}

Resolution Binder::resolve_lambda(const Name* name, const Site& site, Loc loc) {
  Chain chain(*this, name, site, loc, NameUse::HidingFunction, true);
  return nearest_variable(chain);
}

Resolution Binder::resolve(const Name* name, const Site& site, Loc loc, bool marks) {
  const bool is_kept = marks && entered_.place && site.place == entered_.place &&
                       site.item == entered_.item && site.place->body->layout->items[site.item].name != name;
  Answered& known = answered_[name->number % answered_.size()];
  if (is_kept && known.name == name && known.epoch == epoch_) {
    Resolution found = known.found;
    if (found.kind != Resolution::Kind::Slot || found.place == &root_) return found;
    found.place = site.place;
    for (std::uint32_t hops = found.hops; hops > 0; --hops) found.place = found.place->up;
    return found;
  }
  Chain chain(*this, name, site, loc, NameUse::Value, marks);
  const Resolution found = nearest_variable_or_attribute(chain);
  if (is_kept) known = {name, epoch_, found};
  return found;
}

}  // namespace wcl::core
