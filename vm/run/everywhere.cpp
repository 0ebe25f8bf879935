// The blocks at any depth of the document.
#include "vm/run/run.h"

namespace wcl::core {

bool Run::may_hold(const Body& body, const Name* kind) {
  heap_.tick(body.layout->size());
  for (std::uint32_t i = 0; i < body.layout->size(); ++i) {
    if (may_lead_to(body, i, kind)) return true;
  }
  return false;
}

bool Run::macro_may_hold(const Body* macro, const Name* kind) {
  if (!macro) return true;
  const Key key{macro, kind, kMayHold};
  if (const auto known = memos_.find(key); known != memos_.end()) return known->second.as_bool();
  const Value holds = Value::boolean(may_hold(*macro, kind));
  return (memos_[key] = holds).as_bool();
}

// Whether the item may be, make or hold a block of the kind. Only what is written counts, so nothing runs.
bool Run::may_lead_to(const Body& body, std::uint32_t item, const Name* kind) {
  switch (body.layout->items[item].kind) {
    case ItemKind::Call: return macro_may_hold(body.slots()[item].pointer<const MacroCall>()->macro, kind);
    case ItemKind::For: return macro_may_hold(body.child(item), kind);
    case ItemKind::Inject:
    case ItemKind::Set:
    case ItemKind::Update: return may_hold(*body.child(item), kind);
    case ItemKind::Block: break;
    default: return false;
  }
  // A fragment may decide the place of a block whose other fragments hold the kind.
  const Body& block = *body.child(item);
  if (block.name == kind || block.has(Body::kMerges) || image_.has(block.name, Trait::Updated)) return true;
  for (const Application& application :
       block.header ? block.header->applications : std::span<Application>()) {
    if (macro_may_hold(application.macro, kind)) return true;
  }
  return may_hold(block, kind);
}

Progress Run::collect_below(Scope& scope, Search& search, Vector<Value>& found) {
  const Gathered children(*this);
  Progress progress = gather(scope, search);
  if (progress == Progress::Pending) return progress;
  heap_.tick(children.size());
  for (std::size_t i = 0; i < children.size(); ++i) {
    if (search.is_written_only && may_be_overruled(children[i], false)) continue;
    Block& child = whole_of(block_of(children[i].slot()));
    if (!search.leads_to || children[i].name == search.leads_to) found.push_back(Value::block(&child.head));
    search.counts_places = false;
    if (search.ways == MadeNames::kKind || child.scope.body->has(Body::kHoldsIds))
      progress |= collect_below(child.scope, search, found);
  }
  return progress;
}

// A roster of the blocks below the scope. It is kept under `key` if it is the same for every view, or with
// `is_kept` in any case.
Value Run::roster_below(Scope& scope, Search search, std::optional<Key> key, bool is_kept) {
  Vector<Value> found(&budget_);
  if (const Progress progress = collect_below(scope, search, found); progress != Progress::Ready)
    return unready(progress);
  is_kept = key && (is_kept || !search.depends_on_view);
  Heap& heap = is_kept ? stable_ : heap_;
  const Value made = Value::internal(heap.make(Roster{make_list(heap, found)}), is_kept ? 1 : 0);
  return is_kept ? memos_[*key] = made : made;
}

// With a `kind`, only the blocks of that.
Value Run::everywhere(const Name* kind, unsigned ways, bool is_written_only, const View* view) {
  const Key key{nullptr, kind, kRoster + ways + (is_written_only ? std::uintptr_t{kWrittenOnly} : 0)};
  const auto known = memos_.find(key);
  const auto may_hide = [&] {
    if (!may_hide_from(*view, nullptr, ways)) return false;
    if (!kind) return true;
    const Body& body = *view->scope->body;
    for (std::uint32_t i = view->item; i < end_of_generator(*view); ++i) {
      if (may_lead_to(body, i, kind)) return true;
    }
    const Scope* round = outermost_round(*view);
    return round && macro_may_hold(round->body, kind);
  };
  if (known != memos_.end()) {
    const Value roster = known->second;
    if (!view || !may_hide()) return roster;
  }
  return roster_below(root_->scope,
                      {.ways = ways, .view = view, .leads_to = kind, .is_written_only = is_written_only}, key,
                      false);
}

// The rounds of a loop share what lies outside it, so that a search from each of them is not quadratic.
Progress Run::anywhere_with_id(std::string_view id, const Name* kind, unsigned ways, const View& view,
                               std::vector<Value>& found) {
  const auto take = [&](Value roster) {
    if (roster.is_ready()) blocks_with_id(roster, id, kind, found);
    return progress_of(roster);
  };
  Scope* round = view.has(Viewpoint::kHeader) ? outermost_round(view) : nullptr;
  if (!round || is_open(host_of(round).scope) ||
      round->body->header->made->has(nullptr, MadeNames::kPartialKind))
    return take(everywhere(kind, ways, false, &view));
  const View header{round->up, round->item, Viewpoint::kHeader, view.loc};
  const Key key{round->up->slots() + round->item, kind, kRoster + kBeside + kDeep + ways};
  const auto known = memos_.find(key);
  Progress progress =
      take(known != memos_.end()
               ? known->second
               : roster_below(root_->scope, {.ways = ways, .view = &header, .leads_to = kind}, key, true));
  return progress |=
         take(roster_below(*round, {.ways = ways, .view = &view, .leads_to = kind}, std::nullopt, false));
}

}  // namespace wcl::core
