#include "vm/lookup/selectors.h"

#include <array>

#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "vm/lookup/attributes.h"
#include "vm/lookup/block_list.h"
#include "vm/lookup/children.h"
#include "vm/lookup/descendants.h"
#include "vm/lookup/member_access.h"
#include "vm/store/store.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/search.h"

namespace wcl::core {
namespace {

bool is_searched(const Scope& scope) {
  const Role role = scope.body->role;
  return role != Role::Round && role != Role::Validation && role < Role::AttributeMacro;
}

}  // namespace

// A list that is made from a lasting one is kept once it is wanted again, so that an index on it lasts too.
template <typename Key, typename Make>
Step<Value> Selectors::derived_list(HashMap<Key, Value>& cache, const std::type_identity_t<Key>& key,
                                    Value from, bool may_keep, Make make) {
  if (!may_keep || from.size() == 0 || !store_.holds(from)) return make();
  const auto [known, is_new] = cache.try_emplace(key);
  if (known->second.is(Tag::List)) return known->second;
  const Step<Value> made = make();
  if (is_new || !made.is_ready()) return made;
  // Its elements are blocks, or the values of slots.
  const Value kept = make_list(store_.heap(), made->items());
  return cache[key] = kept;
}

// Innermost first. With one scope that has any, the list is that scope's own, so an index on it lasts.
Step<Value> Selectors::select_kind(const Selector::Part& part, Value id, const View& view) {
  Progress progress = Progress::Ready;
  Found lists;
  bool may_repeat = false;
  for (Scope* scope = view.scope; scope; scope = store_.outer_of(*scope)) {
    if (!is_searched(*scope)) continue;
    // The blocks of a macro that is called at the top level are among the root's.
    if (scope->body->role == Role::Macro && &host_of(scope) == &store_.root()) continue;
    if (!is_open(*scope) && scope->layout().first_named(part.name) == kNone &&
        !scope->body->generates(part.name, MadeNames::kKind))
      continue;
    Value list;
    if (part.has_id) {
      Found found;
      progress |= children_.any_with_id(*scope, id.text(), part.name, view, found);
      list = make_list(heap_, found);
    } else {
      const Step<BlockList*> blocks = children_.list_of(
          is_open(*scope) ? whole_of(block_of(*scope)).scope : *scope, part.name, MadeNames::kKind, &view);
      progress |= blocks;
      if (blocks.is_ready()) list = blocks->list;
    }
    if (list.size() > 0) lists.push_back(list);
    may_repeat |= list.size() > 0 && !holds_members(*scope);
  }
  if (progress != Progress::Ready) return progress;
  // There is always a part, so that the query's steps are evaluated.
  if (lists.empty()) lists.push_back(make_list(heap_, {}));
  const bool is_in_parts = view.has(Viewpoint::kInParts);
  if (is_in_parts && !may_repeat) return make_list(heap_, lists);
  Value all = lists[0];
  for (std::size_t i = 1; i < lists.size(); ++i) {
    all = *derived_list(
        joined_, {all.pointer<Value>(), lists[i].pointer<Value>()}, all, store_.holds(lists[i]), [&] {
          if (!may_repeat) return join_lists(heap_, all, lists[i]);
          HashSet<std::uint64_t> seen(&heap_.budget());
          for (const Value block : all.items()) seen.insert(block.bits());
          Value joined = all;
          heap_.tick(lists[i].size());
          for (const Value block : lists[i].items())
            joined = seen.contains(block.bits()) ? joined : append_to_list(heap_, joined, block);
          return joined;
        });
  }
  return is_in_parts ? make_list(heap_, std::array{all}) : all;
}

Step<Value> Selectors::select_below(Value blocks, const Selector::Part& part, Value id, bool is_last,
                                    const View& view) {
  Progress progress = Progress::Ready;
  Value all = make_list(heap_, {});
  heap_.tick(blocks.size());
  for (const Value one : blocks.items()) {
    Block& block = block_of(one);
    Found found;
    if (part.has_id) {
      progress |= children_.any_with_id(block.scope, id.text(), part.name, view, found);
    } else {
      const Step<Value> value = is_last ? attributes_.attribute(block, part.name, {.view = &view}) : kAbsent;
      const Gathered children(members_);
      Search search{part.name, MadeNames::kKind, &view};
      const Progress own = value.is_absent() ? gatherer_.gather(block.scope, search) : value.progress();
      progress |= own;
      if (own != Progress::Ready) continue;
      if (!value.is_absent())
        found.push_back(store_.marks_sensitive()
                            ? access_.block_member(block, part.name, part.name->text, view).settled()
                            : *value);
      for (std::size_t i = 0; i < children.size(); ++i) found.push_back(block_value(children[i]));
      if (found.empty() && block.head.id() == part.name->text) found.push_back(one);
      if (found.empty())
        progress |= children_.written_with_id(block.scope, part.name->text, nullptr, &view, false, found);
    }
    for (const Value each : found) all = append_to_list(heap_, all, each);
  }
  if (progress != Progress::Ready) return progress;
  return all;
}

Progress Selectors::tables_in(Scope& host, const Name* name, const View& view, Found& found) {
  if (name && !is_open(host) && !host.body->generates(name, MadeNames::kAttribute)) {
    const Layout& layout = host.layout();
    const std::uint32_t item = layout.first_value(name);
    if (item == kNone) return Progress::Ready;
    if (holds_members(host) && layout.items[item].kind == ItemKind::Table && layout.items[item].guard == 0 &&
        layout.next_value(item) == kNone) {
      const Step<Value> table = attributes_.value_of(block_of(host), written_at(host, item));
      if (table.is_ready()) found.push_back(*table);
      return table.progress();
    }
  }
  const Gathered members(members_);
  Search search{name, MadeNames::kAttribute, &view};
  Progress progress = gatherer_.gather(host, search);
  if (progress != Progress::Ready) return progress;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (members[i].kind != ItemKind::Table) continue;
    const Step<Value> table = holds_members(host)
                                  ? attributes_.value_of(host_of(&host), members[i])
                                  : attributes_.attribute(host_of(&host), members[i].name, {.view = &view});
    progress |= table;
    if (table.is_ready() && !table.is_absent()) found.push_back(*table);
  }
  return progress;
}

