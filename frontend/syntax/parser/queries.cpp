// Queries: a selector, and steps.
#include "frontend/syntax/parser/parser.h"

namespace wcl::core {

// Whether `query`, which ends at `after`, is followed by a kind and not by the next attribute.
bool Parser::at_bare_query(const char* after) {
  bool crossed = false;
  const char* kind = look_past(after, &crossed);
  if (crossed || !is_word_start(*kind)) return false;
  const char* sign = look_past(skip_word(kind));
  return !is_assign(sign) || (*sign == ':' && open_choices_ > 0);
}

Node Parser::bare_query() {
  const auto deeper = nest();
  take(at_ + 5, at_[5] == '(' ? TokenRole::Callee : TokenRole::Keyword);
  if (*at_ != '(') return pipeline(false);
  const Setting lines(lines_, Lines::Ignored);
  const Setting choices(open_choices_, 0U);
  take(at_ + 1, TokenRole::OpenTight);
  const Node query = pipeline(true);
  accept(',', TokenRole::Comma);
  if (!accept(')', TokenRole::CloseGroup)) unexpected("`|` or `)`");
  return query;
}

Node Parser::pipeline(bool has_steps) {
  const Setting outside(in_condition_, false);
  const Loc at = loc();
  const std::size_t first = space_.nodes.size();
  selector();
  if (at_word("where") && (has_steps || !is_assign(look_past(at_ + 5)))) {
    take(at_ + 5, TokenRole::Keyword);
    const Node filter = make(Syntax::Where, loc(), {condition(!has_steps)});
    space_.nodes.push_back(filter);
  }
  while (has_steps && accept('|', TokenRole::Binary)) {
    const Node next = step();
    space_.nodes.push_back(next);
  }
  return reduce(Syntax::Query, at, first);
}

// Appends the selector, and a list of the IDs in it.
void Parser::selector() {
  Selector selector{Selector::Start::Kind};
  std::vector<Selector::Part> parts;
  const Loc at = loc();
  const std::size_t first = space_.nodes.size();
  const auto push_id = [this] {
    if (*at_ == '#' && at_[1] == '"') take(at_ + 1, TokenRole::Dot);
    const Node given = *at_ == '"' ? string() : id(TokenRole::Identifier);
    space_.nodes.push_back(given);
  };
  if (at_[0] == '.' && at_[1] == '.') {
    take(at_ + 2, TokenRole::Unary);
    selector.start = Selector::Start::Anywhere;
  }
  if (selector.start == Selector::Start::Kind && (*at_ == '.' || *at_ == '*')) {
    selector.start = *at_ == '.' ? Selector::Start::Root : Selector::Start::TopLevel;
    take(at_ + 1, TokenRole::Kind);
  } else if (at_word("table") && (at_[5] == '#' || at_[5] == '.') &&
             selector.start == Selector::Start::Kind) {
    take(at_ + 5, TokenRole::Kind);
    const bool is_every = at_[1] == '*';
    selector.start = is_every ? Selector::Start::Tables : Selector::Start::TableRows;
    if (*at_ == '.' || is_every) take(at_ + (is_every ? 2 : 1), TokenRole::Dot);
    if (!is_every) push_id();
  } else {
    do {
      const Name* name = nullptr;
      if (parts.empty() || *at_ == '"') {
        name = expect_label(TokenRole::Kind, "a kind of block");
      } else {
        const char* begin = at_;
        const Node word = id(TokenRole::Member);
        if (!word.is_constant())
          refuse(Code::E001, begin, "a part of a path cannot be computed", "write `kind#${id}`");
        name = space_.names.intern(word.value().text());
      }
      if (at_[0] == '#' && at_[1] == '*') take(at_ + 2, TokenRole::Dot);
      parts.push_back({name, *at_ == '#' && touches()});
      if (parts.back().has_id) push_id();
    } while (touches() && accept('.', TokenRole::Dot));
  }
  selector.parts = space_.heap.copy(parts);
  const Node ids = reduce(Syntax::List, at, first);
  space_.nodes.append({Value::internal(space_.heap.make(selector)), ids});
}

// `.a.b`, or `a.b`.
Node Parser::item_path() {
  Node path = make(Syntax::Item, loc(), {});
  accept('.', TokenRole::Unary);
  do {
    const Loc at = loc();
    path =
        make(Syntax::Member, at, {path, Node::name(expect_label(TokenRole::Member, "a member's name"), at)});
  } while (touches() && *at_ == '.' && *skip_word(at_ + 1) != '(' && accept('.', TokenRole::Dot));
  return path;
}

Node Parser::item_decorator() {
  if (!is_word_start(at_[1])) unexpected("a decorator's name");
  const Loc at = loc();
  const char* end = skip_word(at_ + 1);
  const Node name = Node::name(space_.names.intern({at_ + 1, end}), at);
  take(end, TokenRole::Decorator);
  if (!accept('.', TokenRole::Dot)) return make(Syntax::ItemDecorator, at, {name});
  return make(Syntax::ItemDecorator, at, {name, name_node(TokenRole::Member, "an argument's name")});
}

Node Parser::condition(bool stops_at_question) {
  const Setting inside(in_condition_, true);
  return stops_at_question ? binary(operand(), 0) : expression();
}

Node Parser::step() {
  const Loc at = loc();
  if (accept_word("where")) return make(Syntax::Where, at, {condition(false)});
  if (accept_word("select")) return make(Syntax::Select, at, {item_path()});
  if (accept_word("order_by")) {
    const Node path = item_path();
    const bool descends = accept_word("desc");
    if (!descends) accept_word("asc");
    return make(Syntax::OrderBy, at, {path}, descends);
  }
  const auto is_present = [&](Node path) {
    return make(Syntax::Call, at, {Node::name(space_.names.intern("has"), at), path});
  };
  if (*at_ == '!' && at_[1] == '.') {
    take(at_ + 1, TokenRole::Unary);
    return make(Syntax::Where, at, {make(Syntax::Not, at, {is_present(item_path())})});
  }
  if (*at_ == '!' || at_word("has")) return make(Syntax::Where, at, {condition(false)});
  if (*at_ != '.' && *at_ != '@')
    unexpected("a step, such as `.name`, `has(.name)`, `where`, `select` or `order_by`");
  const Node path = *at_ == '.' ? item_path() : item_decorator();
  std::size_t size = 0;
  const std::optional<Operator> sign = peek_operator(size);
  if (!sign)
    return *at_ == '|' ? make(Syntax::Where, at, {is_present(path)}) : make(Syntax::Select, at, {path});
  if (*sign > Operator::Match) unexpected("a comparison", "use `where` for a longer condition");
  const Loc sign_at = loc();
  take(at_ + size, TokenRole::Binary);
  constexpr int kTighterThanAnd = 3;
  const Setting inside(in_condition_, true);
  const Node wanted = binary(operand(), kTighterThanAnd);
  if (!kMayContinue[static_cast<unsigned char>(*at_)] || (at_[0] == '|' && at_[1] != '|')) {
    return make(Syntax::Compare, sign_at, {path, wanted}, *sign);
  }
  if (*at_ == '?') return make(Syntax::Compare, sign_at, {path, rest_of_expression(wanted)}, *sign);
  return make(Syntax::Where, at, {rest_of_expression(make(Syntax::Binary, sign_at, {path, wanted}, *sign))});
}

}  // namespace wcl::core
