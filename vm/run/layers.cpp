// The directives of attribute macros: which of them bear on a block, and in what order.
#include "ir/compute.h"
#include "vm/run/run.h"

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
  return search.finishes;
}

}  // namespace

Scope& Run::update_scope(Scope& layer, std::uint32_t update, const void* subject, Block& host) {
  Value& known = memos_[{layer.slots() + update, subject, kUpdate}];
  if (known.is(Tag::Null)) {
    known = Value::internal(&new_scope(*layer.body->child(update), &layer, update));
    known.pointer<Scope>()->slots()[0] = Value::block(&host.head);
  }
  return *known.pointer<Scope>();
}

// A bool: whether the `update` finds the child.
Value Run::selects(Scope& layer, std::uint32_t update, Block& child, Block& parent) {
  const Selection& selection = item_at(layer, update).detail->selections[0];
  if (selection.by == By::Id && selection.id != child.head.id()) return Value::boolean(false);
  const Value is_live = in_effect(layer, update);
  const bool is_written = holds_members(*container_of(child.scope.up));
  if (!is_live.is_ready() || !is_live.as_bool() || (is_written && selection.by != By::Index)) return is_live;
  const auto key_of = [&](const Block* one) { return Key{layer.slots() + update, one, kChosen}; };
  if (!memos_.contains(key_of(nullptr))) {
    const Gathered children(*this);
    Search search{
        .name = selection.name, .ways = MadeNames::kKind, .last_layer = &layer, .last_item = update};
    if (const Progress progress = gather(parent.scope, search); progress != Progress::Ready)
      return unready(progress);
    for (std::size_t i = 0; i < children.size(); ++i) {
      if (selection.by != By::Index || i == selection.index)
        memos_[key_of(&block_of(block_value(children[i])))] = Value();
    }
    memos_[key_of(nullptr)] = Value();
  }
  return Value::boolean(memos_.contains(key_of(&child)));
}

// A block's own macros come first, and then each `update` of its parent's that finds it.
Progress Run::find_layers(Block& block, Search& search, std::vector<Scope*>& layers) {
  const Merged& merged = *fragment_of(block).merged;
  layers.assign(merged.layers.begin(), merged.layers.end());
  const Name* kind = block.scope.body->name;
  Block& parent = host_of(block.scope.up);
  if (!image_.has(kind, Trait::Updated) || !is_open(parent.scope)) return Progress::Ready;
  Search above{.name = kind, .ways = MadeNames::kKind, .view = search.view};
  std::vector<Scope*> outer;
  Progress progress = join(*fragment_of(parent).merged, kind, above);
  if (progress != Progress::Pending) progress |= find_layers(parent, above, outer);
  search.depends_on_view |= above.depends_on_view;
  for (Scope* layer : outer) {
    heap_.tick(layer->layout().size());
    for (std::uint32_t i = 0; i < layer->layout().size(); ++i) {
      const Item& item = item_at(*layer, i);
      if (item.kind != ItemKind::Update || item.detail->selections[0].name != kind) continue;
      const bool is_last =
          search.last_layer && search.last_layer->up == layer && search.last_layer->item == i;
      if (!is_last && !may_change(*layer->body->child(i), search)) continue;
      const Value is_chosen = selects(*layer, i, block, parent);
      progress |= progress_of(is_chosen);
      if (is_chosen.is_ready() && is_chosen.as_bool())
        layers.push_back(&update_scope(*layer, i, &block, block));
      if (is_last) return progress;
    }
  }
  return progress;
}

// What the search has gathered so far starts at `first`.
Progress Run::walk_layer(Scope& layer, Search& search, std::size_t first) {
  Progress progress = Progress::Ready;
  const std::uint32_t end = &layer == search.last_layer ? search.last_item : layer.layout().size();
  heap_.tick(end);
  if (search.finishes && layer.layout().repeats_a_variable) check_variables(layer);
  for (std::uint32_t i = 0; i < end; ++i) {
    const Item& item = item_at(layer, i);
    const bool adds = item.kind == ItemKind::Inject || item.kind == ItemKind::Set;
    bool bears = adds && may_make(made_by(*layer.body, i), search) &&
                 (!search.leads_to || may_lead_to(*layer.body, i, search.leads_to));
    for (const Selection& selection : item.detail ? item.detail->selections : std::span<const Selection>()) {
      if ((item.kind == ItemKind::Update && selection.name) || !bears_on(selection, search)) continue;
      const auto is_selected = [&](const Member& member) {
        return member.name && may_select(selection, member);
      };
      heap_.tick(members_.size() - first);
      if (std::ranges::none_of(std::span(members_).subspan(first), is_selected)) continue;
      bears = true;
      search.counts_places |= selection.by == By::Index && !sees_all_places(selection, search);
    }
    if (!bears) {
      if (search.finishes) finish_item(layer, i);
      continue;
    }
    // What a directive takes away must count in every search.
    const Value is_live = adds || !search.is_written_only ? in_effect(layer, i, search) : in_effect(layer, i);
    progress |= progress_of(is_live);
    if (!is_live.is_ready() || !is_live.as_bool()) continue;
    if (adds) {
      progress |= walk(*read(layer, i).pointer<Scope>(), search,
                       item.kind == ItemKind::Set ? How::Set : How::Injected);
    } else {
      members_.push_back(
          {&layer, nullptr, i, item.kind == ItemKind::Remove ? How::Remove : How::Update, item.kind, false});
    }
  }
  return progress;
}

Progress Run::walk_layers(Block& block, Search& search, std::size_t first) {
  std::vector<Scope*> found;
  std::span<Scope*> layers = fragment_of(block).merged->layers;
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

Value Run::self(SelfPart part, Value argument, const View& view) {
  Scope* layer = view.scope;
  std::uint32_t directive = view.item;
  const auto changes_a_block = [](Scope& scope) {
    return scope.body->role == Role::AttributeMacro ||
           (scope.body->role == Role::Update && scope.slots()[1].is(Tag::Null));
  };
  for (; !changes_a_block(*layer); layer = layer->up) directive = layer->item;
  const Value whole = layer->slots()[0];
  Block& block = block_of(whole);
  switch (part) {
    case SelfPart::Block: return whole;
    case SelfPart::Kind: return Value::string(block.scope.body->name->text);
    case SelfPart::Id: return block.head.id_size == 0 ? Value() : Value::string(block.head.id());
    case SelfPart::Decorators: return decorator_names(whole);
    case SelfPart::Arguments: {
      Value list = make_list(heap_, {});
      auto* argued = const_cast<Scope*>(fragment_of(block).merged->argued);
      for (std::uint32_t i = 0;
           argued && i < argued->layout().size() && item_at(*argued, i).has(Item::kInline); ++i) {
        const Value given = read(*argued, i);
        if (!given.is_ready()) return given;
        list = item_at(*argued, i).name->text == "_args" ? join_lists(heap_, list, given)
                                                         : append_to_list(heap_, list, given);
      }
      return list;
    }
    default: break;
  }
  if (!argument.is_text())
    fail(Code::E050, "an attribute's name must be a string, not {}", with_article(argument));
  Search search{.name = image_.names.find(argument.text()),
                .ways = MadeNames::kAttribute,
                .last_layer = layer,
                .last_item = directive};
  const Gathered found(*this);
  if (const Progress progress = search.name ? gather(block.scope, search) : Progress::Ready;
      progress != Progress::Ready)
    return unready(progress);
  if (part == SelfPart::Has) return Value::boolean(found.size() > 0);
  return found.size() > 0 ? value_of(block, found[0]) : Value();
}

}  // namespace wcl::core
