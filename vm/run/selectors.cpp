// The first part of a query.
#include "ir/compute.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

bool is_searched(const Scope& scope) {
  const Role role = scope.body->role;
  return role != Role::Round && role != Role::Validation && role < Role::AttributeMacro;
}

}  // namespace

// A list that is made from a lasting one is kept once it is wanted again, so that an index on it lasts too.
template <typename Make>
Value Run::derived_list(Value from, const void* with, Purpose purpose, bool may_keep, Make make) {
  if (!may_keep || from.size() == 0 || !stable_.allocated_since(nullptr, from.pointer<Value>()))
    return make();
  const Key key{from.pointer<Value>(), with, purpose};
  const auto [known, is_new] = memos_.try_emplace(key);
  if (known->second.is(Tag::List)) return known->second;
  const Value made = make();
  return is_new || !made.is_ready() ? made : memos_[key] = make_list(stable_, made.items());
}

// Innermost first. With one scope that has any, the list is that scope's own, so an index on it lasts.
Value Run::select_kind(const Selector::Part& part, Value id, const View& view) {
  Progress progress = Progress::Ready;
  std::vector<Value> lists;
  bool may_repeat = false;
  for (Scope* scope = view.scope; scope; scope = outer_of(*scope)) {
    if (!is_searched(*scope)) continue;
    // The blocks of a macro that is called at the top level are among the root's.
    if (scope->body->role == Role::Macro && &host_of(scope) == root_) continue;
    if (!is_open(*scope) && scope->layout().first_named(part.name) == kNone &&
        !scope->body->generates(part.name, MadeNames::kKind))
      continue;
    Value list;
    if (part.has_id) {
      std::vector<Value> found;
      progress |= any_with_id(*scope, id.text(), part.name, view, found);
      list = make_list(heap_, found);
    } else {
      const Value blocks = roster(is_open(*scope) ? whole_of(block_of(*scope)).scope : *scope, part.name,
                                  MadeNames::kKind, &view);
      progress |= progress_of(blocks);
      if (blocks.is_ready()) list = blocks.pointer<Roster>()->list;
    }
    if (list.size() > 0) lists.push_back(list);
    may_repeat |= list.size() > 0 && !holds_members(*scope);
  }
  if (progress != Progress::Ready) return unready(progress);
  Value all = lists.empty() ? make_list(heap_, {}) : lists[0];
  for (std::size_t i = 1; i < lists.size(); ++i) {
    all = derived_list(all, lists[i].pointer<Value>(), kJoinedLists,
                       stable_.allocated_since(nullptr, lists[i].pointer<Value>()), [&] {
                         if (!may_repeat) return join_lists(heap_, all, lists[i]);
                         HashSet<std::uint64_t> seen(&budget_);
                         for (const Value block : all.items()) seen.insert(block.bits());
                         Value joined = all;
                         heap_.tick(lists[i].size());
                         for (const Value block : lists[i].items())
                           joined =
                               seen.contains(block.bits()) ? joined : append_to_list(heap_, joined, block);
                         return joined;
                       });
  }
  return all;
}

// A part names a child kind, the ID of one of the blocks or of a child, or at the end an attribute.
Value Run::select_below(Value blocks, const Selector::Part& part, Value id, bool is_last, const View& view) {
  Progress progress = Progress::Ready;
  Value all = make_list(heap_, {});
  heap_.tick(blocks.size());
  for (const Value one : blocks.items()) {
    Block& block = block_of(one);
    std::vector<Value> found;
    if (part.has_id) {
      progress |= any_with_id(block.scope, id.text(), part.name, view, found);
    } else {
      const Value value = is_last ? attribute(block, part.name, {.view = &view}) : kAbsent;
      const Gathered children(*this);
      Search search{part.name, MadeNames::kKind, &view};
      const Progress own = value.is(Tag::Empty) ? gather(block.scope, search) : progress_of(value);
      progress |= own;
      if (own != Progress::Ready) continue;
      if (!value.is(Tag::Empty))
        found.push_back(marks_sensitive_ ? block_member(block, part.name, part.name->text, view) : value);
      for (std::size_t i = 0; i < children.size(); ++i) found.push_back(block_value(children[i]));
      if (found.empty() && block.head.id() == part.name->text) found.push_back(one);
      if (found.empty())
        progress |= written_with_id(block.scope, part.name->text, nullptr, &view, false, found);
    }
    for (const Value each : found) all = append_to_list(heap_, all, each);
  }
  return progress == Progress::Ready ? all : unready(progress);
}

