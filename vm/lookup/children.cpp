#include "vm/lookup/children.h"

#include <utility>

#include "vm/store/prefetch.h"
#include "vm/store/reporter.h"
#include "vm/store/slots.h"
#include "vm/store/store.h"
#include "vm/structure/directives.h"
#include "vm/structure/gatherer.h"

namespace wcl::core {

bool Children::may_hide_from(const View& view, const Name* name, unsigned ways) {
  if (!view.has(Viewpoint::kHeader)) return false;
  const Body& body = *view.scope->body;
  for (std::uint32_t i = view.item, end = end_of_generator(view); i < end; ++i) {
    const Item& item = body.layout->items[i];
    if (item.kind == ItemKind::Block && (!name || item.name == name || body.child(i)->has(Body::kMerges)))
      return true;
    if (item.expands() && made_by(body, i).has(name, ways)) return true;
  }
  for (const Scope* scope = view.scope; scope; scope = scope->up) {
    if (scope->body->role == Role::Round && scope->body->header->made->has(name, ways)) return true;
  }
  return false;
}

// It is kept under `key` if it is the same for every view, or with `is_kept` in any case.
Step<BlockList*> Children::new_list(Scope& host, Search search, std::optional<Key> key, bool is_kept) {
  const Gathered found(members_);
  Progress progress = gatherer_.gather(host, search);
  if (progress != Progress::Ready) return progress;
  std::vector<Value> finals;
  if (!holds_members(host) && is_open(host_of(&host).scope)) {
    for (std::size_t i = 0; i < found.size(); ++i) {
      const Step<Value> child = final_child(found[i], true, search.view);
      progress |= child;
      if (child.is_ready()) finals.push_back(*child);
    }
    if (progress != Progress::Ready) return progress;
    search.depends_on_view |= search.view && search.view->has(Viewpoint::kHeader);
  }
  is_kept = key && (is_kept || !search.depends_on_view) && !lists_.find(*key);
  Heap& heap = is_kept ? store_.heap() : heap_;
  heap_.tick(found.size());
  auto* blocks = heap.array<Value>(found.size());
  std::size_t count = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    prefetch_block_values(members_, found.first() + i);
    const Value block = finals.empty() ? block_value(found[i]) : finals[i];
    if (block.is(Tag::Block)) blocks[count++] = block;
  }
  BlockList* made = heap.make(BlockList{.list = wrap_list({blocks, count}),
                                        .is_lasting = is_kept,
                                        .is_looped = count == 1 && stands_in_a_loop(found[0]),
                                        .is_mentioned = search.is_mentioned});
  if (is_kept) lists_.keep(*key, made);
  return made;
}

bool Children::split_list(Scope& host, const Name* kind, unsigned ways, const View& view,
                          std::vector<Step<BlockList*>>& parts) {
  if (!view.has(Viewpoint::kHeader) || is_open(host_of(&host).scope) || !may_hide_from(view, kind, ways))
    return false;
  std::vector<Scope*> way;  // The rounds and calls from the view's innermost round out to the host.
  for (Scope* scope = view.scope; scope != &host; scope = scope->up) {
    if (!scope) return false;
    const Role role = scope->body->role;
    if (role != Role::Round && role != Role::Macro) way.clear();
    if (role == Role::Round || (role == Role::Macro && !way.empty())) way.push_back(scope);
  }
  if (way.empty()) return false;
  const bool is_bare = view.has(Viewpoint::kBare);
  for (const Scope* inner : way) {
    const View header{inner->up, inner->item, view.flags, view.loc};
    const Key key{inner->up, kind, ways, inner->item, is_bare};
    BlockList* known = lists_.find(key);
    parts.push_back(known ? known : new_list(*inner->up, {kind, ways, &header}, key, true));
  }
  parts.push_back(new_list(*way[0], {kind, ways, &view}, std::nullopt, false));
  return true;
}

Step<BlockList*> Children::list_of(Scope& host, const Name* kind, unsigned ways, const View* view) {
  const Key key{&host, kind, ways};
  if (BlockList* known = lists_.find(key)) {
    const bool skips_siblings =
        view && view->has(Viewpoint::kHeader) && view->has(Viewpoint::kBare) && known->is_mentioned;
    const unsigned hidden_ways = is_open(host) ? ways | MadeNames::kInFragment : ways;
    if (!view || (!skips_siblings && !may_hide_from(*view, kind, hidden_ways))) return known;
  }
  if (std::vector<Step<BlockList*>> parts; view && split_list(host, kind, ways, *view, parts)) {
    Progress progress = Progress::Ready;
    for (const Step<BlockList*> part : parts) progress |= part;
    if (progress != Progress::Ready) return progress;
    const auto has_blocks = [](Step<BlockList*> part) { return part->list.size() > 0; };
    const auto count = std::ranges::count_if(parts, has_blocks);
    if (count <= 1) return count == 0 ? parts[0] : *std::ranges::find_if(parts, has_blocks);
  }
  return new_list(host, {kind, ways, view}, key, false);
}

Step<Value> Children::kind_in(Scope& host, const Name* kind, const View& view) {
  const Layout& layout = host.layout();
  const Value lazy(Tag::Kind, &host, kind->number, view.has(Viewpoint::kBare) ? 1 : 0);
  if (!is_open(host)) {
    std::uint32_t item = layout.first_named(kind);
    while (item != kNone && layout.items[item].kind != ItemKind::Block) item = layout.next_named(item);
    if (item == kNone && !host.body->generates(kind, MadeNames::kKind)) return kAbsent;
    if (item != kNone && layout.shape && !host.body->child(item)->has_id() &&
        !is_open(host_of(&host).scope) && !host.body->child(item)->has(Body::kOpen))
      return slots_.read(host, item);
    for (; item != kNone && view.has(Viewpoint::kKeepsKind); item = layout.next_named(item)) {
      if (layout.items[item].guard == 0 && !host.body->child(item)->has(Body::kComputedId)) return lazy;
      if (layout.size() > 64 && lists_.find({&host, kind, MadeNames::kKind})) break;
    }
  }
  const Step<BlockList*> blocks = list_of(host, kind, MadeNames::kKind, &view);
  if (!blocks.is_ready()) return blocks.progress();
  if (blocks->list.size() == 0) return kAbsent;
  return view.has(Viewpoint::kKeepsKind) ? lazy : grouped(lazy, view);
}

