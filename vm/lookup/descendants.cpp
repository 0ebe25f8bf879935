#include "vm/lookup/descendants.h"

#include "vm/lookup/children.h"
#include "vm/store/store.h"
#include "vm/structure/directives.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/reachability.h"

namespace wcl::core {

Progress Descendants::collect_below(Scope& scope, Search& search, Vector<Value>& found) {
  const Gathered children(members_);
  Progress progress = gatherer_.gather(scope, search);
  if (progress == Progress::Pending) return progress;
  heap_.tick(children.size());
  for (std::size_t i = 0; i < children.size(); ++i) {
    if (search.is_written_only && directives_.may_overrule(children[i], false)) continue;
    Block& child = whole_of(block_of(children[i].slot()));
    if (!search.leads_to || children[i].name == search.leads_to) found.push_back(Value::block(&child.head));
    search.counts_places = false;
    if (search.ways == MadeNames::kKind || child.scope.body->has(Body::kHoldsIds))
      progress |= collect_below(child.scope, search, found);
  }
  return progress;
}

// The list is kept under `key` if it is the same for every view, or with `is_kept` in any case.
Step<BlockList*> Descendants::list_below(Scope& scope, Search search, std::optional<Key> key, bool is_kept) {
  Vector<Value> found(&heap_.budget());
  if (const Progress progress = collect_below(scope, search, found); progress != Progress::Ready)
    return progress;
  is_kept = key && (is_kept || !search.depends_on_view);
  Heap& heap = is_kept ? store_.heap() : heap_;
  BlockList* made = heap.make(BlockList{make_list(heap, found), is_kept});
  if (is_kept) lists_.keep(*key, made);
  return made;
}

Step<BlockList*> Descendants::everywhere(const Name* kind, unsigned ways, bool is_written_only,
                                         const View* view) {
  const Key key{kind, ways, is_written_only};
  const auto may_hide = [&] {
    if (!Children::may_hide_from(*view, nullptr, ways)) return false;
    if (!kind) return true;
    const Body& body = *view->scope->body;
    for (std::uint32_t i = view->item; i < end_of_generator(*view); ++i) {
      if (reachability_.may_lead_to(body, i, kind)) return true;
    }
    const Scope* round = outermost_round(*view);
    return round && reachability_.may_expand_to(round->body, kind);
  };
  if (BlockList* known = lists_.find(key); known && (!view || !may_hide())) return known;
  return list_below(store_.root_scope(),
                    {.ways = ways, .view = view, .leads_to = kind, .is_written_only = is_written_only}, key,
                    false);
}

// The rounds of a loop share what lies outside it, so that a search from each of them is not quadratic.
Progress Descendants::anywhere_with_id(std::string_view id, const Name* kind, unsigned ways, const View& view,
                                       Found& found) {
  const auto take = [&](Step<BlockList*> blocks) {
    if (blocks.is_ready()) children_.blocks_with_id(**blocks, id, kind, found);
    return blocks.progress();
  };
  Scope* round = view.has(Viewpoint::kHeader) ? outermost_round(view) : nullptr;
  if (!round || is_open(host_of(round).scope) ||
      round->body->header->made->has(nullptr, MadeNames::kPartialKind))
    return take(everywhere(kind, ways, false, &view));
  const View header{round->up, round->item, Viewpoint::kHeader, view.loc};
  const Key key{kind, ways, false, round->up->slots() + round->item};
  BlockList* known = lists_.find(key);
  Progress progress = take(
      known ? known
            : list_below(store_.root_scope(), {.ways = ways, .view = &header, .leads_to = kind}, key, true));
  progress |= take(list_below(*round, {.ways = ways, .view = &view, .leads_to = kind}, std::nullopt, false));
  return progress;
}

}  // namespace wcl::core
