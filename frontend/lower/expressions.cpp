// Operators, branches and containers. A chain of operators or members is a loop here, as in the parser.
#include "frontend/lower/lowering.h"
#include "runtime/fault/fault.h"

namespace wcl::core {
namespace {

bool is_logic(Node node) { return node.is(Syntax::Binary) && node.variant<Operator>() >= Operator::And; }
bool is_postfix(Node node) { return node.kind() >= Syntax::Member && node.kind() <= Syntax::Method; }

}  // namespace

Operand Lowering::value(Node node) {
  if (node.is_constant()) {
    const Value given = node.value();
    return given.is(Tag::Pending) ? static_cast<Operand>(given.size()) : constant(given);
  }
  if (node.is(Syntax::Name)) return state_.item == kNone ? name(node) : required(node);
  ++depth_;
  const Operand result = compound(node);
  --depth_;
  return result;
}

Operand Lowering::compound(Node node) {
  const Loc loc = node.loc();
  switch (node.kind()) {
    case Syntax::Hyphenated: return hyphenated(node);
    case Syntax::Negate: return with_operands(Op::Negate, loc, node.children());
    case Syntax::Not:
      return state_.item == kNone ? with_operands(Op::Not, loc, node.children()) : truth(node);
    case Syntax::Binary: return is_logic(node) ? truth(node) : arithmetic(node);
    case Syntax::Choice: return choice(node);
    case Syntax::Branches: return branches(node);
    case Syntax::List: return with_operands(Op::List, loc, node.children());
    case Syntax::Map: return map(node);
    case Syntax::Interpolation:
      return with_operands(node.variant<Spelling>() == Spelling::String ? Op::Text : Op::Identifier, loc,
                           node.children());
    case Syntax::Member:
    case Syntax::Index:
    case Syntax::Call:
    case Syntax::Method: return postfix(node);
    case Syntax::Named:
      value(node[1]);
      return refuse(Code::E050, loc, "this function takes no argument by name");
    case Syntax::Lambda: return closure(node);
    case Syntax::Lets: return local_lets(node);
    case Syntax::KindAndId: return reference(node, loc);
    case Syntax::Query: return query(node);
    case Syntax::Item: return item(loc);
    case Syntax::ItemDecorator: return required(node);
    case Syntax::Assert: return assertion(node);
    case Syntax::Table: return table(node);
    default: return change_rows(node);
  }
}

Operand Lowering::emit_stacked(Op op, Loc loc, std::size_t first, Immediates immediates) {
  const Operand result = ir().emit(op, loc, std::span(stack_).subspan(first), immediates);
  stack_.truncate(first);
  return result;
}

Operand Lowering::with_operands(Op op, Loc loc, std::span<const Node> nodes, Immediates immediates) {
  const std::size_t first = stack_.size();
  for (const Node node : nodes) stack_.push_back(value(node));
  return emit_stacked(op, loc, first, immediates);
}

Operand Lowering::refuse(Code code, Loc loc, std::string_view message, std::string_view note) {
  ir().emit(Op::Fail, loc,
            {constant(make_string(space_.heap, message)), constant(make_string(space_.heap, note))},
            {static_cast<std::uint32_t>(code)});
  return constant(Value());
}

Operand Lowering::arithmetic(Node node) {
  const std::size_t first = spine_.size();
  for (; node.is(Syntax::Binary) && !is_logic(node); node = node[0]) spine_.push_back(node);
  Operand result = is_comparison(spine_.back()) ? compared(node) : value(node);
  while (spine_.size() > first) {
    const Node next = spine_.back();
    spine_.pop_back();
    result = ir().emit(op_for(next.variant<Operator>()), next.loc(), {result, value(next[1])});
  }
  return result;
}

Operand Lowering::truth(Node node) {
  const Operand result = ir().phi();
  const Label no = ir().label();
  const Label end = ir().label();
  branch(node, false, no, node.loc(), BoolUse::Logic);
  ir().set(result, constant(Value::boolean(true)));
  ir().jump(Op::Jump, end);
  ir().bind(no);
  ir().set(result, constant(Value::boolean(false)));
  ir().bind(end);
  return ir().merged(result);
}

// Jumps if the condition is `wanted`.
void Lowering::branch(Node node, bool wanted, Label to, Loc loc, BoolUse use) {
  if (node.is(Syntax::Not)) return branch(node[0], !wanted, to, node.loc(), BoolUse::Logic);
  if (!is_logic(node)) {
    if (state_.item != kNone) return test(node, wanted, to, loc);
    return ir().jump_if(wanted, value(node), to, node.is_constant() ? loc : node.loc(), use);
  }
  const Nested nested(*this);
  const auto sign = node.variant<Operator>();
  const bool decides = sign == Operator::Or;
  const Label decided = decides == wanted ? to : ir().label();
  const std::size_t first = spine_.size();
  for (; node.is(Syntax::Binary) && node.variant<Operator>() == sign; node = node[0]) spine_.push_back(node);
  for (; spine_.size() > first; spine_.pop_back()) {
    loc = spine_.back().loc();
    branch(node, decides, decided, loc, BoolUse::Logic);
    state_.may_not_run = true;
    node = spine_.back()[1];
  }
  branch(node, wanted, to, loc, BoolUse::Logic);
  if (decided != to) ir().bind(decided);
}

Operand Lowering::choice(Node node) {
  const Nested nested(*this);
  const std::span<const Node> parts = node.children();
  const Operand result = ir().phi();
  const Label end = ir().label();
  for (std::size_t i = 0; i + 1 < parts.size(); i += 2) {
    const Label next = ir().label();
    branch(parts[i], false, next, node.loc(), BoolUse::Choice);
    state_.may_not_run = true;
    ir().set(result, value(parts[i + 1]));
    ir().jump(Op::Jump, end);
    ir().bind(next);
  }
  ir().set(result, value(parts.back()));
  ir().bind(end);
  return ir().merged(result);
}

Operand Lowering::branches(Node node) {
  const Operand result = ir().phi();
  const Label end = ir().label();
  std::int64_t number = 0;
  for (const Node condition : node.children()) {
    const Label next = ir().label();
    branch(condition, false, next, node.loc(), BoolUse::Branch);
    state_.may_not_run = true;
    ir().set(result, constant(Value::integer(number++)));
    ir().jump(Op::Jump, end);
    ir().bind(next);
  }
  ir().set(result, constant(Value::integer(number)));
  ir().bind(end);
  return ir().merged(result);
}

Operand Lowering::map(Node node) {
  const std::span<const Node> entries = node.children();
  bool has_written_keys = true;
  for (std::size_t i = 0; i < entries.size(); i += 2) has_written_keys &= entries[i].value().is_text();
  std::uint32_t repeated = kNone;
  const Shape* shape = has_written_keys ? space_.shape_for(entries, repeated) : nullptr;
  if (!shape) return with_operands(Op::MapOfKeys, node.loc(), entries);
  const std::size_t first = stack_.size();
  stack_.push_back(constant(Value::internal(shape)));
  for (std::size_t i = 1; i < entries.size(); i += 2) stack_.push_back(value(entries[i]));
  return emit_stacked(Op::Map, node.loc(), first);
}

Operand Lowering::postfix(Node node) {
  // A short chain is lowered from the outside, so that each link can see the others.
  const std::size_t most = depth_ < 128 ? 24 : 2;
  std::size_t length = 0;
  for (Node link = node; is_postfix(link) && length <= most; link = link[0]) ++length;
  if (length <= most) {
    if (node.is(Syntax::Call)) return call(node);
    if (node.is(Syntax::Method)) return method(node);
    return state_.item != kNone && is_item_path(node) ? required(node) : access(node, 0);
  }
  const std::size_t first = spine_.size();
  for (; is_postfix(node[0]); node = node[0]) spine_.push_back(node);
  Operand result = value(node);
  for (; spine_.size() > first; spine_.pop_back()) {
    const Node link = spine_.back();
    std::vector<Node> children(link.children().begin(), link.children().end());
    children[0] = lowered(result);
    result = value(Node::make(space_.syntax, link.kind(), link.loc(), children));
  }
  return result;
}

Operand Lowering::access(Node node, unsigned flags) {
  const Node object = node[0];
  if (node.is(Syntax::Member) && is_self(object)) {
    constexpr std::pair<std::string_view, SelfPart> kParts[] = {{"name", SelfPart::Kind},
                                                                {"kind", SelfPart::Kind},
                                                                {"id", SelfPart::Id},
                                                                {"args", SelfPart::Arguments},
                                                                {"decorators", SelfPart::Decorators}};
    for (const auto& [spelling, part] : kParts) {
      if (node[1].as_name()->text == spelling) return self(part, node.loc(), constant(Value()));
    }
  }
  const unsigned inner = Viewpoint::kKeepsKind | (flags & Viewpoint::kLenient);
  const bool is_link = (object.is(Syntax::Member) || object.is(Syntax::Index)) && depth_ < 256;
  ++depth_;
  const Operand from = (flags & Viewpoint::kLenient) != 0 && (!is_link && !is_postfix(object))
                           ? lenient(object, inner)
                       : is_link                                         ? access(object, inner)
                       : object.is(Syntax::Name) && state_.item == kNone ? name(object, Viewpoint::kKeepsKind)
                                                                         : value(object);
  --depth_;
  if (node.is(Syntax::Member))
    return ir().emit(Op::Member, node.loc(), {from, word(node[1].as_name())}, view(flags));
  return ir().emit(Op::Index, node.loc(), {from, value(node[1])}, view(flags));
}

Operand Lowering::assertion(Node node) {
  const Label end = ir().label();
  branch(node[0], true, end, node.loc(), BoolUse::Check);
  state_.may_not_run = true;
  const Operand message = with_operands(Op::Text, node.loc(), node.children().subspan(1));
  ir().emit(Op::Assert, node.loc(), {message}, {node.variant()});
  ir().bind(end);
  return constant(Value());
}

Operand Lowering::table(Node node) {
  const Operand literal = value(node[0]);
  if (node.variant() != 0) return ir().emit(Op::TableOf, node.loc(), {literal, value(node[1])}, view());
  return ir().emit(Op::Table, node.loc(),
                   {literal, with_operands(Op::List, node.loc(), node.children().subspan(1))}, view());
}

}  // namespace wcl::core