Step<Value> Children::grouped(Value kind, const View& view) {
  const View from = kind.depth() != 0 ? view.with(Viewpoint::kBare) : view;
  const Step<BlockList*> blocks =
      list_of(*kind.pointer<Scope>(), image_.names.at(kind.size()), MadeNames::kKind, &from);
  if (!blocks.is_ready()) return blocks.progress();
  BlockList& known = **blocks;
  if (!known.grouped.is(Tag::Empty)) return known.grouped;
  Heap& heap = known.is_lasting ? store_.heap() : heap_;
  const std::span<Value> room = room_for_group(known.list.size(), heap);
  std::ranges::copy(known.list.items(), room.begin());
  return known.grouped = group_blocks(room, known.is_looped, heap, reporter_).settled();
}

void Children::blocks_with_id(BlockList& known, std::string_view id, const Name* kind, Found& found) {
  const auto before = std::ssize(found);
  const std::span<const Value> blocks = known.list.items();
  const auto take = [&](Value block) {
    const bool is_new =
        !is_open(block_of(block).scope) ||
        std::ranges::count(found.begin(), found.begin() + before, block.bits(), &Value::bits) == 0;
    if (is_new && (!kind || block_of(block).scope.body->name == kind)) found.push_back(block);
  };
  if (blocks.size() <= 16 || !known.is_lasting) {
    heap_.tick(blocks.size());
    for (const Value block : blocks) {
      if (block.as_block().id() == id) take(block);
    }
    return;
  }
  if (!known.ids) {
    const std::span<std::string_view> keys(store_.heap().array<std::string_view>(blocks.size()),
                                           blocks.size());
    std::ranges::transform(blocks, keys.begin(), [](Value block) { return block.as_block().id(); });
    std::uint32_t repeated = kNone;
    known.ids = make_shape(store_.heap(), keys, &repeated);
    known.next = store_.heap().array<std::uint32_t>(blocks.size());
    std::fill_n(known.next, blocks.size(), kNone);
    for (auto i = static_cast<std::uint32_t>(blocks.size()); repeated != kNone && i-- > repeated;) {
      if (const std::uint32_t first = known.ids->find(keys[i]); first != i)
        known.next[i] = std::exchange(known.next[first], i);
    }
  }
  for (std::uint32_t i = known.ids->find(id); i != kNone; i = known.next[i]) take(blocks[i]);
}

Progress Children::written_with_id(Scope& host, std::string_view id, const Name* kind, const View* view,
                                   bool is_written_only, Found& found) {
  if (!host.body->has(Body::kHoldsIds) || id.empty()) return Progress::Ready;
  const Gathered blocks(members_);
  const bool needs_name = is_open(host) ||
                          (!is_written_only && host.body->generates(nullptr, MadeNames::kWrittenId)) ||
                          host.layout().has_guards;
  Search search{.name = needs_name ? image_.names.find(id) : nullptr,
                .ways = MadeNames::kWrittenId,
                .view = view,
                .id = id,
                .is_written_only = is_written_only};
  Progress progress = gatherer_.gather(host, search);
  for (std::size_t i = 0; i < blocks.size() && progress == Progress::Ready; ++i) {
    if (kind && blocks[i].name != kind) continue;
    const bool is_final = holds_members(host) && !(is_written_only && is_open(host));
    const Step<Value> block =
        is_final ? block_value(blocks[i]) : final_child(blocks[i], !holds_members(host), view);
    progress = block.progress();
    if (block.is(Tag::Block)) found.push_back(*block);
  }
  return progress;
}

Progress Children::any_with_id(Scope& host, std::string_view id, const Name* kind, const View& view,
                               Found& found) {
  Progress progress = written_with_id(host, id, kind, &view, true, found);
  if (progress != Progress::Ready || !found.empty() || !host.body->has(Body::kHoldsIds)) return progress;
  if (!kind) progress = written_with_id(host, id, kind, &view, false, found);
  const unsigned ways = kind ? MadeNames::kKind : MadeNames::kComputedId;
  const auto take = [&](Step<BlockList*> others) {
    if (others.is_ready()) blocks_with_id(**others, id, kind, found);
    progress |= others;
  };
  if (std::vector<Step<BlockList*>> parts; split_list(host, kind, ways, view, parts)) {
    std::ranges::for_each(parts, take);
  } else {
    take(list_of(host, kind, ways, &view));
  }
  return progress;
}

Step<Value> Children::final_child(const Member& child, bool counts_removals, const View* view) {
  const Value written = block_value(child);
  if (!directives_.may_overrule(child, counts_removals)) return written;
  const Step<BlockList*> all = list_of(host_of(child.scope).scope, child.name, MadeNames::kKind, view);
  if (!all.is_ready()) return all.progress();
  if (written.as_block().id_size == 0) {
    const std::span<const Value> blocks = all->list.items();
    heap_.tick(blocks.size());
    return std::ranges::count(blocks, written.bits(), &Value::bits) != 0 ? written : kAbsent;
  }
  Found found;
  blocks_with_id(**all, written.as_block().id(), child.name, found);
  return found.empty() ? kAbsent : found[0];
}

}  // namespace wcl::core
