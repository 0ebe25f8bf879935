// Asking for slots, and making the instances of bodies.
#include "ir/compute.h"
#include "runtime/formats/display.h"
#include "runtime/platform/scan.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

bool may_stand_unquoted(std::string_view id) {
  static constexpr std::array<bool, 256> kAllowed =
      byte_set("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.");
  return std::ranges::all_of(id, [](unsigned char byte) { return kAllowed[byte]; });
}

// The value of a thunk that only reads a slot which is ready; otherwise the thunk.
Value shortcut(Value thunk, Scope* scope, Scope& root) {
  const Word* load = thunk.pointer<const Chunk>()->code();
  const Op op = op_of(load);
  if (op != Op::Local && op != Op::Outer && op != Op::Global) return thunk;
  const Word* next = load + info_of(op).operands_at;
  if (op_of(next) != Op::Return || is_constant_operand(next[1])) return thunk;
  for (Word hops = thunk.size() + (op == Op::Outer ? load[1] : 0); hops > 0; --hops) scope = scope->up;
  const Value value = (op == Op::Global ? root : *scope).slots()[load[op == Op::Outer ? 2 : 1]];
  return value.is_ready() ? value : thunk;
}

}  // namespace

Value Run::await(const Need& need) {
  const Value state = *need.slot;
  if (state.is(Tag::Running)) report_cycle(need.slot);
  if (state.is(Tag::Running) || state.is(Tag::Failed)) return kFailed;
  if (state.is(Tag::Template)) {
    if (const Value made = instantiate(*need.scope, need.item); !made.is(Tag::Empty))
      return *need.slot = made;
  }
  if (!frames_.empty()) {
    needs_.push_back(need);
    return Value(Tag::Pending);
  }
  heap_.tick();
  push_frame(need.slot, need.scope, need.item);
  execute();
  return *need.slot;
}

Value Run::computed_argument(const Argument& given, Scope* scope) {
  Value& cell = memos_[{&given, scope, kArgument}];
  if (cell.is(Tag::Null))
    cell = Value::internal(stable_.make(Value(Tag::Thunk, given.value.pointer<Chunk>())));
  auto* slot = cell.pointer<Value>();
  return slot->is_ready() ? *slot : await({slot, scope, kNone});
}

Value Run::default_value(const Field& field, Scope* scope) {
  const Value value = argument(*field.default_value, scope);
  if (!value.has(Value::kHoldsFunction)) return value;
  report_once(field.default_value,
              {Code::E050,
               field.default_value->loc,
               fmt::format("the default of `{}` holds a function", field.name->text),
               {{"only a `let` can hold one; to use its result, call it"}}},
              nullptr);
  return kFailed;
}

Scope& Run::place_scope(void* memory, const Body& body, Scope* up, std::uint32_t item) {
  auto* scope = new (memory) Scope{&body, up, item, 0};
  std::copy_n(body.slots(), body.layout->size(), scope->slots());
  return *scope;
}

Scope& Run::new_scope(const Body& body, Scope* up, std::uint32_t item) {
  return place_scope(stable_.allocate(size_of_scope(body)), body, up, item);
}

void Run::count_iterations(std::uint64_t count, Loc loc) {
  iterations_ += count;
  if (iterations_ <= budget_.limits().max_iterations) return heap_.tick();
  report({Code::E028,
          loc,
          fmt::format("loops and macro calls run more than {} times", budget_.limits().max_iterations),
          {{"`--max-iterations` raises the limit"}}},
         nullptr);
  throw Stop{};
}

Scope& Run::expand(const Body& macro, std::span<const Argument> arguments, Scope& up, std::uint32_t item,
                   Loc loc) {
  count_iterations(1, loc);
  Scope& scope = new_scope(macro, &up, item);
  Value* parameter = scope.slots() + (macro.role == Role::AttributeMacro ? 1 : 0);
  for (const Argument& given : arguments) {
    if (!given.value.is(Tag::Empty))
      *parameter = given.value.is(Tag::Thunk) ? shortcut(given.value, &scope, root_->scope) : given.value;
    ++parameter;
  }
  return scope;
}

// Absent if that takes code.
Value Run::instantiate(Scope& scope, std::uint32_t item) {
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

Value Run::new_block(const Body& body, Scope& up, std::uint32_t item, std::string_view id) {
  const std::size_t before = body.has(Body::kOpen) ? sizeof(Fragment) : 0;
  char* memory = static_cast<char*>(stable_.allocate(before + sizeof(BlockHead) + size_of_scope(body)));
  auto* block = reinterpret_cast<Block*>(memory + before);
  new (&block->head) BlockHead{nullptr, nullptr, id.data(), static_cast<std::uint32_t>(id.size()), 0};
  place_scope(&block->scope, body, &up, item);
  if (before != 0) enrol(*new (memory) Fragment{nullptr});
  return Value::block(&block->head);
}

Value Run::block_with_id(Value id, bool is_unquoted, const View& view) {
  if (id.is(Tag::Int)) id = interpolate(heap_, {&id, 1});
  if (!id.is_text()) fail(Code::E027, "an ID must be a string or an identifier, not {}", with_article(id));
  const std::string_view text = id.text();
  heap_.tick(text.size() / sizeof(Value));
  if (text.empty()) fail(Code::E027, "this ID is empty");
  if (text[0] == '#') fail(Code::E027, "the ID {} starts with `#`", quote(Value::string(text)));
  if (is_unquoted && !may_stand_unquoted(text)) {
    throw Fault{Code::E027,
                fmt::format("the ID {} may only have ASCII letters, digits, `_`, `-` and `.`",
                            quote(Value::string(text))),
                "a quoted ID may be any text"};
  }
  return new_block(*view.scope->body->child(view.item), *view.scope, view.item, text);
}

Value Run::rounds(Value list, const View& view) {
  if (!list.is_sequence()) {
    throw Fault{Code::E025, fmt::format("`for` runs over a list, set or table, not {}", with_article(list)),
                list.is(Tag::Block) || (list.is(Tag::Map) && list.has(Value::kHoldsBlock))
                    ? "`query(kind)` gives the blocks of a kind as a list"
                : list.is_map() ? "`keys` and `values` give a map's entries as lists"
                                : ""};
  }
  const Sequence elements(list);
  if (elements.size() > budget_.limits().max_loop_iterations) {
    throw Fault{Code::E028,
                fmt::format("this loop has {} rounds, and the limit is {}", elements.size(),
                            budget_.limits().max_loop_iterations),
                "`--max-loop-iterations` raises it"};
  }
  count_iterations(elements.size(), view.loc);
  const Body& body = *view.scope->body->child(view.item);
  const bool has_index = body.layout->size() > 1 && body.layout->items[1].kind == ItemKind::Parameter;
  const Value made =
      Value::internal(stable_.allocate(size_of_scope(body) * elements.size()), elements.size());
  bool holds_scalars = true;
  for (std::uint32_t i = 0; i < elements.size(); ++i) {
    heap_.tick();
    Scope& round = place_scope(&round_of(made, body, i), body, view.scope, view.item);
    round.round = i;
    round.slots()[0] = elements[i];
    if (has_index) round.slots()[1] = Value::integer(i);
    holds_scalars &= elements[i].is_scalar();
  }
  return holds_scalars ? self_contained(made) : made;
}

}  // namespace wcl::core
