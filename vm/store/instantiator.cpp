#include "vm/store/instantiator.h"

#include <absl/cleanup/cleanup.h>

#include <algorithm>
#include <array>

#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "runtime/platform/scan.h"
#include "runtime/text/short_text.h"
#include "vm/store/call_stack.h"
#include "vm/store/reporter.h"
#include "vm/store/step.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

bool may_stand_unquoted(std::string_view id) {
  static constexpr std::array<bool, 256> kAllowed =
      byte_set("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.");
  return std::ranges::all_of(id, [](unsigned char byte) { return kAllowed[byte]; });
}

// The value of a thunk that only reads a slot which is ready; otherwise the thunk.
Value shortcut(Value thunk, Scope* scope, Scope& root) {
  const Word* load = thunk.pointer<const Chunk>()->shared().code();
  const Op op = op_of(load);
  if (op != Op::Local && op != Op::Outer && op != Op::Global) return thunk;
  const Word* next = load + info_of(op).operands_at;
  if (op_of(next) != Op::Return || is_constant_operand(next[1])) return thunk;
  for (Word hops = thunk.size() + (op == Op::Outer ? load[1] : 0); hops > 0; --hops) scope = scope->up;
  const Value value = peek((op == Op::Global ? root : *scope).slots()[load[op == Op::Outer ? 2 : 1]]);
  return value.is_ready() ? value : thunk;
}

// What the fragments of one block have in common.
struct MergeKey {
  explicit MergeKey(Block& fragment)
      : parent(&parent_of(fragment)), kind(fragment.scope.body->name), id(fragment.head.id()) {}

  std::size_t hash() const { return TextHash()(id) + absl::HashOf(parent, kind); }
  bool operator()(const MergedBlock* merged) const {
    Block& other = *merged->self;
    return same_text(other.head.id(), id) && other.scope.body->name == kind && &parent_of(other) == parent;
  }

  const Scope* parent;
  const Name* kind;
  std::string_view id;
};

void add_unsettled(const HashTable<MergedBlock*>& from, HashTable<MergedBlock*>& to) {
  for (MergedBlock* merged : from) {
    if (merged->is_settled()) continue;
    const MergeKey key(*merged->self);
    to.find_or_add(key.hash(), key, [&] { return merged; });
  }
}

}  // namespace

Scope& Instantiator::place_scope(void* memory, const Body& body, Scope* up, std::uint32_t item) {
  auto* scope = new (memory) Scope{&body, up, item, 0};
  std::copy_n(body.slots(), body.layout->size(), scope->slots());
  return *scope;
}

Scope& Instantiator::new_scope(const Body& body, Scope* up, std::uint32_t item) {
  return place_scope(store_.heap().allocate(size_of_scope(body)), body, up, item);
}

void Instantiator::make_root() {
  const Body& body = *image_.root;
  auto* root = static_cast<Block*>(store_.heap().allocate(sizeof(BlockHead) + size_of_scope(body)));
  new (&root->head) BlockHead();
  place_scope(&root->scope, body, nullptr, 0);
  store_.set_root(*root);
}

void Instantiator::follow(const Instantiator& lead) {
  lead_ = &lead;
  iterations_ = lead_iterations_ = lead.iterations_;
  child_updates_.follow(lead.child_updates_);
  table_updates_.follow(lead.table_updates_);
}

void Instantiator::adopt(Instantiator& helper) {
  add_unsettled(helper.merged_, merged_);
  helper.merged_.clear();
  child_updates_.adopt(helper.child_updates_);
  table_updates_.adopt(helper.table_updates_);
  iterations_ += helper.iterations_ - helper.lead_iterations_;
  if (iterations_ > heap_.budget().limits().max_iterations) throw Stop{};
}

void Instantiator::count_iterations(std::uint64_t count, Loc loc) {
  iterations_ += count;
  if (iterations_ <= heap_.budget().limits().max_iterations) return heap_.tick();
  // Only a run in order can tell which loop passes the limit.
  if (store_.territory().is_helper()) throw Stop{};
  reporter_.report(
      {Code::E028,
       loc,
       fmt::format("loops and macro calls run more than {} times", heap_.budget().limits().max_iterations),
       {{"`--max-iterations` raises the limit"}}},
      nullptr);
  throw Stop{};
}

