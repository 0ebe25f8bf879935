// A recursive-descent parser with no token array: it looks at the text itself. After each token it has
// skipped the white space and comments, so `at_` is always the start of the next.
#pragma once

#include <initializer_list>
#include <optional>
#include <utility>

#include "frontend/syntax/parsed.h"
#include "runtime/fault/fault.h"
#include "runtime/platform/scan.h"

namespace wcl::core {

// clang-format off
#define WCL_KEYWORDS(X) \
  X(True, "true") X(False, "false") X(Null, "null") X(If, "if") X(Fn, "fn") X(Query, "query") X(Eval, "eval") \
  X(Let, "let") X(Partial, "partial") X(Export, "export") X(Import, "import") X(Table, "table") X(For, "for") \
  X(Macro, "macro") X(Schema, "schema") X(DecoratorSchema, "decorator_schema") X(SymbolSet, "symbol_set") \
  X(Declare, "declare") X(Validation, "validation") X(Assert, "assert") X(Validate, "validate")
// clang-format on

enum class Keyword : std::uint8_t {
  None,
#define WCL_ENUMERATOR(keyword, text) keyword,
  WCL_KEYWORDS(WCL_ENUMERATOR)
#undef WCL_ENUMERATOR
};

inline bool is_digit(char byte) { return static_cast<unsigned>(byte - '0') < 10; }
inline bool is_word_start(char byte) { return static_cast<unsigned>((byte | 32) - 'a') < 26 || byte == '_'; }

class Parser {
 public:
  Parser(Workspace& workspace, const SourceFile& file, const ParseOptions& options, ParsedFile& parsed);

  std::size_t parse_file();
  Node parse_fragment(Snippet what, Loc loc);

 private:
  // Ends the item that is being parsed. It has been reported.
  struct Abandon {};
  // Ends the file.
  struct GiveUp {};

  // What a line end does to an expression.
  enum class Lines : std::uint8_t { Ignored, EndUnlessContinued, End };

  struct Word {
    const Name* name;
    Keyword keyword;
    const char* end;
  };

  // Sets a member until the end of the C++ scope.
  template <typename T>
  class Setting {
   public:
    Setting(T& member, T value) : member_(member), old_(member) { member = value; }
    Setting(const Setting&) = delete;
    ~Setting() { member_ = old_; }

   private:
    T& member_;
    T old_;
  };

