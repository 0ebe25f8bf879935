// The blocks of a scope, by kind and by ID.
#include "vm/run/prefetch.h"
#include "vm/run/run.h"

namespace wcl::core {

// Whether a generator that the view cannot see, wholly, may make such blocks.
bool Run::may_hide_from(const View& view, const Name* name, unsigned ways) const {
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
Value Run::new_roster(Scope& host, Search search, std::optional<Key> key, bool is_kept) {
  const Gathered found(*this);
  Progress progress = gather(host, search);
  if (progress != Progress::Ready) return unready(progress);
  std::vector<Value> finals;
  if (!holds_members(host) && is_open(host_of(&host).scope)) {
    for (std::size_t i = 0; i < found.size(); ++i)
      progress |= progress_of(finals.emplace_back(final_child(found[i], true, search.view)));
    if (progress != Progress::Ready) return unready(progress);
    search.depends_on_view |= search.view && search.view->has(Viewpoint::kHeader);
  }
  is_kept = key && (is_kept || !search.depends_on_view) && !memos_.contains(*key);
  Heap& heap = is_kept ? stable_ : heap_;
  heap_.tick(found.size());
  auto* blocks = heap.array<Value>(found.size());
  std::size_t count = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    prefetch_blocks(members_, found.first() + i);
    const Value block = finals.empty() ? block_value(found[i]) : finals[i];
    if (block.is(Tag::Block)) blocks[count++] = block;
  }
  const Value made =
      Value::internal(heap.make(Roster{wrap_list({blocks, count}), count == 1 && stands_in_a_loop(found[0]),
                                       search.is_mentioned}),
                      is_kept ? 1 : 0);
  return is_kept ? memos_[*key] = made : made;
}

// A header in a loop sees its own round, and what lies outside the loop. All rounds share the roster of
// that, or a search from each would be quadratic. False if the host is not worth splitting so.
bool Run::split_roster(Scope& host, const Name* kind, unsigned ways, const View& view,
                       std::vector<Value>& parts) {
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
    const Key key{inner->up->slots() + inner->item, kind,
                  kRoster + kBeside + (is_bare ? std::uintptr_t{kBareName} : 0) + ways};
    const auto known = memos_.find(key);
    parts.push_back(known != memos_.end() ? known->second
                                          : new_roster(*inner->up, {kind, ways, &header}, key, true));
  }
  parts.push_back(new_roster(*way[0], {kind, ways, &view}, std::nullopt, false));
  return true;
}

Value Run::roster(Scope& host, const Name* kind, unsigned ways, const View* view) {
  const Key key{&host, kind, kRoster + ways};
  if (const auto known = memos_.find(key); known != memos_.end()) {
    const bool skips_siblings = view && view->has(Viewpoint::kHeader) && view->has(Viewpoint::kBare) &&
                                known->second.pointer<Roster>()->is_mentioned;
    const unsigned hidden_ways = is_open(host) ? ways | MadeNames::kInFragment : ways;
    if (!view || (!skips_siblings && !may_hide_from(*view, kind, hidden_ways))) return known->second;
  }
  if (std::vector<Value> parts; view && split_roster(host, kind, ways, *view, parts)) {
    Progress progress = Progress::Ready;
    for (const Value part : parts) progress |= progress_of(part);
    if (progress != Progress::Ready) return unready(progress);
    const auto has_blocks = [](Value part) { return part.pointer<Roster>()->list.size() > 0; };
    const auto count = std::ranges::count_if(parts, has_blocks);
    if (count <= 1) return count == 0 ? parts[0] : *std::ranges::find_if(parts, has_blocks);
  }
  return new_roster(host, {kind, ways, view}, key, false);
}

// Absent if the scope has no block of that kind.
Value Run::kind_in(Scope& host, const Name* kind, const View& view) {
  const Layout& layout = host.layout();
  const Value lazy(Tag::Kind, &host, kind->number, view.has(Viewpoint::kBare) ? 1 : 0);
  if (!is_open(host)) {
    std::uint32_t item = layout.first_named(kind);
    while (item != kNone && layout.items[item].kind != ItemKind::Block) item = layout.next_named(item);
    if (item == kNone && !host.body->generates(kind, MadeNames::kKind)) return kAbsent;
    if (item != kNone && layout.shape && !host.body->child(item)->has_id() &&
        !is_open(host_of(&host).scope) && !host.body->child(item)->has(Body::kOpen))
      return read(host, item);
    for (; item != kNone && view.has(Viewpoint::kKeepsKind); item = layout.next_named(item)) {
      if (layout.items[item].guard == 0 && !host.body->child(item)->has(Body::kComputedId)) return lazy;
      if (layout.size() > 64 && memos_.contains({&host, kind, kRoster + unsigned{MadeNames::kKind}})) break;
    }
  }
  const Value blocks = roster(host, kind, MadeNames::kKind, &view);
  if (!blocks.is_ready()) return blocks;
  if (blocks.pointer<Roster>()->list.size() == 0) return kAbsent;
  return view.has(Viewpoint::kKeepsKind) ? lazy : grouped(lazy, view);
}

Value Run::grouped(Value kind, const View& view) {
  const View from = kind.depth() != 0 ? view.with(Viewpoint::kBare) : view;
  const Value blocks = roster(*kind.pointer<Scope>(), image_.names.at(kind.size()), MadeNames::kKind, &from);
  if (!blocks.is_ready()) return blocks;
  Roster& known = *blocks.pointer<Roster>();
  if (!known.grouped.is(Tag::Empty)) return known.grouped;
  Heap& heap = blocks.size() != 0 ? stable_ : heap_;
  const std::span<Value> room = room_for_group(known.list.size(), heap);
  std::ranges::copy(known.list.items(), room.begin());
  return known.grouped = group(room, known.is_looped, heap);
}