Scope& Instantiator::expand(const Body& macro, std::span<const Argument> arguments, Scope& up,
                            std::uint32_t item, Loc loc) {
  count_iterations(1, loc);
  Scope& scope = new_scope(macro, &up, item);
  Value* parameter = scope.slots() + (macro.role == Role::AttributeMacro ? 1 : 0);
  for (const Argument& given : arguments) {
    if (!given.value.is(Tag::Empty))
      *parameter =
          given.value.is(Tag::Thunk) ? shortcut(given.value, &scope, store_.root_scope()) : given.value;
    ++parameter;
  }
  return scope;
}

Value Instantiator::instantiate(Scope& scope, std::uint32_t item) {
  const Value from = scope.body->slots()[item];
  const ItemKind kind = item_at(scope, item).kind;
  const Body* block = kind == ItemKind::Block ? from.pointer<const Body>() : nullptr;
  if (kind == ItemKind::For || (block && block->has(Body::kComputedId))) return kAbsent;
  if (block && block->has(Body::kMerges)) store_.territory().require_own(*container_of(&scope));
  Value& slot = scope.slots()[item];
  store_.territory().claim(slot);
  absl::Cleanup undo = [&] { set_tag(slot, Tag::Template); };
  const Value made = block ? new_block(*block, scope, item, block->id()) : make_instance(scope, item, from);
  std::move(undo).Cancel();
  fill(slot, made);
  return made;
}

// For a template that is no block.
Value Instantiator::make_instance(Scope& scope, std::uint32_t item, Value from) {
  if (item_at(scope, item).kind != ItemKind::Call)
    return Value::internal(&new_scope(*from.pointer<const Body>(), &scope, item));
  const MacroCall& call = *from.pointer<const MacroCall>();
  return call.macro ? Value::internal(&expand(*call.macro, call.arguments, scope, item, loc_at(scope, item)))
                    : kFailed;
}

Value Instantiator::new_block(const Body& body, Scope& up, std::uint32_t item, std::string_view id) {
  const std::size_t before = body.has(Body::kOpen) ? sizeof(Fragment) : 0;
  char* memory = static_cast<char*>(store_.heap().allocate(before + sizeof(BlockHead) + size_of_scope(body)));
  auto* block = reinterpret_cast<Block*>(memory + before);
  new (&block->head) BlockHead{nullptr, nullptr, id.data(), static_cast<std::uint32_t>(id.size()), 0};
  place_scope(&block->scope, body, &up, item);
  if (before != 0) {
    MergedBlock& merged = merged_for(*block);
    assert(!merged.is_settled());
    merged.latest = new (memory) Fragment{&merged, merged.latest};
    ++merged.count;
  }
  return Value::block(&block->head);
}

// No fragment will look for a settled block. Without those, the table mostly stays in the processor's cache.
void Instantiator::forget_settled() {
  // Where a body has very many children, none is settled until all have been met. One recent block shows
  // that.
  const MergedBlock& recent = *merged_.begin()[merged_.size() * 3 / 4];
  if (recent.is_settled()) {
    HashTable<MergedBlock*> unsettled(&heap_.budget());
    unsettled.reserve(kFirstPruning);
    add_unsettled(merged_, unsettled);
    merged_ = std::move(unsettled);
  }
  prune_at_ = std::max(kFirstPruning, 2 * merged_.size());
}

// Finds the block that a new fragment belongs to, or starts one.
MergedBlock& Instantiator::merged_for(Block& fragment) {
  const bool merges = fragment.scope.body->has(Body::kMerges);
  const auto make = [&] { return store_.heap().make(MergedBlock{.self = &fragment, .is_joined = !merges}); };
  if (!merges) return *make();
  if (merged_.size() >= prune_at_) [[unlikely]]
    forget_settled();
  const MergeKey key(fragment);
  const std::size_t hash = key.hash();
  if (lead_) {
    if (const auto known = lead_->merged_.find(hash, key); known != lead_->merged_.end()) return **known;
  }
  return **merged_.find_or_add(hash, key, make).first;
}

// For a value that the running header has computed.
Value Instantiator::publish(Value value) {
  return store_.publish(value, scratch_, stack_.top().mark, !stack_.top().is_first_to_allocate);
}

