// Operands: names, lists, maps, lambdas and `if`. A list or map of constants is born as a value.
#include "frontend/syntax/parser/parser.h"

namespace wcl::core {

Node Parser::primary() {
  if (is_word_start(*at_)) return word_operand();
  switch (*at_) {
    case '[': return list();
    case '{': return map();
    case '(': return parenthesised();
    case '"': return string();
    case '#': return id(TokenRole::Identifier);
    default: break;
  }
  if (is_digit(*at_) || (*at_ == '-' && is_digit(at_[1]))) return number();
  if (*at_ == ':' && is_word_start(at_[1])) return symbol();
  if (at_string()) return heredoc();
  if (starts_id(at_)) return id(TokenRole::Identifier);
  if (*at_ == '.' && in_condition_) return item_path();
  if (*at_ == '@' && in_condition_) return item_decorator();
  if (starts_line_) refuse_if_next_item("a value");
  unexpected("a value");
}

Node Parser::word_operand() {
  if (starts_line_ && lines_ != Lines::Ignored) [[unlikely]]
    refuse_if_next_item("a value");
  const char* begin = at_;
  const Word word = peek_word();
  const Loc at = loc();
  if ((word.end[0] == '-' && (is_word_byte(word.end[1]) || starts_id(word.end + 1))) || starts_id(word.end)) {
    const Node joined = id(TokenRole::Identifier);
    if (*at_ == '.' && joined.is_constant()) refuse_if_fraction(begin);
    return joined.is_constant() ? make(Syntax::Hyphenated, at, {joined}) : joined;
  }
  switch (word.keyword) {
    case Keyword::True:
    case Keyword::False:
    case Keyword::Null:
      take(word.end, TokenRole::Constant);
      return word.keyword == Keyword::Null ? Value() : Value::boolean(word.keyword == Keyword::True);
    case Keyword::If: return if_operand();
    case Keyword::Fn:
      if (*word.end == '(') return typed_lambda();
      break;
    case Keyword::Query:
      if (*word.end == '(' || at_bare_query(word.end)) return bare_query();
      break;
    case Keyword::Eval: parsed_.calls_eval = true; break;
    default: break;
  }
  const Node name = Node::name(word.name, at);
  if (*word.end == '#' && look_past(word.end) == word.end) {
    take(word.end, TokenRole::Kind);
    return make(Syntax::KindAndId, at, {name, id(TokenRole::Identifier)});
  }
  take(word.end, *word.end == '(' ? TokenRole::Callee : TokenRole::Variable);
  if (at_[0] != '=' || at_[1] != '>') return name;
  if (outline_) outline_->tokens.back().role = TokenRole::Parameter;
  const std::size_t first = space_.nodes.size();
  space_.nodes.append({Node(), Node(), name});
  return lambda(begin, first);
}

Node Parser::list() {
  const Loc at = loc();
  const std::size_t first = space_.nodes.size();
  bool is_constant = true;
  each_in_brackets(TokenRole::OpenGroup, ']', [&] {
    const Node element = expression();
    is_constant &= element.is_constant();
    space_.nodes.push_back(element);
  });
  if (!is_constant) return reduce(Syntax::List, at, first);
  const Value list = make_list(space_.heap, {reinterpret_cast<const Value*>(space_.nodes.data()) + first,
                                             space_.nodes.size() - first});
  space_.nodes.truncate(first);
  return list;
}

Node Parser::map() {
  const char* begin = at_;
  const auto deeper = nest();
  const Setting lines(lines_, Lines::EndUnlessContinued);
  const Setting choices(open_choices_, 0U);
  const std::size_t first = space_.nodes.size();
  bool is_constant = true;
  take(at_ + 1, TokenRole::OpenMap);
  while (*at_ != '}') {
    item_at_ = at_;
    Node key;
    if (*at_ == '[') {
      const Setting free_lines(lines_, Lines::Ignored);
      take(at_ + 1, TokenRole::OpenGroup);
      key = expression();
      expect(']', TokenRole::CloseGroup);
    } else if (*at_ == '"') {
      key = string(TokenRole::Key);
    } else {
      key = Value::string(expect_name(TokenRole::Key, "a key or `}`")->text);
    }
    if (!is_assign(at_))
      unexpected("`=` or `:` after the key", *at_ == '-' ? "a key with a hyphen needs quotes" : "");
    take(at_ + 1, TokenRole::Assign);
    const Node value = expression();
    is_constant &= key.value().is(Tag::String) && value.is_constant();
    space_.nodes.append({key, value});
    accept(',', TokenRole::Comma);
  }
  take(at_ + 1, TokenRole::CloseMap);

  const std::span<Node> entries = std::span(space_.nodes).subspan(first);
  std::uint32_t repeated = kNone;
  const Shape* shape = is_constant ? space_.shape_for(entries, repeated) : nullptr;
  // A repeated key is left for the run to report, with the document's other errors.
  if (!shape) return reduce(Syntax::Map, loc(begin), first);
  for (std::size_t i = 0; i < shape->size; ++i) entries[i] = entries[i * 2 + 1];
  const Value map =
      make_map(space_.heap, shape, {reinterpret_cast<const Value*>(entries.data()), shape->size});
  space_.nodes.truncate(first);
  return map;
}

Node Parser::parenthesised() {
  const char* begin = at_;
  const char* ahead = look_past(at_ + 1);
  while (is_word_start(*ahead)) {
    ahead = look_past(skip_word(ahead));
    if (*ahead != ',') break;
    ahead = look_past(ahead + 1);
  }
  if (*ahead == ')' && std::string_view(look_past(ahead + 1), 2) == "=>") {
    const std::size_t first = space_.nodes.size();
    space_.nodes.extend_to(first + 2);
    each_in_brackets(TokenRole::OpenGroup, ')',
                     [this] { space_.nodes.push_back(name_node(TokenRole::Parameter, "a parameter")); });
    return lambda(begin, first);
  }
  const auto deeper = nest();
  const Setting lines(lines_, Lines::Ignored);
  const Setting choices(open_choices_, 0U);
  take(at_ + 1, TokenRole::OpenGroup);
  const Node inner = expression();
  expect(')', TokenRole::CloseGroup);
  return inner;
}

// The nodes from `first` on are two free places and the parameters.
Node Parser::lambda(const char* begin, std::size_t first) {
  const auto deeper = nest();
  for (std::size_t i = first + 2; i < space_.nodes.size(); ++i) {
    space_.heap.tick(i - first);
    for (std::size_t earlier = first + 2; earlier < i; ++earlier) {
      const Name* name = space_.nodes[i].as_name();
      if (name == space_.nodes[earlier].as_name() && name->text != "_") {
        refuse(Code::E001, begin, fmt::format("this lambda has two parameters named `{}`", name->text));
      }
    }
  }
  if (at_[0] == '=' && at_[1] == '>') take(at_ + 2, TokenRole::Binary);
  const Node body = *at_ == '{' && !braces_hold_a_map() ? braces() : expression();
  space_.nodes[first] = Value::string({begin, last_end_});
  space_.nodes[first + 1] = body;
  extent(Construct::Lambda, begin);
  return reduce(Syntax::Lambda, loc(begin), first);
}

Node Parser::typed_lambda() {
  const char* begin = at_;
  const std::size_t first = space_.nodes.size();
  space_.nodes.extend_to(first + 2);
  take(at_ + 2, TokenRole::Keyword);
  each_in_brackets(TokenRole::OpenTight, ')', [this] {
    space_.nodes.push_back(name_node(TokenRole::Parameter, "a parameter"));
    if (accept(':', TokenRole::Assign)) skip_loose_type();
  });
  if (at_[0] == '-' && at_[1] == '>') {
    take(at_ + 2, TokenRole::Binary);
    skip_loose_type();
  }
  return lambda(begin, first);
}

// A type that nothing checks: a word or brackets, and any brackets that touch it.
void Parser::skip_loose_type() {
  const char* end = skip_word(at_ + (*at_ == '&' ? 1 : 0));
  if (end == at_ && *end != '[' && *end != '(') unexpected("a type");
  for (std::size_t open = 0;; ++end) {
    const bool opens = *end == '(' || *end == '[' || *end == '<';
    if (open == 0 && !opens) break;
    if (end == end_) refuse(Code::E002, at_, "a bracket in this type is never closed");
    if (opens) ++open;
    if (*end == ')' || *end == ']' || (*end == '>' && end[-1] != '-')) --open;
  }
  take(end + (*end == '?' ? 1 : 0), TokenRole::Type);
}

Node Parser::if_operand() {
  const auto deeper = nest();
  const Loc at = loc();
  const std::size_t first = space_.nodes.size();
  while (accept_word("if")) {
    const Node condition = expression();
    space_.nodes.push_back(condition);
    const Node value = braces();
    space_.nodes.push_back(value);
    if (!accept_word("else")) unexpected("`else`", "an `if` that gives a value needs an `else`");
  }
  const Node last = braces();
  space_.nodes.push_back(last);
  return reduce(Syntax::Choice, at, first);
}

bool Parser::braces_hold_a_map() {
  const char* at = look_past(at_ + 1);
  if (*at == '}') return true;
  if (is_word_start(*at)) return is_assign(look_past(skip_word(at)));
  if (*at != '"' && *at != '[') return false;
  // The closing signs that are awaited; a string may hold an interpolation that holds strings.
  std::string awaited;
  do {
    if (at >= end_) return false;
    const char byte = *at++;
    if (!awaited.empty() && byte == awaited.back()) {
      awaited.pop_back();
    } else if (!awaited.empty() && awaited.back() == '"') {
      if (byte == '$' && *at == '{') awaited += '}';
      if (byte == '\\' || (byte == '$' && *at == '{')) ++at;
    } else if (byte == '"' || byte == '[' || byte == '{') {
      awaited += byte == '"' ? '"' : byte == '[' ? ']' : '}';
    }
  } while (!awaited.empty());
  return is_assign(look_past(at));
}

// A map, or `let`s and then one expression.
Node Parser::braces() {
  if (*at_ != '{') unexpected("`{`");
  if (braces_hold_a_map()) return map();
  const auto deeper = nest();
  const Setting lines(lines_, Lines::EndUnlessContinued);
  const Setting choices(open_choices_, 0U);
  const Loc at = loc();
  const std::size_t first = space_.nodes.size();
  take(at_ + 1, TokenRole::OpenBody);
  while (at_word("let") && is_word_start(*look_past(at_ + 3))) {
    item_at_ = at_;
    take(at_ + 3, TokenRole::Keyword);
    const Node name = name_node(TokenRole::Definition, "a name");
    expect('=', TokenRole::Assign);
    const Node value = expression();
    space_.nodes.append({name, value});
    if (!accept(',', TokenRole::Comma)) accept(';', TokenRole::Comma);
  }
  item_at_ = at_;
  const Node result = expression();
  expect('}', TokenRole::CloseBody);
  if (space_.nodes.size() == first) return result;
  space_.nodes.push_back(result);
  return reduce(Syntax::Lets, at, first);
}

}  // namespace wcl::core
