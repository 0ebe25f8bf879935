// Operators, branches and containers. A chain of operators or members is a loop here, as in the parser.
#include <boost/container/small_vector.hpp>

#include "frontend/lower/lowering.h"
#include "ir/assertion.h"

namespace wcl::core {
namespace {

using ir::Immediates;
using ir::Operand;
using Blocks = boost::container::small_vector<ir::Block, 3>;

bool is_logic(Node node) { return node.is(Syntax::Binary) && node.variant<Operator>() >= Operator::And; }
bool is_postfix(Node node) { return node.kind() >= Syntax::Member && node.kind() <= Syntax::Method; }

}  // namespace

Lowering::Lowering(const Tools& tools)
    : image_(tools.image),
      compiling_(tools.compiling),
      space_(tools.space),
      patterns_(tools.patterns),
      binder_(tools.binder),
      ir_(tools.builder),
      findings_(tools.findings),
      access_(tools.access),
      self_name_(space_.names.find("self")),
      locals_(space_.heap),
      closures_(&space_.heap.budget()),
      stack_(&space_.heap.budget()),
      spine_(&space_.heap.budget()),
      closing_checks_(&space_.heap.budget()),
      definitions_(&space_.heap.budget()) {}

void Lowering::begin(const Site& site, SiteDependence* dependence) {
  state_ = {site};
  item_ = site.place && site.item != kNone ? &site.place->body->layout->items[site.item] : nullptr;
  dependence_ = dependence;
  resolved_count_ = 0;
  locals_.clear();
  closing_checks_.clear();
  definitions_.clear();
}

Immediates Lowering::view(unsigned flags, std::uint32_t third) const {
  const Viewpoint from = state_.site.view;
  return {from.flags | flags | std::uint32_t{from.hops} << 16, state_.site.item, third};
}

Operand Lowering::value(Node node) {
  if (node.is_constant()) {
    const Value given = node.value();
    return given.is(Tag::Pending) ? given.pointer<ir::Instruction>() : constant(given);
  }
  if (node.is(Syntax::Name)) return is_in_a_query() ? required(node) : name(node);
  ++state_.depth;
  Operand result = compound(node);
  --state_.depth;
  return result;
}

Operand Lowering::compound(Node node) {
  const Loc loc = node.loc();
  switch (node.kind()) {
    case Syntax::Hyphenated: return hyphenated(node);
    case Syntax::Negate: return with_operands(Op::Negate, loc, node.children());
    case Syntax::Not: return condition(node, loc, BoolUse::Logic);
    case Syntax::Binary: return is_logic(node) ? logic(node) : arithmetic(node);
    case Syntax::Choice:
    case Syntax::Branches: return choice(node);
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
    case Syntax::Lambda: return lambda(node);
    case Syntax::Lets: return lets(node);
    case Syntax::KindAndId: return reference(node, loc);
    case Syntax::Query: return query(node);
    case Syntax::Item: return current_item(loc);
    case Syntax::ItemDecorator: return required(node);
    case Syntax::Assert: return assertion(node);
    case Syntax::Table: return table(node);
    default: return change_rows(node);
  }
}

Operand Lowering::emit_stacked(Op op, Loc loc, std::size_t first, Immediates immediates) {
  Operand result = ir_.emit(op, loc, std::span(stack_).subspan(first), immediates);
  stack_.truncate(first);
  return result;
}

Operand Lowering::with_operands(Op op, Loc loc, std::span<const Node> nodes, Immediates immediates) {
  const std::size_t first = stack_.size();
  for (const Node node : nodes) stack_.push_back(value(node));
  return emit_stacked(op, loc, first, immediates);
}

Operand Lowering::refuse(Code code, Loc loc, std::string_view message, std::string_view note) {
  ir_.emit(Op::Fail, loc,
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
    result = ir_.emit(op_for(next.variant<Operator>()), next.loc(), {result, value(next[1])});
  }
  return result;
}

Operand Lowering::condition(Node node, Loc loc, BoolUse use) {
  if (node.is(Syntax::Not))
    return ir_.emit(Op::Not, node.loc(), {condition(node[0], node.loc(), BoolUse::Logic)});
  if (is_logic(node)) return logic(node);
  if (!node.is_constant()) loc = node.loc();
  if (is_in_a_query()) return item_test(node, loc);
  return ir_.emit(Op::CheckBool, loc, {value(node)}, {static_cast<std::uint32_t>(use)});
}

Operand Lowering::logic(Node node) {
  const Nested nested(*this);
  const auto sign = node.variant<Operator>();
  const std::size_t first = spine_.size();
  for (; node.is(Syntax::Binary) && node.variant<Operator>() == sign; node = node[0]) spine_.push_back(node);
  Loc loc = spine_.back().loc();
  Blocks parts;
  const auto add_part = [&] {
    parts.push_back(ir_.block([&] { return condition(node, loc, BoolUse::Logic); }));
  };
  for (; spine_.size() > first; spine_.pop_back()) {
    loc = spine_.back().loc();
    add_part();
    state_.may_not_run = true;
    node = spine_.back()[1];
  }
  add_part();
  return ir_.emit_with(sign == Operator::Or ? Op::Any : Op::All, loc, {}, {parts.data(), parts.size()});
}

// The conditions of an `if` item give the number of the branch that is taken.
Operand Lowering::choice(Node node) {
  const Nested nested(*this);
  const bool has_values = node.is(Syntax::Choice);
  const std::span<const Node> parts = node.children();
  const std::size_t count = has_values ? parts.size() / 2 : parts.size();
  Blocks blocks;
  for (std::size_t i = 0; i <= count; ++i) {
    if (i < count) {
      blocks.push_back(ir_.block([&] {
        return condition(parts[has_values ? i * 2 : i], node.loc(),
                         has_values ? BoolUse::Choice : BoolUse::Branch);
      }));
    }
    state_.may_not_run = true;
    blocks.push_back(ir_.block([&] {
      return has_values ? value(parts[std::min(i * 2 + 1, parts.size() - 1)])
                        : constant(Value::integer(static_cast<std::int64_t>(i)));
    }));
  }
  return ir_.emit_with(Op::Choose, node.loc(), {}, {blocks.data(), blocks.size()});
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
  const std::size_t most = state_.depth < 128 ? 24 : 2;
  std::size_t length = 0;
  for (Node link = node; is_postfix(link) && length <= most; link = link[0]) ++length;
  if (length <= most) {
    if (node.is(Syntax::Call)) return call(node);
    if (node.is(Syntax::Method)) return method(node);
    return is_in_a_query() && is_item_path(node) ? required(node) : access(node, 0);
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
  const bool is_link = (object.is(Syntax::Member) || object.is(Syntax::Index)) && state_.depth < 256;
  ++state_.depth;
  Operand from = (flags & Viewpoint::kLenient) != 0 && (!is_link && !is_postfix(object))
                     ? lenient(object, inner)
                 : is_link                                     ? access(object, inner)
                 : object.is(Syntax::Name) && !is_in_a_query() ? name(object, Viewpoint::kKeepsKind)
                                                               : value(object);
  --state_.depth;
  if (node.is(Syntax::Member))
    return ir_.emit(Op::Member, node.loc(), {from, word(node[1].as_name())}, view(flags));
  return ir_.emit(Op::Index, node.loc(), {from, value(node[1])}, view(flags));
}

// If the condition is a comparison, the report shows its two sides.
Operand Lowering::assertion(Node node) {
  const Node test = node[0];
  const bool compares = is_comparison(test);
  Operand left = compares ? value(test[0]) : constant(Value(Tag::Empty));
  Operand right = compares ? value(test[1]) : left;
  return either(
      [&] {
        return compares ? ir_.emit(op_for(test.variant<Operator>()), test.loc(), {left, right})
                        : condition(test, node.loc(), BoolUse::Check);
      },
      [&] { return constant(Value()); },
      [&] {
        state_.may_not_run = true;
        Operand message = with_operands(Op::Text, node.loc(), node.children().subspan(1));
        const AssertionForm form = node.variant() != 0 ? AssertionForm::Warning : AssertionForm::Error;
        ir_.emit(Op::Assert, node.loc(), {message, left, right}, {static_cast<std::uint32_t>(form)});
        return constant(Value());
      });
}

void Lowering::stack_asserted(Node test, Node message, Loc loc) {
  Operand left = compared(test[0]);
  Operand right = value(test[1]);
  Operand holds = ir_.emit(op_for(test.variant<Operator>()), test.loc(), {left, right});
  Operand text = value(message);
  either([&] { return holds; }, [&] { return constant(Value()); },
         [&] {
           ir_.emit(Op::Assert, loc, {text, left, right}, {static_cast<std::uint32_t>(AssertionForm::Call)});
           return constant(Value());
         });
  stack_.push_back(holds);
  stack_.push_back(text);
}

Operand Lowering::table(Node node) {
  Operand literal = value(node[0]);
  if (node.variant() != 0) return ir_.emit(Op::TableOf, node.loc(), {literal, value(node[1])}, view());
  return ir_.emit(Op::Table, node.loc(),
                  {literal, with_operands(Op::List, node.loc(), node.children().subspan(1))}, view());
}

}  // namespace wcl::core
