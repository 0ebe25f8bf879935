// Operands: names, lists, maps, lambdas and `if`. A list or map of constants is born as a value.
#include "frontend/syntax/parser/expression_parser.h"
#include "frontend/syntax/parser/likely_mistakes.h"

namespace wcl::core {

const Name* ExpressionParser::expect_label(TokenRole role, std::string_view what) {
  if (in_.peek() != '"') return in_.expect_name(role, what);
  const char* begin = in_.at();
  const Node label = string(role);
  if (!label.is_constant())
    in_.refuse(Code::E001, begin, fmt::format("{} cannot have an interpolation", what));
  return space().names.intern(label.value().text());
}

Node ExpressionParser::name_node(TokenRole role, std::string_view what) {
  const Loc at = in_.loc();
  return Node::name(in_.expect_name(role, what), at);
}

Node ExpressionParser::primary() {
  if (is_word_start(in_.peek())) return word_operand();
  switch (in_.peek()) {
    case '[': return list();
    case '{': return map();
    case '(': return parenthesised();
    case '"': return string();
    case '#': return id(TokenRole::Identifier);
    default: break;
  }
  if (is_digit(in_.peek()) || (in_.peek() == '-' && is_digit(in_.peek(1)))) return number();
  if (in_.peek() == ':' && is_word_start(in_.peek(1))) return symbol();
  if (in_.at_string()) return heredoc();
  if (starts_id(in_.at())) return id(TokenRole::Identifier);
  if (in_.peek() == '.' && in_condition_) return item_path();
  if (in_.peek() == '@' && in_condition_) return item_decorator();
  if (in_.starts_line()) refuse_if_next_item(in_, "a value");
  in_.unexpected("a value");
}

Node ExpressionParser::word_operand() {
  if (in_.starts_line() && in_.lines() != Lines::Ignored) [[unlikely]]
    refuse_if_next_item(in_, "a value");
  const char* begin = in_.at();
  const Word word = in_.peek_word();
  const Loc at = in_.loc();
  if ((word.end[0] == '-' && (is_word_byte(word.end[1]) || starts_id(word.end + 1))) || starts_id(word.end)) {
    const Node joined = id(TokenRole::Identifier);
    if (in_.peek() == '.' && joined.is_constant()) refuse_if_fraction(in_, begin);
    return joined.is_constant() ? space().make_node(Syntax::Hyphenated, at, {joined}) : joined;
  }
  switch (word.keyword) {
    case Keyword::True:
    case Keyword::False:
    case Keyword::Null:
      in_.take(word.end, TokenRole::Constant);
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
  if (*word.end == '#' && in_.look_past(word.end) == word.end) {
    in_.take(word.end, TokenRole::Kind);
    return space().make_node(Syntax::KindAndId, at, {name, id(TokenRole::Identifier)});
  }
  in_.take(word.end, *word.end == '(' ? TokenRole::Callee : TokenRole::Variable);
  if (in_.peek() != '=' || in_.peek(1) != '>') return name;
  if (in_.outline()) in_.outline()->tokens.back().role = TokenRole::Parameter;
  const std::size_t first = space().nodes.size();
  space().nodes.append({Node(), Node(), name});
  return lambda(begin, first);
}

Node ExpressionParser::list() {
  const Loc at = in_.loc();
  const std::size_t first = space().nodes.size();
  bool is_constant = true;
  in_.each_in_brackets(TokenRole::OpenGroup, ']', [&] {
    const Node one = element();
    is_constant &= one.is_constant();
    space().nodes.push_back(one);
  });
  if (!is_constant) return space().reduce(Syntax::List, at, first);
  const Value list = make_list(space().heap, as_slots(std::span(space().nodes).subspan(first)));
  space().nodes.truncate(first);
  return list;
}

Node ExpressionParser::map() {
  const char* begin = in_.at();
  const auto deeper = in_.nest();
  const auto lines = in_.with_lines(Lines::EndUnlessContinued);
  const auto colons = in_.with_awaited_colons(0U);
  const std::size_t first = space().nodes.size();
  bool is_constant = true;
  in_.take(in_.at() + 1, TokenRole::OpenMap);
  while (in_.peek() != '}') {
    in_.mark_item_start(in_.at());
    Node key;
    if (in_.peek() == '[') {
      const auto free_lines = in_.with_lines(Lines::Ignored);
      in_.take(in_.at() + 1, TokenRole::OpenGroup);
      key = expression();
      in_.expect(']', TokenRole::CloseGroup);
    } else if (in_.peek() == '"') {
      key = string(TokenRole::Key);
    } else {
      key = Value::string(in_.expect_name(TokenRole::Key, "a key or `}`")->text);
    }
    if (!is_assign(in_.at()))
      in_.unexpected("`=` or `:` after the key", in_.peek() == '-' ? "a key with a hyphen needs quotes" : "");
    in_.take(in_.at() + 1, TokenRole::Assign);
    const Node value = element();
    is_constant &= key.value().is(Tag::String) && value.is_constant();
    space().nodes.push_back(key);
    space().nodes.push_back(value);
    in_.accept(',', TokenRole::Comma);
  }
  in_.take(in_.at() + 1, TokenRole::CloseMap);

  const std::span<Node> entries = std::span(space().nodes).subspan(first);
  std::uint32_t repeated = kNone;
  const Shape* shape = is_constant ? space().shape_for(entries, repeated) : nullptr;
  // A repeated key is left for the run to report, with the document's other errors.
  if (!shape) return space().reduce(Syntax::Map, in_.loc(begin), first);
  for (std::size_t i = 0; i < shape->size; ++i) entries[i] = entries[i * 2 + 1];
  const Value map = make_map(space().heap, shape, as_slots(entries.first(shape->size)));
  space().nodes.truncate(first);
  return map;
}

Node ExpressionParser::parenthesised() {
  const char* begin = in_.at();
  const char* ahead = in_.look_past(in_.at() + 1);
  while (is_word_start(*ahead)) {
    ahead = in_.look_past(skip_word(ahead));
    if (*ahead != ',') break;
    ahead = in_.look_past(ahead + 1);
  }
  if (*ahead == ')' && std::string_view(in_.look_past(ahead + 1), 2) == "=>") {
    const std::size_t first = space().nodes.size();
    space().nodes.extend_to(first + 2);
    in_.each_in_brackets(TokenRole::OpenGroup, ')',
                         [this] { space().nodes.push_back(name_node(TokenRole::Parameter, "a parameter")); });
    return lambda(begin, first);
  }
  const auto deeper = in_.nest();
  const auto lines = in_.with_lines(Lines::Ignored);
  const auto colons = in_.with_awaited_colons(0U);
  in_.take(in_.at() + 1, TokenRole::OpenGroup);
  const Node inner = expression();
  in_.expect(')', TokenRole::CloseGroup);
  return inner;
}

// The nodes from `first` on are two free places and the parameters.
Node ExpressionParser::lambda(const char* begin, std::size_t first) {
  const auto deeper = in_.nest();
  for (std::size_t i = first + 2; i < space().nodes.size(); ++i) {
    space().heap.tick(i - first);
    for (std::size_t earlier = first + 2; earlier < i; ++earlier) {
      const Name* name = space().nodes[i].as_name();
      if (name == space().nodes[earlier].as_name() && name->text != "_") {
        in_.refuse(Code::E001, begin, fmt::format("this lambda has two parameters named `{}`", name->text));
      }
    }
  }
  if (in_.peek() == '=' && in_.peek(1) == '>') in_.take(in_.at() + 2, TokenRole::Binary);
  const Node body = in_.peek() == '{' && !braces_hold_a_map() ? braces() : expression();
  space().nodes[first] = Value::string({begin, in_.last_end()});
  space().nodes[first + 1] = body;
  in_.extent(Construct::Lambda, begin);
  return space().reduce(Syntax::Lambda, in_.loc(begin), first);
}

Node ExpressionParser::typed_lambda() {
  const char* begin = in_.at();
  const std::size_t first = space().nodes.size();
  space().nodes.extend_to(first + 2);
  in_.take(in_.at() + 2, TokenRole::Keyword);
  in_.each_in_brackets(TokenRole::OpenTight, ')', [this] {
    space().nodes.push_back(name_node(TokenRole::Parameter, "a parameter"));
    if (in_.accept(':', TokenRole::Assign)) skip_loose_type();
  });
  if (in_.peek() == '-' && in_.peek(1) == '>') {
    in_.take(in_.at() + 2, TokenRole::Binary);
    skip_loose_type();
  }
  return lambda(begin, first);
}

void ExpressionParser::skip_loose_type() {
  const char* end = skip_word(in_.at() + (in_.peek() == '&' ? 1 : 0));
  if (end == in_.at() && *end != '[' && *end != '(') in_.unexpected("a type");
  for (std::size_t open = 0;; ++end) {
    const bool opens = *end == '(' || *end == '[' || *end == '<';
    if (open == 0 && !opens) break;
    if (end == in_.text_end()) in_.refuse(Code::E002, in_.at(), "a bracket in this type is never closed");
    if (opens) ++open;
    if (*end == ')' || *end == ']' || (*end == '>' && end[-1] != '-')) --open;
  }
  in_.take(end + (*end == '?' ? 1 : 0), TokenRole::Type);
}

Node ExpressionParser::if_operand() {
  const auto deeper = in_.nest();
  const Loc at = in_.loc();
  const std::size_t first = space().nodes.size();
  while (in_.accept_word("if")) {
    const Node condition = expression();
    space().nodes.push_back(condition);
    const Node value = braces();
    space().nodes.push_back(value);
    if (!in_.accept_word("else")) in_.unexpected("`else`", "an `if` that gives a value needs an `else`");
  }
  const Node last = braces();
  space().nodes.push_back(last);
  return space().reduce(Syntax::Choice, at, first);
}

bool ExpressionParser::braces_hold_a_map() {
  const char* at = in_.look_past(in_.at() + 1);
  if (*at == '}') return true;
  if (is_word_start(*at)) return is_assign(in_.look_past(skip_word(at)));
  if (*at != '"' && *at != '[') return false;
  // The closing signs that are awaited; a string may hold an interpolation that holds strings.
  std::string awaited;
  do {
    if (at >= in_.text_end()) return false;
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
  return is_assign(in_.look_past(at));
}

// A map, or `let`s and then one expression.
Node ExpressionParser::braces() {
  if (in_.peek() != '{') in_.unexpected("`{`");
  if (braces_hold_a_map()) return map();
  const auto deeper = in_.nest();
  const auto lines = in_.with_lines(Lines::EndUnlessContinued);
  const auto colons = in_.with_awaited_colons(0U);
  const Loc at = in_.loc();
  const std::size_t first = space().nodes.size();
  in_.take(in_.at() + 1, TokenRole::OpenBody);
  while (in_.at_word("let") && is_word_start(*in_.look_past(in_.at() + 3))) {
    in_.mark_item_start(in_.at());
    in_.take(in_.at() + 3, TokenRole::Keyword);
    const Node name = name_node(TokenRole::Definition, "a name");
    in_.expect('=', TokenRole::Assign);
    const Node value = expression();
    space().nodes.append({name, value});
    if (!in_.accept(',', TokenRole::Comma)) in_.accept(';', TokenRole::Comma);
  }
  in_.mark_item_start(in_.at());
  const Node result = expression();
  in_.expect('}', TokenRole::CloseBody);
  if (space().nodes.size() == first) return result;
  space().nodes.push_back(result);
  return space().reduce(Syntax::Lets, at, first);
}

}  // namespace wcl::core
