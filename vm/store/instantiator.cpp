#include "vm/store/instantiator.h"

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
  const Value value = (op == Op::Global ? root : *scope).slots()[load[op == Op::Outer ? 2 : 1]];
  return value.is_ready() ? value : thunk;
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

void Instantiator::count_iterations(std::uint64_t count, Loc loc) {
  iterations_ += count;
  if (iterations_ <= heap_.budget().limits().max_iterations) return heap_.tick();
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
  const Value slot = scope.slots()[item];
  switch (item_at(scope, item).kind) {
    case ItemKind::For: return kAbsent;
    case ItemKind::Block: {
      const Body& body = *slot.pointer<const Body>();
      return body.has(Body::kComputedId) ? kAbsent : new_block(body, scope, item, body.id());
    }
    case ItemKind::Call: {
      const MacroCall& call = *slot.pointer<const MacroCall>();
      return call.macro
                 ? Value::internal(&expand(*call.macro, call.arguments, scope, item, loc_at(scope, item)))
                 : kFailed;
    }
    default: return Value::internal(&new_scope(*slot.pointer<const Body>(), &scope, item));
  }
}

Value Instantiator::new_block(const Body& body, Scope& up, std::uint32_t item, std::string_view id) {
  const std::size_t before = body.has(Body::kOpen) ? sizeof(Fragment) : 0;
  char* memory = static_cast<char*>(store_.heap().allocate(before + sizeof(BlockHead) + size_of_scope(body)));
  auto* block = reinterpret_cast<Block*>(memory + before);
  new (&block->head) BlockHead{nullptr, nullptr, id.data(), static_cast<std::uint32_t>(id.size()), 0};
  place_scope(&block->scope, body, &up, item);
  if (before != 0) register_fragment(*new (memory) Fragment{nullptr});
  return Value::block(&block->head);
}

// Finds the block that the fragment belongs to, or starts one.
void Instantiator::register_fragment(Fragment& fragment) {
  Block& block = fragment.block();
  const Body& body = *block.scope.body;
  const auto new_merged = [&] {
    return store_.heap().make(MergedBlock{.self = &block, .is_joined = !body.has(Body::kMerges)});
  };
  MergedBlock* merged = body.has(Body::kMerges) ? nullptr : new_merged();
  const Scope* parent = &parent_of(block);
  for (std::size_t key = merged ? 0 : TextHash()(block.head.id()) + absl::HashOf(parent, body.name); !merged;
       ++key) {
    MergedBlock*& known = merged_[key];
    if (!known) known = new_merged();
    Block& other = *known->self;
    if (same_text(other.head.id(), block.head.id()) && other.scope.body->name == body.name &&
        &parent_of(other) == parent)
      merged = known;
  }
  fragment.merged = merged;
  fragment.earlier = std::exchange(merged->latest, &fragment);
  ++merged->count;
}

// For a value that the running header has computed.
Value Instantiator::publish(Value value) {
  return store_.publish(value, scratch_, stack_.top().mark, stack_.frames().size() > 1);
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
  return new_block(*view.scope->body->child(view.item), *view.scope, view.item, publish(id).text());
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
  Scope*& known = child_updates_[{layer.slots() + update, &child}];
  if (!known) known = &new_update(layer, update, child);
  return *known;
}

Scope& Instantiator::table_update(Scope& layer, std::uint32_t update, const Member& table) {
  Scope*& known = table_updates_[{layer.slots() + update, table.name}];
  if (!known) {
    const Member* before = store_.heap().make(table);
    known = &new_update(layer, update, host_of(&layer));
    known->slots()[1] = Value::internal(before);
  }
  return *known;
}

void Instantiator::each_update(const std::function<void(Scope&)>& see) const {
  // An entry is null if memory ran out while its scope was made.
  for (const auto& [key, scope] : child_updates_) {
    if (scope) see(*scope);
  }
  for (const auto& [key, scope] : table_updates_) {
    if (scope) see(*scope);
  }
}

}  // namespace wcl::core
