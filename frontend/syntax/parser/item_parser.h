// Parses the items of bodies: attributes, `let`s, blocks, tables, generators, checks, macros and their
// directives.
//
// Items wait on the workspace's stack of items until their body is closed. The items of a branch stay in the
// body around it, after their `if`.
#pragma once

#include "frontend/syntax/parser/declaration_parser.h"
#include "frontend/syntax/parser/table_parser.h"

namespace wcl::core {

class ItemParser {
 public:
  ItemParser(const Scanner& scanner, const ParseOptions& options, ParsedFile& parsed)
      : expressions_(scanner, parsed), options_(options), parsed_(parsed) {}
  ItemParser(const ItemParser&) = delete;

  Scanner& in() { return expressions_.scanner(); }

  // Adds the item at the cursor to the stack of items, or else to the parsed file's declarations.
  [[gnu::always_inline]] void item() {
    if (!is_word_start(in().peek())) return unusual_item();
    const Word word = in().peek_word();
    if (!plain_attribute(word)) word_item(word, in().at(), {});
  }
  // Parses braces of items, or of directives, onto the stack of items.
  void body_items(bool of_directives = false);

 private:
  Workspace& space() { return in().workspace(); }

  // Items (items.cpp).
  // Takes a line that is just `word = literal`, which most lines of data are. False for any other.
  [[gnu::always_inline]] bool plain_attribute(Word word) {
    const char* sign = word.end + 1;
    if (*word.end != ' ' || in().outline()) return false;
    if (*sign == ' ') sign = skip_spaces(sign);
    Value value;
    const char* end = sign[0] == '=' && sign[1] == ' ' ? read_plain_literal(sign + 2, value) : nullptr;
    if (!end || *end != '\n') return false;
    // A sign at the start of the next line might go on with the expression.
    const char* next = skip_spaces(end + (end[1] == '\n' ? 2 : 1));
    if (*next != '}' && !is_word_start(*next)) return false;
    add(ItemKind::Attribute, word.name, value, in().loc());
    in().take_many(end, next, true);
    return true;
  }
  // An item that starts with a decorator or a quoted name, or with nothing that an item may start with.
  void unusual_item();
  // `word` is at the cursor, and any decorators stand from `begin` on.
  void word_item(Word word, const char* begin, Decorators decorators);
  // The decorators before an item. Any that are macro calls become items.
  Decorators decorators_and_calls();
  void keyword_item(Word word, const char* begin, Decorators decorators);
  void attribute(const Name* name, const char* name_at, const char* begin, Decorators decorators);
  void let(ItemKind kind, const char* begin, Decorators decorators);
  void table(const char* begin, Decorators decorators, bool is_partial);
  void import();
  void exported(const char* begin, Decorators decorators);
  void loop(const char* begin, Decorators decorators);
  void branching(bool of_directives, Decorators decorators);
  void call(const Name* name, Loc at, std::span<Argument> given);
  void assertion(Decorators decorators);
  void validation(Decorators decorators);
  void refuse_in_generator(std::string_view what);
  [[gnu::always_inline]] DraftItem& add(ItemKind kind, const Name* name, Value slot, Loc at,
                                        Decorators decorators = {}) {
    assert(guard_ == SIZE_MAX || space().items[guard_].item.kind == ItemKind::If);
    const auto guard = static_cast<std::uint32_t>(guard_ == SIZE_MAX ? 0 : space().items.size() - guard_);
    DraftItem& draft = space().items.push_back(DraftItem{{name, nullptr, guard, branch_, kind, 0}, slot, at});
    if (!decorators.empty()) [[unlikely]]
      decorate(draft, decorators);
    return draft;
  }
  void decorate(DraftItem& draft, Decorators decorators);
  Detail& detail_of(DraftItem& draft);
  std::span<const Name* const> mentions_in(Node header);
  // A body of the items from `first` on, which it takes off the stack.
  Body* take_body(std::size_t first, Role role, const Name* name, Loc at);

  // Blocks (blocks.cpp).
  void block(Word kind, const char* begin, Decorators decorators, bool is_partial);
  void block_header(const char* kind, Decorators& decorators, HeaderSyntax& header, Node& id,
                    bool& is_quoted);

  // Macros (macros.cpp).
  void macro(Decorators decorators);
  void directive();
  bool row_directive();
  Selection selection();

  ExpressionParser expressions_;
  const ParseOptions& options_;
  ParsedFile& parsed_;
  DeclarationParser declarations_{expressions_, options_, parsed_};
  TableParser tables_{expressions_, declarations_, parsed_, options_.helpers};
  std::size_t guard_ = SIZE_MAX;  // The position on the stack of the innermost `if` in this body, if any.
  std::uint32_t branch_ = 0;      // The number of that `if`'s branch.
  bool in_generator_ = false;
  bool in_macro_ = false;
  bool in_open_block_ = false;  // In a partial or decorated block, or in an attribute macro.
};

// Checks the syntax of the braces of an `@example`, and keeps nothing that they declare.
void skip_example(Scanner& in, const ParseOptions& options);

}  // namespace wcl::core
