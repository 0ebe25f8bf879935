// `ref`: a block by its ID.
#include "ir/compute.h"
#include "runtime/suggest.h"
#include "vm/run/run.h"

namespace wcl::core {

Progress Run::collect_below(Block& block, Search& search, Vector<Value>& found) {
  const Gathered children(*this);
  Progress progress = gather(block.scope, search);
  if (progress == Progress::Pending) return progress;
  heap_.tick(children.size());
  for (std::size_t i = 0; i < children.size(); ++i) {
    Block& child = whole_of(block_of(children[i].slot()));
    found.push_back(Value::block(&child.head));
    search.counts_places = false;
    if (search.ways == MadeNames::kKind || child.scope.body->has(Body::kHoldsIds))
      progress |= collect_below(child, search, found);
  }
  return progress;
}

// A roster of the blocks at any depth.
Value Run::everywhere(unsigned ways, bool is_written_only, const View* view) {
  const Key key{nullptr, nullptr, kRoster + ways + (is_written_only ? 1024 : 0)};
  const auto known = memos_.find(key);
  if (known != memos_.end() && !(view && may_hide_from(*view, nullptr, ways))) return known->second;
  Vector<Value> found(&budget_);
  Search search{.ways = ways, .view = view, .is_written_only = is_written_only};
  if (const Progress progress = collect_below(*root_, search, found); progress != Progress::Ready)
    return unready(progress);
  Heap& heap = search.depends_on_view ? heap_ : stable_;
  const Value made =
      Value::internal(heap.make(Roster{make_list(heap, found)}), search.depends_on_view ? 0 : 1);
  return search.depends_on_view ? made : memos_[key] = made;
}

// The blocks with computed IDs that stand in the same round, branch or call as the `ref`.
Progress Run::in_own_generator(Scope& scope, std::uint32_t site, std::string_view id, const Name* kind,
                               const View& view, std::vector<Value>& found) {
  const Layout& layout = scope.layout();
  if (holds_members(scope) && (site == kNone || layout.items[site].guard == 0)) return Progress::Ready;
  std::uint32_t first = 0;
  if (holds_members(scope)) {
    for (first = site; layout.items[first].guard != 0;) first -= layout.items[first].guard;
  }
  Progress progress = Progress::Ready;
  for (std::uint32_t i = first, end = holds_members(scope) ? layout.end_of_branches(first) : layout.size();
       i < end; ++i) {
    const Item& item = layout.items[i];
    if (item.kind != ItemKind::Block || (kind && item.name != kind) ||
        !scope.body->child(i)->has(Body::kComputedId))
      continue;
    if (!layout.is_certain_at(i, site) || (view.has(Viewpoint::kHeader) && scope.slots()[i].is(Tag::Running)))
      continue;
    const Value block = read(scope, i);
    progress |= progress_of(block);
    if (block.is_ready() && block.as_block().id() == id)
      found.push_back(Value::block(&whole_of(block_of(block)).head));
  }
  return progress;
}

Progress Run::search_reference(std::string_view id, const Name* kind, const View& view,
                               std::vector<Value>& found) {
  Progress progress = Progress::Ready;
  const auto is_done = [&] { return progress != Progress::Ready || !found.empty(); };
  const auto search_everywhere = [&](bool is_written_only) {
    const Value all = everywhere(MadeNames::kDeepId, is_written_only, is_written_only ? nullptr : &view);
    progress = progress_of(all);
    if (all.is_ready()) blocks_with_id(*all.pointer<Roster>(), id, kind, found);
  };
  std::uint32_t site = view.item;
  for (Scope* scope = view.scope; scope && !is_done(); scope = outer_of(*scope)) {
    if (scope->body->role < Role::AttributeMacro) {
      progress = written_with_id(*scope, id, kind, &view, true, found);
      progress |= in_own_generator(*scope, site, id, kind, view, found);
    }
    site = outer_of(*scope) == scope->up && scope->body->role != Role::AttributeMacro ? scope->item : kNone;
  }
  if (!is_done()) search_everywhere(true);
  for (Scope* scope = view.scope; scope && !is_done(); scope = outer_of(*scope)) {
    if (holds_members(*scope) || scope->body->role == Role::Macro)
      progress = any_with_id(*scope, id, kind, view, found);
  }
  if (!is_done()) search_everywhere(false);
  return progress;
}

Value Run::only_block(std::span<const Value> found, std::string_view id) {
  const Scope& first = block_of(found[0]).scope;
  for (const Value other : found.subspan(1)) {
    const Scope& second = block_of(other).scope;
    if (&first == &second) continue;
    throw Fault{
        Code::E053,
        fmt::format("the ID `{}` fits several blocks: `{}` and `{}`", id, title_of(first), title_of(second)),
        "name the kind, as in `kind#id`, or give the path"};
  }
  return found[0];
}

Value Run::reference(Value id, const Name* kind, const View& view) {
  if (id.is(Tag::Block)) return id;
  if (!id.is_text()) fail(Code::E050, "an ID must be a string or an identifier, not {}", with_article(id));
  std::vector<Value> found;
  if (const Progress progress =
          id.size() == 0 ? Progress::Ready : search_reference(id.text(), kind, view, found);
      progress != Progress::Ready)
    return unready(progress);
  if (!found.empty()) return only_block(found, id.text());
  if (view.has(Viewpoint::kLenient)) return kAbsent;
  Suggestion suggestion(id.text());
  if (is_worth_a_suggestion(Code::E053)) {
    if (const Value all = everywhere(MadeNames::kDeepId, false, &view); all.is_ready()) {
      for (const Value block : all.pointer<Roster>()->list.items()) {
        if (block.as_block().id_size != 0 && block.as_block().id() != id.text())
          suggestion.consider(block.as_block().id());
      }
    }
  }
  throw Fault{Code::E053,
              fmt::format("no {}{}block has the ID `{}`", kind ? kind->text : "", kind ? " " : "", id.text()),
              suggestion.note()};
}

// Only with no frame under way. True if the answer is hidden by an error.
bool Run::exists(std::string_view kind, std::string_view id) {
  const Value all = everywhere(MadeNames::kDeepId, false, nullptr);
  if (!all.is_ready()) return true;
  std::vector<Value> found;
  if (!id.empty()) blocks_with_id(*all.pointer<Roster>(), id, nullptr, found);
  return std::ranges::any_of(found,
                             [&](Value block) { return block_of(block).scope.body->name->text == kind; });
}

}  // namespace wcl::core
