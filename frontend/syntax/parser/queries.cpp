// Queries: a selector, and steps.
#include "frontend/syntax/parser/expression_parser.h"

namespace wcl::core {

// Whether `query`, which ends at `after`, is followed by a kind and not by the next attribute.
bool ExpressionParser::at_bare_query(const char* after) {
  bool crossed = false;
  const char* kind = in_.look_past(after, &crossed);
  if (crossed || !is_word_start(*kind)) return false;
  const char* sign = in_.look_past(skip_word(kind));
  return !is_assign(sign) || (*sign == ':' && in_.awaited_colons() > 0);
}

Node ExpressionParser::bare_query() {
  const auto deeper = in_.nest();
  in_.take(in_.at() + 5, in_.peek(5) == '(' ? TokenRole::Callee : TokenRole::Keyword);
  if (in_.peek() != '(') return pipeline(false);
  const auto lines = in_.with_lines(Lines::Ignored);
  const auto colons = in_.with_awaited_colons(0U);
  in_.take(in_.at() + 1, TokenRole::OpenTight);
  const Node query = pipeline(true);
  in_.accept(',', TokenRole::Comma);
  if (!in_.accept(')', TokenRole::CloseGroup)) in_.unexpected("`|` or `)`");
  return query;
}

Node ExpressionParser::pipeline(bool has_steps) {
  const ScopedValue outside(in_condition_, false);
  const Loc at = in_.loc();
  const std::size_t first = space().nodes.size();
  selector();
  if (in_.at_word("where") && (has_steps || !is_assign(in_.look_past(in_.at() + 5)))) {
    in_.take(in_.at() + 5, TokenRole::Keyword);
    const Loc where_at = in_.loc();
    const Node filter = where_step(where_at, condition(!has_steps));
    space().nodes.push_back(filter);
  }
  while (has_steps && in_.accept('|', TokenRole::Binary)) {
    const Node next = step();
    space().nodes.push_back(next);
  }
  return space().reduce(Syntax::Query, at, first);
}

// Appends the selector, and a list of the IDs in it.
void ExpressionParser::selector() {
  Selector selector{Selector::Start::Kind};
  std::vector<Selector::Part> parts;
  const Loc at = in_.loc();
  const std::size_t first = space().nodes.size();
  const auto push_id = [this] {
    if (in_.peek() == '#' && in_.peek(1) == '"') in_.take(in_.at() + 1, TokenRole::Dot);
    const Node given = in_.peek() == '"' ? string() : id(TokenRole::Identifier);
    space().nodes.push_back(given);
  };
  if (in_.peek() == '.' && in_.peek(1) == '.') {
    in_.take(in_.at() + 2, TokenRole::Unary);
    selector.start = Selector::Start::Anywhere;
  }
  if (selector.start == Selector::Start::Kind && (in_.peek() == '.' || in_.peek() == '*')) {
    selector.start = in_.peek() == '.' ? Selector::Start::Root : Selector::Start::TopLevel;
    in_.take(in_.at() + 1, TokenRole::Kind);
  } else if (in_.at_word("table") && (in_.peek(5) == '#' || in_.peek(5) == '.') &&
             selector.start == Selector::Start::Kind) {
    in_.take(in_.at() + 5, TokenRole::Kind);
    const bool is_every = in_.peek(1) == '*';
    selector.start = is_every ? Selector::Start::Tables : Selector::Start::TableRows;
    if (in_.peek() == '.' || is_every) in_.take(in_.at() + (is_every ? 2 : 1), TokenRole::Dot);
    if (!is_every) push_id();
  } else {
    do {
      const Name* name = nullptr;
      const Loc name_at = in_.loc();
      if (parts.empty() || in_.peek() == '"') {
        name = expect_label(TokenRole::Kind, "a kind of block");
      } else {
        const char* begin = in_.at();
        const Node word = id(TokenRole::Member);
        if (!word.is_constant())
          in_.refuse(Code::E001, begin, "a part of a path cannot be computed", "write `kind#${id}`");
        name = space().names.intern(word.value().text());
      }
      parsed_.query_names.push_back({name, name_at, parts.empty()});
      if (in_.peek() == '#' && in_.peek(1) == '*') in_.take(in_.at() + 2, TokenRole::Dot);
      parts.push_back({name, in_.peek() == '#' && in_.touches()});
      if (parts.back().has_id) push_id();
    } while (in_.touches() && in_.accept('.', TokenRole::Dot));
  }
  selector.parts = space().heap.copy(parts);
  const Node ids = space().reduce(Syntax::List, at, first);
  space().nodes.append({Node::of(space().heap.make(selector)), ids});
}

// `.a.b`, or `a.b`.
Node ExpressionParser::item_path() {
  Node path = space().make_node(Syntax::Item, in_.loc(), {});
  in_.accept('.', TokenRole::Unary);
  do {
    const Loc at = in_.loc();
    const Name* name = expect_label(TokenRole::Member, "a member's name");
    parsed_.query_names.push_back({name, at, false});
    path = space().make_node(Syntax::Member, at, {path, Node::name(name, at)});
  } while (in_.touches() && in_.peek() == '.' && *skip_word(in_.at() + 1) != '(' &&
           in_.accept('.', TokenRole::Dot));
  return path;
}

Node ExpressionParser::item_decorator() {
  if (!is_word_start(in_.peek(1))) in_.unexpected("a decorator's name");
  const Loc at = in_.loc();
  const char* end = skip_word(in_.at() + 1);
  const Node name = Node::name(space().names.intern({in_.at() + 1, end}), at);
  in_.take(end, TokenRole::Decorator);
  if (!in_.accept('.', TokenRole::Dot)) return space().make_node(Syntax::ItemDecorator, at, {name});
  return space().make_node(Syntax::ItemDecorator, at,
                           {name, name_node(TokenRole::Member, "an argument's name")});
}

Node ExpressionParser::condition(bool stops_at_question) {
  const ScopedValue inside(in_condition_, true);
  return stops_at_question ? binary(operand(), 0) : expression();
}

Node ExpressionParser::where_step(Loc at, Node condition) {
  Stack<Node>& pending = space().nodes;
  const std::size_t first = pending.size();
  for (pending.push_back(condition); pending.size() > first;) {
    const Node node = pending.back();
    pending.pop_back();
    if (is_comparison(node)) {
      if (node[0].is(Syntax::Name)) parsed_.query_names.push_back({node[0].as_name(), node[0].loc(), false});
    } else if (node.is(Syntax::Not) ||
               (node.is(Syntax::Binary) && node.variant<Operator>() >= Operator::And)) {
      for (const Node operand : node.children()) pending.push_back(operand);
    }
  }
  return space().make_node(Syntax::Where, at, {condition});
}

Node ExpressionParser::step() {
  const Loc at = in_.loc();
  if (in_.accept_word("where")) return where_step(at, condition(false));
  if (in_.accept_word("select")) return space().make_node(Syntax::Select, at, {item_path()});
  if (in_.accept_word("order_by")) {
    const Node path = item_path();
    const bool descends = in_.accept_word("desc");
    if (!descends) in_.accept_word("asc");
    return space().make_node(Syntax::OrderBy, at, {path}, descends);
  }
  const auto is_present = [&](Node path) {
    return space().make_node(Syntax::Call, at, {Node::name(space().names.intern("has"), at), path});
  };
  if (in_.peek() == '!' && in_.peek(1) == '.') {
    in_.take(in_.at() + 1, TokenRole::Unary);
    return space().make_node(Syntax::Where, at,
                             {space().make_node(Syntax::Not, at, {is_present(item_path())})});
  }
  if (in_.peek() == '!' || in_.at_word("has"))
    return space().make_node(Syntax::Where, at, {condition(false)});
  if (in_.peek() != '.' && in_.peek() != '@')
    in_.unexpected("a step, such as `.name`, `has(.name)`, `where`, `select` or `order_by`");
  const Node path = in_.peek() == '.' ? item_path() : item_decorator();
  std::size_t size = 0;
  const std::optional<Operator> sign = peek_operator(size);
  if (!sign)
    return in_.peek() == '|' ? space().make_node(Syntax::Where, at, {is_present(path)})
                             : space().make_node(Syntax::Select, at, {path});
  if (*sign > Operator::Match) in_.unexpected("a comparison", "use `where` for a longer condition");
  const Loc sign_at = in_.loc();
  in_.take(in_.at() + size, TokenRole::Binary);
  constexpr int kTighterThanAnd = 3;
  const ScopedValue inside(in_condition_, true);
  const Node wanted = binary(operand(), kTighterThanAnd);
  if (!kMayContinue[static_cast<unsigned char>(in_.peek())] || (in_.peek() == '|' && in_.peek(1) != '|')) {
    return space().make_node(Syntax::Compare, sign_at, {path, wanted}, *sign);
  }
  if (in_.peek() == '?')
    return space().make_node(Syntax::Compare, sign_at, {path, rest_of_expression(wanted)}, *sign);
  return space().make_node(
      Syntax::Where, at,
      {rest_of_expression(space().make_node(Syntax::Binary, sign_at, {path, wanted}, *sign))});
}

}  // namespace wcl::core
