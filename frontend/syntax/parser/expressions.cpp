// Operators. A chain of them is a loop here, so only brackets count as nesting.
#include "frontend/syntax/parser/expression_parser.h"
#include "frontend/syntax/parser/likely_mistakes.h"
#include "runtime/value/operators.h"

namespace wcl::core {
namespace {

constexpr int kEquality = 3;

int precedence(Operator sign) {
  switch (sign) {
    case Operator::Or: return 1;
    case Operator::And: return 2;
    case Operator::Equal:
    case Operator::NotEqual: return kEquality;
    case Operator::Add:
    case Operator::Subtract: return 5;
    case Operator::Multiply:
    case Operator::Divide:
    case Operator::Remainder: return 6;
    default: return 4;
  }
}

}  // namespace

constinit const std::array<bool, 256> ExpressionParser::kMayContinue = byte_set("+-*/%<>=!&|?");

std::optional<Operator> ExpressionParser::peek_operator(std::size_t& size) const {
  if (!in_.goes_on()) return std::nullopt;
  const char second = in_.peek(1);
  const auto sized = [&](Operator sign, std::size_t bytes) {
    size = bytes;
    return std::optional(sign);
  };
  switch (in_.peek()) {
    case '+': return sized(Operator::Add, 1);
    case '*': return sized(Operator::Multiply, 1);
    case '/': return sized(Operator::Divide, 1);
    case '%': return sized(Operator::Remainder, 1);
    case '-':
      return in_.starts_line() && in_.lines() != Lines::Ignored ? std::nullopt : sized(Operator::Subtract, 1);
    case '<':
      return second == '='   ? sized(Operator::LessEqual, 2)
             : second == '<' ? std::nullopt
                             : sized(Operator::Less, 1);
    case '>': return second == '=' ? sized(Operator::GreaterEqual, 2) : sized(Operator::Greater, 1);
    case '=':
      return second == '='   ? sized(Operator::Equal, 2)
             : second == '~' ? sized(Operator::Match, 2)
                             : std::nullopt;
    case '!': return second == '=' ? sized(Operator::NotEqual, 2) : std::nullopt;
    case '&': return second == '&' ? sized(Operator::And, 2) : std::nullopt;
    case '|': return second == '|' ? sized(Operator::Or, 2) : std::nullopt;
    default: return std::nullopt;
  }
}

Node ExpressionParser::binary(Node left, int loosest) {
  std::size_t size = 0;
  for (auto sign = peek_operator(size); sign && precedence(*sign) >= loosest; sign = peek_operator(size)) {
    const Loc at = in_.loc();
    in_.take(in_.at() + size, TokenRole::Binary);
    Node right = operand();
    if (kMayContinue[static_cast<unsigned char>(in_.peek())]) right = binary(right, precedence(*sign) + 1);
    left = space().make_node(Syntax::Binary, at, {left, right}, *sign);
  }
  return left;
}

Node ExpressionParser::rest_of_expression(Node first) {
  Node node = binary(first, 0);
  if (in_.peek() != '?' || !in_.goes_on()) return node;
  const Loc at = in_.loc();
  const std::size_t parts = space().nodes.size();
  while (in_.peek() == '?' && in_.goes_on()) {
    space().nodes.push_back(node);
    {
      const auto deeper = in_.nest();
      const auto colons = in_.with_awaited_colons(in_.awaited_colons() + 1);
      in_.take(in_.at() + 1, TokenRole::Binary);
      node = expression();
    }
    space().nodes.push_back(node);
    if (!in_.accept(':', TokenRole::Binary)) in_.unexpected("the `:` of this `?`");
    node = binary(operand(), 0);
  }
  space().nodes.push_back(node);
  return space().reduce(Syntax::Choice, at, parts);
}

Node ExpressionParser::operand() {
  Node node;
  if (in_.peek() == '"') {
    node = string();
  } else if (is_digit(in_.peek()) || (in_.peek() == '-' && is_digit(in_.peek(1)))) {
    const char* begin = in_.at();
    node = number();
    if (in_.peek() == '.' && *begin == '-' && in_.goes_on()) [[unlikely]]
      return negated_postfix(begin, node.value());
  } else if (in_.peek() == '-' || in_.peek() == '!') {
    const auto deeper = in_.nest();
    const Loc at = in_.loc();
    const bool negates = in_.peek() == '-';
    in_.take(in_.at() + 1, TokenRole::Unary);
    return negates ? space().make_node(Syntax::Negate, at, {operand()})
                   : space().make_node(Syntax::Not, at, {binary(operand(), kEquality)});
  } else {
    node = primary();
  }
  return in_.peek() == '.' || in_.peek() == '(' || in_.peek() == '[' ? postfix(node) : node;
}

// The sign is read with its number, so that the least integer fits, but a method binds tighter than it.
Node ExpressionParser::negated_postfix(const char* begin, Value negative) {
  if (negative.is(Tag::Int) && negative.as_int() == INT64_MIN)
    in_.refuse(Code::E001, begin, "without its sign, this number does not fit a 64-bit integer");
  return space().make_node(Syntax::Negate, in_.loc(begin), {postfix(negate(negative))});
}

Node ExpressionParser::postfix(Node node) {
  for (;;) {
    const Loc at = in_.loc();
    const std::size_t first = space().nodes.size();
    if (in_.peek() == '.' && in_.goes_on()) {
      in_.take(in_.at() + 1, TokenRole::Dot);
      if (!is_word_start(in_.peek()) && in_.peek() != '"') [[unlikely]]
        refuse_member(in_);
      if (in_.starts_line()) [[unlikely]]
        refuse_if_next_item(in_, "a member's name");
      const Loc name_at = in_.loc();
      const bool is_call = *skip_word(in_.at()) == '(';
      const Node name = Node::name(
          expect_label(is_call ? TokenRole::Callee : TokenRole::Member, "a member's name"), name_at);
      space().nodes.append({node, name});
      if (is_call) arguments();
      parsed_.calls_eval |= is_call && name.as_name()->text == "eval";
      node = space().reduce(is_call ? Syntax::Method : Syntax::Member, name_at, first);
    } else if (in_.peek() == '(' && in_.touches()) {
      space().nodes.push_back(node);
      arguments();
      node = space().reduce(Syntax::Call, node.is(Syntax::Name) ? node.loc() : at, first);
    } else if (in_.peek() == '[' && in_.touches()) {
      const auto deeper = in_.nest();
      const auto lines = in_.with_lines(Lines::Ignored);
      in_.take(in_.at() + 1, TokenRole::OpenTight);
      node = space().make_node(Syntax::Index, at, {node, expression()});
      in_.expect(']', TokenRole::CloseGroup);
    } else {
      return node;
    }
  }
}

void ExpressionParser::arguments() {
  in_.each_in_brackets(TokenRole::OpenTight, ')', [this] {
    Node argument;
    if (is_word_start(in_.peek()) && is_assign(in_.look_past(skip_word(in_.at())))) {
      const Node name = name_node(TokenRole::Key, "a name");
      in_.take(in_.at() + 1, TokenRole::Assign);
      argument = space().make_node(Syntax::Named, name.loc(), {name, expression()});
    } else {
      argument = expression();
    }
    space().nodes.push_back(argument);
  });
}

std::span<Argument> ExpressionParser::argument_list() {
  const Loc open = in_.loc();
  const std::size_t first = space().nodes.size();
  arguments();
  const std::span<Argument> list(space().heap.array<Argument>(space().nodes.size() - first),
                                 space().nodes.size() - first);
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Node node = space().nodes[first + i];
    list[i] = node.is(Syntax::Named)
                  ? Argument{node[0].as_name(), node[1].value(), node.loc()}
                  : Argument{nullptr, node.value(), node.is_constant() ? open : node.loc()};
  }
  space().nodes.truncate(first);
  return list;
}

}  // namespace wcl::core
