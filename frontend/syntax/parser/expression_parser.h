// Parses expressions into nodes, by recursive descent. A literal, and a list or map of literals, is born as a
// value.
//
// The children of a node that is not finished wait on the workspace's stack of nodes. A method that gives a
// node leaves that stack as it found it. The parser owns the scanner, so that the hottest code reaches it
// without a pointer.
#pragma once

#include <initializer_list>
#include <optional>
#include <string>

#include "frontend/syntax/parser/scanner.h"

namespace wcl::core {

class ExpressionParser {
 public:
  ExpressionParser(const Scanner& scanner, ParsedFile& parsed) : in_(scanner), parsed_(parsed) {}

  Scanner& scanner() { return in_; }

  Node expression() {
    const Node first = operand();
    return kMayContinue[static_cast<unsigned char>(in_.peek())] ? rest_of_expression(first) : first;
  }
  // The operators, if any, after an operand that is parsed already.
  Node rest_of_expression(Node first);
  Node operand();
  // The members, calls and indexes, if any, after an operand that is parsed already.
  Node postfix(Node node);
  // Appends the arguments of a call to the stack of nodes.
  void arguments();
  // The arguments of a macro call or a decorator.
  std::span<Argument> argument_list();
  // A query's selector, and then a `where` or, if it `has_steps`, any steps.
  Node pipeline(bool has_steps);
  // An expression in which `.name` is a member of a query's item.
  Node condition(bool stops_at_question);

  Value number();
  Node string(TokenRole role = TokenRole::String) {
    assert(in_.peek() == '"');
    const char* end = find_any<'"', '\\', '$'>(in_.at() + 1);
    if (*end != '"') [[unlikely]]
      return unusual_string(role);
    const Value text = Value::string({in_.at() + 1, end});
    in_.take(end + 1, role);
    return text;
  }
  // A bare or hashed ID, as an identifier or an interpolation.
  Node id(TokenRole role);
  Value symbol();
  // A word, or a string with no interpolation.
  const Name* expect_label(TokenRole role, std::string_view what);
  // A type that nothing checks: a word or brackets, and any brackets that touch it.
  void skip_loose_type();

  // In prose, which `@doc` takes, a `${` that starts no expression is text.
  ScopedValue<bool> with_prose(bool is_prose) { return {in_prose_, is_prose}; }
  // A table's row goes on in the line after a heredoc.
  bool has_read_heredoc() const { return has_read_heredoc_; }
  void forget_heredoc() { has_read_heredoc_ = false; }

 private:
  // The first bytes of the operators.
  static const std::array<bool, 256> kMayContinue;

  Workspace& space() const { return in_.workspace(); }

  // Operators (expressions.cpp).
  std::optional<Operator> peek_operator(std::size_t& size) const;
  Node binary(Node left, int loosest);
  Node negated_postfix(const char* begin, Value negative);

  // Operands (operands.cpp).
  Node primary();
  Node word_operand();
  Node name_node(TokenRole role, std::string_view what);
  // An expression in a list or a map.
  [[gnu::always_inline]] Node element() {
    Value value;
    const char* end = in_.outline() ? nullptr : read_plain_literal(in_.at(), value);
    if (!end || (*end != ',' && *end != ']' && *end != '}')) return expression();
    in_.take_many(end, end, false);
    return value;
  }
  Node list();
  Node map();
  Node parenthesised();
  Node lambda(const char* begin, std::size_t first);
  Node typed_lambda();
  Node if_operand();
  Node braces();
  bool braces_hold_a_map();

  // Numbers and texts (literals.cpp).
  Value unusual_number(const char* digits);
  Node unusual_string(TokenRole role);
  Node heredoc();
  const char* escape(const char* at);
  bool opens_interpolation(const char* at);
  // Parses the `${ }` at `dollar` onto the stack of nodes, and gives the place after its brace.
  const char* interpolation(const char* dollar, TokenRole role);
  void flush_text();
  Node finish_text(std::size_t first, const char* begin, Spelling spelling);

  // Queries (queries.cpp).
  bool at_bare_query(const char* after);
  Node bare_query();
  void selector();
  Node step();
  Node item_path();
  Node item_decorator();
  // A `Where` step. It notes the bare names that its condition compares, since those are members.
  Node where_step(Loc at, Node condition);

  Scanner in_;
  ParsedFile& parsed_;
  bool in_condition_ = false;
  bool in_prose_ = false;
  bool has_read_heredoc_ = false;
  std::string text_;  // The piece of a string that is being unescaped.
};

}  // namespace wcl::core