  // Tokens (tokens.cpp).
  void take(const char* end, TokenRole role) {
    if (outline_) [[unlikely]]
      record(end, role);
    last_end_ = end;
    starts_line_ = false;
    if (*end == ' ') ++end;
    at_ = end;
    if (kMayBeTrivia[static_cast<unsigned char>(*end)]) skip_trivia();
  }
  bool accept(char sign, TokenRole role) {
    if (*at_ != sign) return false;
    take(at_ + 1, role);
    return true;
  }
  void expect(char sign, TokenRole role) {
    if (!accept(sign, role)) [[unlikely]]
      unexpected(fmt::format("`{}`", sign));
  }
  // The word at `at_`, which starts one.
  [[gnu::always_inline]] Word peek_word() {
    const char* end = skip_word(at_);
    const auto size = static_cast<std::size_t>(end - at_);
    std::uint64_t head = 0;
    std::uint64_t tail = 0;
    std::memcpy(&head, at_, 8);
    if (size < 8) {
      head &= ~(~std::uint64_t{0} << size * 8);
    } else {
      std::memcpy(&tail, end - 8, 8);
    }
    Workspace::Word& seen = space_.words[(head + tail * 31) * 0x9E3779B97F4A7C15U >> 55];
    if (seen.head != head || seen.tail != tail || seen.name->text.size() != size ||
        (size > 16 && seen.name->text != std::string_view(at_, size))) [[unlikely]]
      learn_word(seen, head, tail, size);
    return {seen.name, static_cast<Keyword>(seen.keyword), end};
  }
  void learn_word(Workspace::Word& seen, std::uint64_t head, std::uint64_t tail, std::size_t size);
  static Keyword keyword_of(std::string_view word);
  void record(const char* end, TokenRole role);
  void record_extent(Construct construct, const char* begin);
  void extent(Construct construct, const char* begin) {
    if (outline_) [[unlikely]]
      record_extent(construct, begin);
  }
  void skip_trivia() {
    // Most often it is a line end and an indent.
    if (*at_ == '\n') {
      starts_line_ = true;
      at_ = skip_spaces(at_ + 1);
      if (!kMayBeTrivia[static_cast<unsigned char>(*at_)]) return;
    }
    at_ = look_past(at_, &starts_line_);
  }
  // The start of the first token from `from` on, without moving. `crossed` is set by a line end.
  const char* look_past(const char* from, bool* crossed = nullptr);
  const char* past_block_comment(const char* from);
  bool touches() const { return at_ == last_end_; }
  bool at_end() const { return at_ == end_; }
  static bool spells(const char* at, std::string_view word);
  bool at_word(std::string_view word) const { return spells(at_, word); }
  bool accept_word(std::string_view word);
  static bool is_assign(const char* at) {
    return *at == ':' || (*at == '=' && at[1] != '=' && at[1] != '>' && at[1] != '~');
  }
  const Name* expect_name(TokenRole role, std::string_view what);
  // A word, or a string with no interpolation.
  const Name* expect_label(TokenRole role, std::string_view what);
  std::uint32_t offset(const char* at) const { return static_cast<std::uint32_t>(at - begin_); }
  Loc loc(const char* at) const { return static_cast<Loc>(base_ + offset(at) * loc_step_); }
  Loc loc() const { return loc(at_); }
  std::size_t column(const char* at) const;

  // Errors (errors.cpp).
  void report(Code code, const char* at, std::string message, std::string note = {});
  [[noreturn]] void refuse(Code code, const char* at, std::string message, std::string note = {});
  void warn(const char* at, std::string message, std::string note);
  [[noreturn]] void unexpected(std::string_view wanted, std::string note = {});
  // Moves past the item that starts at `begin`.
  void recover(const char* begin);
  [[noreturn]] void refuse_depth();
  Setting<std::uint32_t> nest() {
    if (depth_ >= kMaxNesting) [[unlikely]]
      refuse_depth();
    return {depth_, depth_ + 1};
  }
  // Parses what stands between braces with `one`, again and again, and recovers from its errors.
  template <typename One>
  void each_in_braces(One one) {
    const char* open = at_;
    const auto deeper = nest();
    const Setting lines(lines_, Lines::EndUnlessContinued);
    items_at_ = at_;
    expect('{', TokenRole::OpenBody);
    while (*at_ != '}') {
      if (at_end()) refuse_unclosed(open);
      recovering(one);
    }
    take(at_ + 1, TokenRole::CloseBody);
  }
  template <typename One>
  void recovering(One one) {
    const char* begin = at_;
    const std::size_t node_count = space_.nodes.size();
    const std::size_t item_count = space_.items.size();
    item_at_ = at_;
    try {
      one();
      accept(',', TokenRole::Comma);
    } catch (const Abandon&) {
      space_.nodes.truncate(node_count);
      space_.items.truncate(item_count);
      recover(begin);
    }
  }
  [[noreturn]] void refuse_unclosed(const char* open);
  // Parses `one` between commas up to `close`, after the opening bracket at `at_`.
  template <typename One>
  void each_in_brackets(TokenRole opening, char close, One one) {
    const auto deeper = nest();
    const Setting lines(lines_, Lines::Ignored);
    const Setting choices(open_choices_, 0U);
    take(at_ + 1, opening);
    while (*at_ != close) {
      one();
      if (!accept(',', TokenRole::Comma) && *at_ != close) unexpected(fmt::format("`,` or `{}`", close));
    }
    take(at_ + 1, TokenRole::CloseGroup);
  }

