#include "vm/lookup/block_finder.h"

#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "runtime/fault/suggest.h"
#include "vm/lookup/block_list.h"
#include "vm/lookup/children.h"
#include "vm/lookup/descendants.h"
#include "vm/store/reporter.h"
#include "vm/store/slots.h"
#include "vm/store/store.h"

namespace wcl::core {

// The blocks with computed IDs that stand in the same round, branch or call as the `ref`.
Progress BlockFinder::in_own_generator(Scope& scope, std::uint32_t site, std::string_view id,
                                       const Name* kind, const View& view, Found& found) {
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
    heap_.tick();
    if (item.kind != ItemKind::Block || (kind && item.name != kind) ||
        !scope.body->child(i)->has(Body::kComputedId))
      continue;
    if (!layout.is_certain_at(i, site)) continue;
    if (view.has(Viewpoint::kHeader) && state_of(scope.slots()[i]).is(Tag::Running)) {
      // Any header but the view's own may be running on another thread.
      if (&scope != view.scope || i != view.item) slots_.territory().require_lead();
      continue;
    }
    Step<Value> block = slots_.read(scope, i);
    if (block.is_ready())
      block =
          block->as_block().id() == id ? children_.final_child(written_at(scope, i), true, &view) : kAbsent;
    progress |= block;
    if (block.is(Tag::Block)) found.push_back(*block);
  }
  return progress;
}

Progress BlockFinder::search_reference(std::string_view id, const Name* kind, const View& view,
                                       Found& found) {
  Progress progress = Progress::Ready;
  const auto is_done = [&] { return progress != Progress::Ready || !found.empty(); };
  std::uint32_t site = view.item;
  for (Scope* scope = view.scope; scope && !is_done(); scope = store_.outer_of(*scope)) {
    if (scope->body->role < Role::AttributeMacro) {
      progress = children_.written_with_id(*scope, id, kind, &view, true, found);
      progress |= in_own_generator(*scope, site, id, kind, view, found);
    }
    site = store_.outer_of(*scope) == scope->up && scope->body->role != Role::AttributeMacro ? scope->item
                                                                                             : kNone;
  }
  if (!is_done()) {
    const Step<BlockList*> written = descendants_.everywhere(nullptr, MadeNames::kDeepId, true, nullptr);
    progress = written.progress();
    if (written.is_ready()) children_.blocks_with_id(**written, id, kind, found);
  }
  for (Scope* scope = view.scope; scope && !is_done(); scope = store_.outer_of(*scope)) {
    if (holds_members(*scope) || scope->body->role == Role::Macro)
      progress = children_.any_with_id(*scope, id, kind, view, found);
  }
  if (!is_done()) progress = descendants_.anywhere_with_id(id, kind, MadeNames::kDeepId, view, found);
  return progress;
}

Value BlockFinder::only_block(std::span<const Value> found, std::string_view id) {
  const Scope& first = block_of(found[0]).scope;
  for (const Value other : found.subspan(1)) {
    const Scope& second = block_of(other).scope;
    if (&first == &second) continue;
    const bool is_shown = reporter_.is_worth_a_suggestion(Code::E053);
    const auto title = [&](const Scope& block) {
      return is_shown ? fmt::format("`{}` in line {}", title_of(block), reporter_.line_of(block.body->loc))
                      : fmt::format("`{}`", title_of(block));
    };
    throw Fault{Code::E053,
                fmt::format("the ID `{}` fits several blocks: {} and {}", id, title(first), title(second)),
                "name the kind, as in `kind#id`, or give the path"};
  }
  return found[0];
}

Step<Value> BlockFinder::reference(Value id, const Name* kind, const View& view) {
  if (id.is(Tag::Block)) return id;
  if (!id.is_text()) fail(Code::E050, "an ID must be a string or an identifier, not {}", with_article(id));
  heap_.tick_bytes(id.size());
  Found found;
  if (const Progress progress =
          id.size() == 0 ? Progress::Ready : search_reference(id.text(), kind, view, found);
      progress != Progress::Ready)
    return progress;
  if (!found.empty()) return only_block(found, id.text());
  if (view.has(Viewpoint::kLenient)) return kAbsent;
  Suggestion suggestion(id.text());
  if (reporter_.is_worth_a_suggestion(Code::E053)) {
    if (const Step<BlockList*> all = descendants_.everywhere(kind, MadeNames::kDeepId, false, &view);
        all.is_ready()) {
      for (const Value block : all->list.items()) {
        if (block.as_block().id_size != 0 && block.as_block().id() != id.text())
          suggestion.consider(block.as_block().id());
      }
    }
  }
  throw Fault{Code::E053,
              fmt::format("no {}{}block has the ID `{}`", kind ? kind->text : "", kind ? " " : "", id.text()),
              suggestion.note()};
}

}  // namespace wcl::core