Value Instantiator::block_with_id(Value id, bool is_unquoted, const View& view) {
  if (id.is(Tag::Int)) id = interpolate(heap_, {&id, 1});
  if (!id.is_text()) fail(Code::E027, "an ID must be a string or an identifier, not {}", with_article(id));
  const std::string_view text = id.text();
  heap_.tick_bytes(text.size());
  if (text.empty()) fail(Code::E027, "this ID is empty");
  if (text[0] == '#') fail(Code::E027, "the ID {} starts with `#`", quote(Value::string(text)));
  if (is_unquoted && !may_stand_unquoted(text)) {
    throw Fault{Code::E027,
                fmt::format("the ID {} may only have ASCII letters, digits, `_`, `-` and `.`",
                            quote(Value::string(text))),
                "a quoted ID may be any text"};
  }
  const Body& body = *view.scope->body->child(view.item);
  if (body.has(Body::kMerges)) store_.territory().require_own(*container_of(view.scope));
  return new_block(body, *view.scope, view.item, publish(id).text());
}

Value Instantiator::rounds(Value list, const View& view) {
  if (!list.is_sequence()) {
    throw Fault{Code::E025, fmt::format("`for` runs over a list, set or table, not {}", with_article(list)),
                list.is(Tag::Block) || (list.is(Tag::Map) && list.has(Value::kHoldsBlock))
                    ? "`query(kind)` gives the blocks of a kind as a list"
                : list.is_map() ? "`keys` and `values` give a map's entries as lists"
                                : ""};
  }
  if (Sequence(list).size() > heap_.budget().limits().max_loop_iterations) {
    throw Fault{Code::E028,
                fmt::format("this loop has {} rounds, and the limit is {}", Sequence(list).size(),
                            heap_.budget().limits().max_loop_iterations),
                "`--max-loop-iterations` raises it"};
  }
  count_iterations(Sequence(list).size(), view.loc);
  // The rounds keep the elements, but not the list.
  const bool needs_scratch =
      list.is(Tag::Table) ||
      (!list.is(Tag::Tensor) && !std::ranges::all_of(list.items(), Scratch::is_independent));
  const Sequence elements(needs_scratch ? publish(list) : list);
  const Body& body = *view.scope->body->child(view.item);
  const bool has_index = body.layout->size() > 1 && body.layout->items[1].kind == ItemKind::Parameter;
  const Value made = Value::internal(
      store_.heap().allocate(std::uint64_t{size_of_scope(body)} * elements.size()), elements.size());

  for (std::uint32_t i = 0; i < elements.size(); ++i) {
    heap_.tick();
    Scope& round = place_scope(&round_of(made, body, i), body, view.scope, view.item);
    round.round = i;
    round.slots()[0] = elements[i];
    if (has_index) round.slots()[1] = Value::integer(i);
  }
  return made;
}

Scope& Instantiator::new_update(Scope& layer, std::uint32_t update, Block& changed) {
  Scope& scope = new_scope(*layer.body->child(update), &layer, update);
  scope.slots()[0] = Value::block(&changed.head);
  return scope;
}

Scope& Instantiator::child_update(Scope& layer, std::uint32_t update, Block& child) {
  const std::pair<const Value*, const Block*> key(layer.slots() + update, &child);
  if (Scope* const* known = child_updates_.find(key)) return **known;
  store_.territory().require_own(child.scope);
  return *child_updates_.set(key, &new_update(layer, update, child));
}

Scope& Instantiator::table_update(Scope& layer, std::uint32_t update, const Member& table) {
  const std::pair<const Value*, const Name*> key(layer.slots() + update, table.name);
  if (Scope* const* known = table_updates_.find(key)) return **known;
  store_.territory().require_own(host_of(&layer).scope);
  Scope& scope = new_update(layer, update, host_of(&layer));
  scope.slots()[1] = Value::internal(store_.heap().make(table));
  return *table_updates_.set(key, &scope);
}

void Instantiator::each_update(const std::function<void(Scope&)>& see) const {
  for (const auto& [key, scope] : child_updates_.own()) see(*scope);
  for (const auto& [key, scope] : table_updates_.own()) see(*scope);
}

}  // namespace wcl::core