  // Slips (slips.cpp). `kind` is where a block's kind starts.
  // What stands before `at` on its line, without the spaces at its end.
  std::string_view line_before(const char* at) const;
  // For `and`, `or`, `not` or `in` at `at`, or `not` before it. Otherwise empty.
  std::string_view operator_remedy(const char* at) const;
  [[noreturn]] void refuse_header(const char* kind, std::string note);
  void doubt_text_block(const char* kind, Value text);
  void doubt_fields(const char* kind, std::span<const DraftItem> items);
  void doubt_branch();
  // For an expression that is not finished when its line ends.
  void refuse_if_next_item(std::string_view wanted);
  [[noreturn]] void refuse_member();
  void refuse_if_fraction(const char* begin);
  bool shares_line_with_item() const { return !starts_line_ && last_end_[-1] != '{'; }
  void report_stray_decorator(const char* at);

  // Literals (literals.cpp).
  Value number();
  Value unusual_number(const char* digits);
  Node string(TokenRole role = TokenRole::String) {
    const char* end = find_any<'"', '\\', '$'>(at_ + 1);
    if (*end != '"') [[unlikely]]
      return unusual_string(role);
    const Value text = Value::string({at_ + 1, end});
    take(end + 1, role);
    return text;
  }
  Node unusual_string(TokenRole role);
  const char* escape(const char* at);
  bool opens_interpolation(const char* at);
  Node heredoc();
  // The start of the first line from `from` on that holds only `marker`, or null.
  const char* closing_line(const char* from, std::string_view marker) const;
  bool at_string() const { return *at_ == '"' || (at_[0] == '<' && at_[1] == '<'); }
  Node any_string() { return *at_ == '"' ? string() : heredoc(); }
  // Parses `${ }` at `dollar` into the nodes, and gives the place after its brace.
  const char* interpolation(const char* dollar, TokenRole role);
  void flush_text();
  Node finish_text(std::size_t first, const char* begin, Spelling spelling);
  // A bare or hashed ID, as an identifier or an interpolation.
  Node id(TokenRole role);
  static bool starts_id(const char* at) { return is_word_start(*at) || (at[0] == '$' && at[1] == '{'); }
  Value symbol();

  // Expressions (expressions.cpp, operands.cpp).
  Node expression() {
    const Node first = operand();
    return kMayContinue[static_cast<unsigned char>(*at_)] ? rest_of_expression(first) : first;
  }
  Node rest_of_expression(Node first);
  Node binary(Node left, int loosest);
  Node operand();
  Node negated_postfix(const char* begin, Value negative);
  Node postfix(Node node);
  Node primary();
  Node word_operand();
  Node list();
  Node map();
  Node parenthesised();
  Node lambda(const char* begin, std::size_t first);
  Node typed_lambda();
  void skip_loose_type();
  Node if_operand();
  Node braces();
  bool braces_hold_a_map();
  // Appends the arguments of a call to the nodes.
  void arguments();
  std::span<Argument> argument_list();
  bool goes_on() const { return !starts_line_ || lines_ != Lines::End; }
  std::optional<Operator> peek_operator(std::size_t& size) const;
  // A node whose children are the nodes from `first` on, which it takes off the stack.
  template <typename Variant = std::uint8_t>
  Node reduce(Syntax kind, Loc at, std::size_t first, Variant variant = {}) {
    const Node node = Node::make(space_.syntax, kind, at, std::span(space_.nodes).subspan(first), variant);
    space_.nodes.truncate(first);
    return node;
  }
  template <typename Variant = std::uint8_t>
  Node make(Syntax kind, Loc at, std::initializer_list<Node> children, Variant variant = {}) {
    return Node::make(space_.syntax, kind, at, children, variant);
  }
  Node name_node(TokenRole role, std::string_view what);

  // Queries (queries.cpp).
  Node pipeline(bool has_steps);
  Node bare_query();
  bool at_bare_query(const char* after);
  void selector();
  Node step();
  Node item_path();
  Node item_decorator();
  Node condition(bool stops_at_question);

