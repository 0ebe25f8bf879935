// What one file declares, and in which scopes. It is drawn from the parser's outline, and so exists for any
// text.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cli/lsp/protocol/text.h"
#include "frontend/syntax/outline.h"

namespace wcl::lsp {

using Token = core::Outline::Token;
using Role = core::TokenRole;

class Index;
class Scope;

enum class Sort : std::uint8_t {
  // These have a value.
  Let,
  Export,
  Parameter,
  Attribute,
  Table,
  Key,
  Field,
  // These stand in a body.
  Block,
  Call,
  Variant,
  Validation,
  // These hold for the whole document.
  Macro,
  AttributeMacro,
  Schema,
  DecoratorSchema,
  SymbolSet,
  Symbol,
  Function,
};

struct Declaration {
  std::string_view name;  // Of a block, its kind.
  const Token* token;
  const Token* id = nullptr;  // Of a block, if it is written out.
  const Scope* scope;
  const Scope* body = nullptr;
  const Declaration* next = nullptr;  // In its scope.
  TextRange extent;                   // With its decorators.
  Sort sort;
  bool is_partial = false;
  bool has_computed_id = false;

  const Index& file() const;
  std::string_view id_text() const;
  // The token that others name it by.
  const Token* label() const { return id ? id : token; }
  // The last one, or null.
  const Token* decorator(std::string_view wanted) const;
  // Those outside its body and its value.
  std::vector<const Token*> decorators() const;
  // The tokens after its `=` or `:`, up to its decorators: a value, or a field's type.
  std::span<const Token> value() const;
};

using Declarations = std::vector<const Declaration*>;

// What a scope is searched by. `Nameless` gives the blocks of a kind that have no ID; `Call` takes no name.
enum class Space : std::uint8_t { Value, Id, Kind, Nameless, Call };

class Scope {
 public:
  enum class Form : std::uint8_t {
    Module,
    Block,
    Macro,
    Loop,       // Its attributes, tables and blocks belong to the scope around it,
    Directive,  // as do those of `inject` and `set`.
    Lambda,
    Lets,    // The braces of a lambda or of an `if` that gives a value.
    Map,     // No bare name is looked up here,
    Fields,  // nor in a schema, a table, a symbol set or a declared function.
    Apart,   // A body that adds nothing to the one around it.
  };

  Scope(const Index& file, Form form, const Scope* parent, const Token* start);
  ~Scope();

  Declarations find(Space space, std::string_view name) const;
  bool has(Space space, std::string_view name) const;
  bool is_transparent() const { return form == Form::Loop || form == Form::Directive; }
  bool is_in_attribute_macro() const;
  void add(Declaration& declaration);

  const Index& file;
  const Scope* const parent;
  const Token* const start;  // The first that belongs to it, such as `for`.
  const Declaration* owner = nullptr;
  const Declaration* first = nullptr;
  const Form form;

 private:
  struct Table;
  const Declarations* look_up(Space space, std::string_view name) const;

  std::uint32_t size_ = 0;
  Declaration* last_ = nullptr;
  mutable std::unique_ptr<Table> table_;  // Of a large scope, from its first search on.
};

// The parenthesis of a call or decorator that a token stands in.
struct CallSite {
  const Token* callee;
  const Token* argument;  // The first token of the current one.
  std::uint32_t number;   // Of that argument, from 0.
};

class Index {
 public:
  explicit Index(std::shared_ptr<const Text> text);
  Index(const Index&) = delete;
  Index& operator=(const Index&) = delete;

  const Text& text() const { return *text_; }
  // Empty `Skipped` tokens stand on both sides, so that a few steps from any token are safe.
  std::span<const Token> tokens() const { return {&tokens_[kMargin], tokens_.size() - 2 * kMargin}; }
  const Scope& module() const { return scopes_.front(); }
  const std::deque<Declaration>& declarations() const { return declarations_; }
  const Declarations& globals() const { return globals_; }
  bool has_errors() const { return has_errors_; }

  // The last token that starts before `offset`, or else the margin.
  const Token* token_before(std::uint32_t offset) const;
  // The token under a cursor, or else the one that it stands just after; a name rather than a sign.
  const Token* token_at(std::uint32_t offset) const;
  const Scope& scope_at(std::uint32_t offset) const;
  // What has this token as its name, kind or ID.
  const Declaration* declared_by(const Token* token) const;

  std::string_view spelling(const Token* token) const { return text_->view(token->range); }
  bool is(const Token* token, Role role, std::string_view text) const {
    return token->role == role && spelling(token) == text;
  }
  // Without quotes, `@`, `#` or `:`. Empty for a piece of a text that has interpolations.
  TextRange name_range(const Token* token) const;
  std::string_view name(const Token* token) const { return text_->view(name_range(token)); }
  // On one line, without comments.
  std::string spell(std::span<const Token> tokens) const;

  // The bracket that matches a closing or an opening one, or null.
  const Token* opener_of(const Token* close) const;
  const Token* closer_of(const Token* open) const;
  // The innermost call that is open just after this token.
  std::optional<CallSite> call_after(const Token* token) const;

  // The text with the items that have syntax errors blanked, and open braces closed. Offsets are the same.
  // Nothing if that could take a `@sensitive` mark away.
  std::optional<std::string> without_errors() const;

 private:
  friend class Indexer;
  static constexpr std::size_t kMargin = 4;

  struct ScopeChange {
    std::uint32_t offset;
    const Scope* scope;
  };

  std::shared_ptr<const Text> text_;
  std::vector<Token> tokens_;
  std::deque<Scope> scopes_;
  std::deque<Declaration> declarations_;  // In the order of their tokens.
  Declarations globals_;
  std::vector<ScopeChange> scope_changes_;
  std::vector<TextRange> broken_;
  std::size_t open_bodies_ = 0;
  bool has_errors_ = false;
};

inline bool opens(Role role) {
  return role == Role::OpenBody || role == Role::OpenMap || role == Role::OpenGroup ||
         role == Role::OpenTight;
}
inline bool closes(Role role) {
  return role == Role::CloseBody || role == Role::CloseMap || role == Role::CloseGroup;
}
inline bool contains(TextRange range, std::uint32_t offset) {
  return range.begin <= offset && offset < range.end;
}

}  // namespace wcl::lsp