// It can become a list or a map where it lies.
std::span<Value> Run::room_for_group(std::size_t count, Heap& heap) {
  return {static_cast<Map*>(heap.allocate(sizeof(Map) + count * sizeof(Value)))->values(), count};
}

// Blocks of one kind, as they are printed. They lie in a `room_for_group`.
Value Run::group(std::span<const Value> blocks, bool is_looped, Heap& heap) {
  if (std::ranges::all_of(blocks, [](Value block) { return block.as_block().id_size == 0; }))
    return blocks.size() == 1 && !is_looped ? blocks[0] : wrap_list(blocks);
  const std::span<std::string_view> keys(heap.array<std::string_view>(blocks.size()), blocks.size());
  std::size_t unnamed = 0;
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    if (i + kFarAhead < blocks.size()) __builtin_prefetch(&blocks[i + kFarAhead].as_block());
    keys[i] = blocks[i].as_block().id_size != 0 ? blocks[i].as_block().id()
                                                : heap.text(fmt::format("#{}", unnamed++));
  }
  std::uint32_t repeated = kNone;
  const Shape* shape = make_shape(heap, keys, &repeated);
  Map* map = reinterpret_cast<Map*>(const_cast<Value*>(blocks.data())) - 1;
  map->shape = shape;
  if (repeated == kNone) return {Tag::Map, map, blocks.size(), 2, Value::kHoldsBlock};
  for (std::size_t i = repeated; i < blocks.size(); ++i) {
    const Scope& first = block_of(blocks[shape->find(keys[i])]).scope;
    const Scope& second = block_of(blocks[i]).scope;
    if (&first != &second) report_twins(first, second);
  }
  return kFailed;
}

void Run::blocks_with_id(Value roster, std::string_view id, const Name* kind, std::vector<Value>& found) {
  Roster& known = *roster.pointer<Roster>();
  const auto before = std::ssize(found);
  const std::span<const Value> blocks = known.list.items();
  const auto take = [&](Value block) {
    const bool is_new =
        !is_open(block_of(block).scope) ||
        std::ranges::count(found.begin(), found.begin() + before, block.bits(), &Value::bits) == 0;
    if (is_new && (!kind || block_of(block).scope.body->name == kind)) found.push_back(block);
  };
  if (blocks.size() <= 16 || roster.size() == 0) {
    heap_.tick(blocks.size());
    for (const Value block : blocks) {
      if (block.as_block().id() == id) take(block);
    }
    return;
  }
  if (!known.ids) {
    const std::span<std::string_view> keys(stable_.array<std::string_view>(blocks.size()), blocks.size());
    std::ranges::transform(blocks, keys.begin(), [](Value block) { return block.as_block().id(); });
    std::uint32_t repeated = kNone;
    known.ids = make_shape(stable_, keys, &repeated);
    known.next = stable_.array<std::uint32_t>(blocks.size());
    std::fill_n(known.next, blocks.size(), kNone);
    for (auto i = static_cast<std::uint32_t>(blocks.size()); repeated != kNone && i-- > repeated;) {
      if (const std::uint32_t first = known.ids->find(keys[i]); first != i)
        known.next[i] = std::exchange(known.next[first], i);
    }
  }
  for (std::uint32_t i = known.ids->find(id); i != kNone; i = known.next[i]) take(blocks[i]);
}

Progress Run::written_with_id(Scope& host, std::string_view id, const Name* kind, const View* view,
                              bool is_written_only, std::vector<Value>& found) {
  if (!host.body->has(Body::kHoldsIds) || id.empty()) return Progress::Ready;
  const Gathered blocks(*this);
  const bool needs_name = is_open(host) ||
                          (!is_written_only && host.body->generates(nullptr, MadeNames::kWrittenId)) ||
                          host.layout().has_guards;
  Search search{.name = needs_name ? image_.names.find(id) : nullptr,
                .ways = MadeNames::kWrittenId,
                .view = view,
                .id = id,
                .is_written_only = is_written_only};
  Progress progress = gather(host, search);
  for (std::size_t i = 0; i < blocks.size() && progress == Progress::Ready; ++i) {
    if (kind && blocks[i].name != kind) continue;
    const bool is_final = holds_members(host) && !(is_written_only && is_open(host));
    const Value block =
        is_final ? block_value(blocks[i]) : final_child(blocks[i], !holds_members(host), view);
    progress = progress_of(block);
    if (block.is(Tag::Block)) found.push_back(block);
  }
  return progress;
}

// Those that stand outside every generator, or else all.
Progress Run::any_with_id(Scope& host, std::string_view id, const Name* kind, const View& view,
                          std::vector<Value>& found) {
  Progress progress = written_with_id(host, id, kind, &view, true, found);
  if (progress != Progress::Ready || !found.empty() || !host.body->has(Body::kHoldsIds)) return progress;
  if (!kind) progress = written_with_id(host, id, kind, &view, false, found);
  const unsigned ways = kind ? MadeNames::kKind : MadeNames::kComputedId;
  const auto take = [&](Value others) {
    if (others.is_ready()) blocks_with_id(others, id, kind, found);
    progress |= progress_of(others);
  };
  if (std::vector<Value> parts; split_roster(host, kind, ways, view, parts)) {
    std::ranges::for_each(parts, take);
  } else {
    take(roster(host, kind, ways, &view));
  }
  return progress;
}

}  // namespace wcl::core