  // Items (items.cpp, blocks.cpp).
  void item();
  void keyword_item(Word word, const char* begin, Decorators decorators);
  bool is_attribute_sign(const char* after);
  void attribute(const Name* name, const char* name_at, const char* begin, Decorators decorators);
  void let(ItemKind kind, const char* begin, Decorators decorators);
  void import();
  void exported(const char* begin, Decorators decorators);
  void loop(const char* begin, Decorators decorators);
  void branching(bool of_directives, Decorators decorators);
  void call(const Name* name, Loc at, std::span<Argument> given);
  void assertion(Decorators decorators);
  void validation(Decorators decorators);
  void block(Word kind, const char* begin, Decorators decorators, bool is_partial);
  void block_header(const char* kind, Decorators& decorators, HeaderSyntax& header, Node& id,
                    bool& is_quoted);
  DraftItem& add(ItemKind kind, const Name* name, Value slot, Loc at, Decorators decorators = {}) {
    const auto guard = static_cast<std::uint32_t>(guard_ == SIZE_MAX ? 0 : space_.items.size() - guard_);
    DraftItem& draft = space_.items.push_back(DraftItem{{name, nullptr, guard, branch_, kind, 0}, slot, at});
    if (!decorators.empty()) [[unlikely]]
      decorate(draft, decorators);
    return draft;
  }
  void decorate(DraftItem& draft, Decorators decorators);
  Detail& detail_of(DraftItem& draft);
  std::span<const Name* const> mentions_in(Node header);
  // Parses braces of items, or of directives, into the items.
  void body_items(bool of_directives = false);
  Body* take_body(std::size_t first, Role role, const Name* name, Loc at);

  // Decorators and declarations (declarations.cpp).
  Decorator decorator();
  // Those before an item. Any that are macro calls become items.
  Decorators leading_decorators(bool may_call);
  Decorators trailing_decorators(Decorators earlier);
  Decorators joined(Decorators first, std::span<const Decorator> second);
  Type type();
  Field field(Decorators decorators);
  void indented_decorators(Field& field, const char* field_at);
  void schema_body(Schema& schema, std::uint8_t* targets);
  void schema(const char* begin, Decorators decorators, bool of_decorator);
  std::uint8_t decorator_targets();
  void symbol_set();
  void declare();
  void refuse_in_generator(std::string_view what);

  // Macros (macros.cpp).
  void macro(Decorators decorators);
  void directive();
  bool row_directive();
  Selection selection();

  // Tables (tables.cpp).
  void table(const char* begin, Decorators decorators, bool is_partial);
  Node table_body(TableLiteral& literal, Loc at);
  void row();

  static const std::array<bool, 256> kMayBeTrivia;
  static const std::array<bool, 256> kMayContinue;

  Workspace& space_;
  const SourceFile& file_;
  const ParseOptions& options_;
  ParsedFile& parsed_;
  Outline* outline_;
  const char* begin_;
  const char* end_;
  const char* at_;
  const char* last_end_;
  // For the outline: where the latest item starts, and the latest brace around items.
  const char* item_at_ = nullptr;
  const char* items_at_ = nullptr;
  std::uint32_t base_;
  std::uint32_t loc_step_ = 1;  // 0 in a fragment.
  bool starts_line_;            // A line end lies between the last token and `at_`.
  Lines lines_ = Lines::EndUnlessContinued;
  std::uint32_t depth_ = 0;
  std::uint32_t open_choices_ = 0;  // `?`s and `assert`s that wait for their `:`.
  std::size_t guard_ = SIZE_MAX;    // Among the items, of the innermost `if` in this body.
  std::uint32_t branch_ = 0;
  bool in_condition_ = false;
  bool in_generator_ = false;
  bool in_macro_ = false;
  bool in_prose_ = false;  // In `@doc`, where a `${` that starts no expression is text.
  bool in_open_block_ = false;
  bool after_heredoc_ = false;
  std::string text_;  // The piece of a string that is being unescaped.
};

}  // namespace wcl::core