Progress Run::tables_in(Scope& host, const Name* name, const View& view, std::vector<Value>& found) {
  if (name && !is_open(host) && host.layout().first_value(name) == kNone &&
      !host.body->generates(name, MadeNames::kAttribute))
    return Progress::Ready;
  const Gathered members(*this);
  Search search{name, MadeNames::kAttribute, &view};
  Progress progress = gather(host, search);
  if (progress != Progress::Ready) return progress;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (members[i].kind != ItemKind::Table) continue;
    found.push_back(holds_members(host) ? value_of(host_of(&host), members[i])
                                        : attribute(host_of(&host), members[i].name, {.view = &view}));
    progress |= progress_of(found.back());
    if (found.back().is(Tag::Empty)) found.pop_back();
  }
  return progress;
}

// The nearest table of that name, or else all such tables in the document.
Progress Run::find_tables(std::string_view text, const View& view, std::vector<Value>& found) {
  const Name* name = image_.names.find(text);
  Progress progress = Progress::Ready;
  for (Scope* scope = view.scope; name && scope && found.empty() && progress == Progress::Ready;
       scope = outer_of(*scope)) {
    if (is_searched(*scope)) progress = tables_in(*scope, name, view, found);
  }
  if (name && found.empty() && progress == Progress::Ready) {
    const Value all = everywhere(nullptr, MadeNames::kKind, false, &view);
    if (!all.is_ready()) return progress_of(all);
    heap_.tick(all.pointer<Roster>()->list.size());
    for (const Value block : all.pointer<Roster>()->list.items())
      progress |= tables_in(block_of(block).scope, name, view, found);
  }
  return progress;
}

Value Run::select_table(std::string_view name, const View& view) {
  std::vector<Value> found;
  if (const Progress progress = find_tables(name, view, found); progress != Progress::Ready)
    return unready(progress);
  Value rows = found.empty() ? make_list(heap_, {}) : found[0];
  for (std::size_t i = 1; i < found.size(); ++i) rows = join_lists(heap_, rows, found[i]);
  return rows;
}

Value Run::select(const Selector& selector, std::span<const Value> ids, const View& view) {
  using Start = Selector::Start;
  for (const Value id : ids) {
    if (!id.is_text()) fail(Code::E050, "an ID must be a string, not {}", with_article(id));
    heap_.tick(id.size() / sizeof(Value));
  }
  if (selector.start == Start::Root) return make_list(heap_, std::array{Value::block(&root_->head)});
  if (selector.start == Start::TableRows) return select_table(ids[0].text(), view);
  if (selector.start == Start::TopLevel) {
    const Value blocks = roster(root_->scope, nullptr, MadeNames::kKind, &view);
    return blocks.is_ready() ? blocks.pointer<Roster>()->list : blocks;
  }
  if (selector.start == Start::Tables) {
    std::vector<Value> found;
    Progress progress = Progress::Ready;
    for (Scope* scope = view.scope; scope; scope = outer_of(*scope)) {
      if (holds_members(*scope)) progress |= tables_in(*scope, nullptr, view, found);
    }
    return progress == Progress::Ready ? make_list(heap_, found) : unready(progress);
  }
  auto id = ids.begin();
  const auto id_of = [&](const Selector::Part& part) { return part.has_id ? *id++ : Value(); };
  const Selector::Part& first = selector.parts[0];
  const Value first_id = id_of(first);
  Value blocks = selector.start == Start::Kind ? select_kind(first, first_id, view)
                                               : everywhere(first.name, MadeNames::kKind, false, &view);
  if (selector.start == Start::Anywhere && blocks.is_ready()) {
    std::vector<Value> found;
    if (first.has_id) blocks_with_id(blocks, first_id.text(), nullptr, found);
    blocks = first.has_id ? make_list(heap_, found) : blocks.pointer<Roster>()->list;
  }
  for (std::size_t i = 1; i < selector.parts.size() && blocks.is_ready(); ++i) {
    const Selector::Part& part = selector.parts[i];
    const Value part_id = id_of(part);
    const bool is_last = i + 1 == selector.parts.size();
    const bool may_keep = !part.has_id && !view.has(Viewpoint::kHeader) && !marks_sensitive_ && !reads_;
    blocks = derived_list(blocks, part.name, is_last ? kLastBelow : kBelow, may_keep,
                          [&] { return select_below(blocks, part, part_id, is_last, view); });
  }
  return blocks;
}

}  // namespace wcl::core
