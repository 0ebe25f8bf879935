// Operators. A chain of them is a loop here, so only brackets count as nesting.
#include "frontend/syntax/parser/parser.h"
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

std::optional<Operator> Parser::peek_operator(std::size_t& size) const {
  if (!goes_on()) return std::nullopt;
  const char second = at_[1];
  const auto sized = [&](Operator sign, std::size_t bytes) {
    size = bytes;
    return std::optional(sign);
  };
  switch (*at_) {
    case '+': return sized(Operator::Add, 1);
    case '*': return sized(Operator::Multiply, 1);
    case '/': return sized(Operator::Divide, 1);
    case '%': return sized(Operator::Remainder, 1);
    case '-': return starts_line_ && lines_ != Lines::Ignored ? std::nullopt : sized(Operator::Subtract, 1);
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

Node Parser::binary(Node left, int loosest) {
  std::size_t size = 0;
  for (auto sign = peek_operator(size); sign && precedence(*sign) >= loosest; sign = peek_operator(size)) {
    const Loc at = loc();
    take(at_ + size, TokenRole::Binary);
    Node right = operand();
    if (kMayContinue[static_cast<unsigned char>(*at_)]) right = binary(right, precedence(*sign) + 1);
    left = make(Syntax::Binary, at, {left, right}, *sign);
  }
  return left;
}

Node Parser::rest_of_expression(Node first) {
  Node node = binary(first, 0);
  if (*at_ != '?' || !goes_on()) return node;
  const Loc at = loc();
  const std::size_t parts = space_.nodes.size();
  while (*at_ == '?' && goes_on()) {
    space_.nodes.push_back(node);
    {
      const auto deeper = nest();
      const Setting choices(open_choices_, open_choices_ + 1);
      take(at_ + 1, TokenRole::Binary);
      node = expression();
    }
    space_.nodes.push_back(node);
    if (!accept(':', TokenRole::Binary)) unexpected("the `:` of this `?`");
    node = binary(operand(), 0);
  }
  space_.nodes.push_back(node);
  return reduce(Syntax::Choice, at, parts);
}

Node Parser::operand() {
  Node node;
  if (*at_ == '"') {
    node = string();
  } else if (is_digit(*at_) || (*at_ == '-' && is_digit(at_[1]))) {
    const char* begin = at_;
    node = number();
    if (*at_ == '.' && *begin == '-' && goes_on()) [[unlikely]]
      return negated_postfix(begin, node.value());
  } else if (*at_ == '-' || *at_ == '!') {
    const auto deeper = nest();
    const Loc at = loc();
    const bool negates = *at_ == '-';
    take(at_ + 1, TokenRole::Unary);
    return negates ? make(Syntax::Negate, at, {operand()})
                   : make(Syntax::Not, at, {binary(operand(), kEquality)});
  } else {
    node = primary();
  }
  return *at_ == '.' || *at_ == '(' || *at_ == '[' ? postfix(node) : node;
}

// The sign is read with its number, so that the least integer fits, but a method binds tighter than it.
Node Parser::negated_postfix(const char* begin, Value negative) {
  if (negative.is(Tag::Int) && negative.as_int() == INT64_MIN)
    refuse(Code::E001, begin, "without its sign, this number does not fit a 64-bit integer");
  return make(Syntax::Negate, loc(begin), {postfix(negate(negative))});
}

Node Parser::postfix(Node node) {
  for (;;) {
    const Loc at = loc();
    const std::size_t first = space_.nodes.size();
    if (*at_ == '.' && goes_on()) {
      take(at_ + 1, TokenRole::Dot);
      if (!is_word_start(*at_) && *at_ != '"') [[unlikely]]
        refuse_member();
      if (starts_line_) [[unlikely]]
        refuse_if_next_item("a member's name");
      const Loc name_at = loc();
      const bool is_call = *skip_word(at_) == '(';
      const Node name = Node::name(
          expect_label(is_call ? TokenRole::Callee : TokenRole::Member, "a member's name"), name_at);
      space_.nodes.append({node, name});
      if (is_call) arguments();
      parsed_.calls_eval |= is_call && name.as_name()->text == "eval";
      node = reduce(is_call ? Syntax::Method : Syntax::Member, name_at, first);
    } else if (*at_ == '(' && touches()) {
      space_.nodes.push_back(node);
      arguments();
      node = reduce(Syntax::Call, node.is(Syntax::Name) ? node.loc() : at, first);
    } else if (*at_ == '[' && touches()) {
      const auto deeper = nest();
      const Setting lines(lines_, Lines::Ignored);
      take(at_ + 1, TokenRole::OpenTight);
      node = make(Syntax::Index, at, {node, expression()});
      expect(']', TokenRole::CloseGroup);
    } else {
      return node;
    }
  }
}

void Parser::arguments() {
  each_in_brackets(TokenRole::OpenTight, ')', [this] {
    Node argument;
    if (is_word_start(*at_) && is_assign(look_past(skip_word(at_)))) {
      const Node name = name_node(TokenRole::Key, "a name");
      take(at_ + 1, TokenRole::Assign);
      argument = make(Syntax::Named, name.loc(), {name, expression()});
    } else {
      argument = expression();
    }
    space_.nodes.push_back(argument);
  });
}

std::span<Argument> Parser::argument_list() {
  const Loc open = loc();
  const std::size_t first = space_.nodes.size();
  arguments();
  const std::span<Argument> list(space_.heap.array<Argument>(space_.nodes.size() - first),
                                 space_.nodes.size() - first);
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Node node = space_.nodes[first + i];
    list[i] = node.is(Syntax::Named)
                  ? Argument{node[0].as_name(), node[1].value(), node.loc()}
                  : Argument{nullptr, node.value(), node.is_constant() ? open : node.loc()};
  }
  space_.nodes.truncate(first);
  return list;
}

}  // namespace wcl::core