Progress Selectors::find_tables(std::string_view text, const View& view, Found& found) {
  if (!last_table_ || !same_text(last_table_->text, text)) last_table_ = image_.names.find(text);
  const Name* name = last_table_;
  Progress progress = Progress::Ready;
  for (Scope* scope = view.scope; name && scope && found.empty() && progress == Progress::Ready;
       scope = store_.outer_of(*scope)) {
    if (is_searched(*scope)) progress = tables_in(*scope, name, view, found);
  }
  if (name && found.empty() && progress == Progress::Ready) {
    const Step<BlockList*> all = descendants_.everywhere(nullptr, MadeNames::kKind, false, &view);
    if (!all.is_ready()) return all.progress();
    heap_.tick(all->list.size());
    for (const Value block : all->list.items())
      progress |= tables_in(block_of(block).scope, name, view, found);
  }
  return progress;
}

Step<Value> Selectors::select_table(std::string_view name, const View& view) {
  Found found;
  if (const Progress progress = find_tables(name, view, found); progress != Progress::Ready) return progress;
  Value rows = found.empty() ? make_list(heap_, {}) : found[0];
  for (std::size_t i = 1; i < found.size(); ++i) rows = join_lists(heap_, rows, found[i]);
  return rows;
}

Step<Value> Selectors::select(const Selector& selector, std::span<const Value> ids, const View& view) {
  using Start = Selector::Start;
  for (const Value id : ids) {
    if (!id.is_text()) fail(Code::E050, "an ID must be a string, not {}", with_article(id));
    heap_.tick_bytes(id.size());
  }
  if (selector.start == Start::Root) return make_list(heap_, std::array{Value::block(&store_.root().head)});
  if (selector.start == Start::TableRows) return select_table(ids[0].text(), view);
  if (selector.start == Start::TopLevel) {
    const Step<BlockList*> blocks = children_.list_of(store_.root_scope(), nullptr, MadeNames::kKind, &view);
    if (!blocks.is_ready()) return blocks.progress();
    return blocks->list;
  }
  if (selector.start == Start::Tables) {
    Found found;
    Progress progress = Progress::Ready;
    for (Scope* scope = view.scope; scope; scope = store_.outer_of(*scope)) {
      if (holds_members(*scope)) progress |= tables_in(*scope, nullptr, view, found);
    }
    if (progress != Progress::Ready) return progress;
    return make_list(heap_, found);
  }
  auto id = ids.begin();
  const auto id_of = [&](const Selector::Part& part) { return part.has_id ? *id++ : Value(); };
  const Selector::Part& first = selector.parts[0];
  const Value first_id = id_of(first);
  Step<Value> selected = kAbsent;
  if (selector.start == Start::Kind) {
    selected = select_kind(first, first_id, view);
  } else {
    const Step<BlockList*> all = descendants_.everywhere(first.name, MadeNames::kKind, false, &view);
    if (!all.is_ready()) return all.progress();
    Found found;
    if (first.has_id) children_.blocks_with_id(**all, first_id.text(), nullptr, found);
    selected = first.has_id ? make_list(heap_, found) : all->list;
  }
  for (std::size_t i = 1; i < selector.parts.size() && selected.is_ready(); ++i) {
    const Value from = *selected;
    const Selector::Part& part = selector.parts[i];
    const Value part_id = id_of(part);
    const bool is_last = i + 1 == selector.parts.size();
    const bool may_keep = !part.has_id && !view.has(Viewpoint::kHeader) && !store_.marks_sensitive();
    selected = derived_list(below_, {from.pointer<Value>(), part.name, is_last}, from, may_keep,
                            [&] { return select_below(from, part, part_id, is_last, view); });
  }
  return selected;
}

}  // namespace wcl::core
