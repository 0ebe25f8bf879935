// The index of one file: what it declares, and in which regions of its text. It is drawn from the parser's
// outline, so it exists for any text, however broken. It knows no other file; `TextBinder` joins them.
//
// An index does not change once it is built, but it fills caches, so only one thread may use it.
#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/outline.h"

namespace wcl::sema {

using core::TextRange;
using core::TokenRole;
using Token = core::Outline::Token;

class DeclarationTable;
class Index;
class Region;

// What a declaration declares. The order matters, since ranges of it are tested.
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
  const Region* region;
  const Region* body = nullptr;
  const Declaration* next = nullptr;  // In its region.
  TextRange extent;                   // With its decorators.
  TextRange expression{0, 0};  // Of an attribute, a `let` or a table with `=`, if it was parsed to its end.
  Sort sort;
  bool is_partial = false;
  bool has_computed_id = false;
  bool is_generated = false;  // It stands in a loop or a branch within its region.
  bool is_check = false;      // A `validate` block that holds only checks, and so is not output.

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
  // Whether it is a `let`, an export or a parameter.
  bool is_variable() const { return sort <= Sort::Parameter; }
  // Whether only its own region sees it, and not the other files, fragments or macros of its scope.
  bool is_private() const { return sort == Sort::Parameter || (sort == Sort::Let && !is_partial); }
  bool is_written_as_lambda() const;
};

using Declarations = std::vector<const Declaration*>;

// What a region is searched by. `Nameless` gives the blocks of a kind that have no ID; `Call` takes no name.
enum class Space : std::uint8_t { Value, Id, Kind, Nameless, Call };

// A stretch of text that holds declarations, such as a file, a pair of braces or a lambda. A branch of `if`
// is none. A scope of the language may be several regions; see `MergedScope`.
class Region {
 public:
  enum class Form : std::uint8_t {
    Module,
    Block,
    Macro,
    Loop,       // Its attributes, tables and blocks belong to the region around it,
    Directive,  // as do those of `inject` and `set`.
    Lambda,
    Lets,    // The braces of a lambda or of an `if` that gives a value.
    Map,     // No bare name is looked up here,
    Fields,  // nor in a schema, a table, a symbol set or a declared function.
    Apart,   // A body that adds nothing to the one around it.
  };

  Region(const Index& file, Form form, const Region* parent, const Token* start);
  ~Region();

  Declarations find(Space space, std::string_view name) const;
  bool has(Space space, std::string_view name) const;
  bool is_transparent() const { return form == Form::Loop || form == Form::Directive; }
  bool is_in_attribute_macro() const;
  void add(Declaration& declaration);

  const Index& file;
  const Region* const parent;
  const Token* const start;  // The first that belongs to it, such as `for`.
  const Declaration* owner = nullptr;
  const Declaration* first = nullptr;
  const Form form;

 private:
  const DeclarationTable& table() const;

  std::uint32_t size_ = 0;
  Declaration* last_ = nullptr;
  mutable std::unique_ptr<DeclarationTable> table_;  // Of a large region, from its first search on.
};

// What stands between a block's kind and its arguments.
struct BlockId {
  const Token* written = nullptr;  // Null if there is none, or if it is computed.
  bool is_computed = false;
};

// `tokens` start with the block's kind. A string that is the last of them is the block's text, and no ID.
BlockId read_block_id(std::string_view text, std::span<const Token> tokens);

// The parenthesis of a call or decorator that a token stands in.
struct CallSite {
  const Token* callee;
  const Token* argument;  // The first token of the current one.
  std::uint32_t number;   // Of that argument, from 0.
};

class Index {
 public:
  // The source must outlive the index.
  explicit Index(const core::SourceFile& source);
  // Of the items in `outline`, which may be any run of the file's top-level items.
  Index(const core::SourceFile& source, core::Outline outline);
  Index(const Index&) = delete;
  Index& operator=(const Index&) = delete;

  const core::SourceFile& source() const { return source_; }
  std::string_view text() const { return source_.text; }
  std::string_view view(TextRange range) const { return text().substr(range.begin, range.end - range.begin); }
  TextRange word_around(std::uint32_t offset) const;
  // Empty `Skipped` tokens stand on both sides, so that a few steps from any token are safe.
  std::span<const Token> tokens() const { return {&tokens_[kMargin], tokens_.size() - 2 * kMargin}; }
  const Region& module() const { return regions_.front(); }
  const std::deque<Declaration>& declarations() const { return declarations_; }
  const Declarations& globals() const { return globals_; }
  bool has_errors() const { return has_errors_; }
  // Where the first `import` stands, or else past any text.
  std::uint32_t first_import() const { return first_import_; }

  // The last token that starts before `offset`, or else the margin.
  const Token* token_before(std::uint32_t offset) const;
  // The token under a cursor, or else the one that it stands just after; a name rather than a sign.
  const Token* token_at(std::uint32_t offset) const;
  const Region& region_at(std::uint32_t offset) const;
  // What has this token as its name, kind or ID.
  const Declaration* declared_by(const Token* token) const;

  std::string_view spelling(const Token* token) const { return view(token->range); }
  bool is(const Token* token, TokenRole role, std::string_view text) const {
    return token->role == role && spelling(token) == text;
  }
  // Without quotes, `@`, `#` or `:`. Empty for a piece of a text that has interpolations.
  TextRange name_range(const Token* token) const;
  std::string_view name(const Token* token) const { return view(name_range(token)); }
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

  struct RegionChange {
    std::uint32_t offset;
    const Region* region;
  };

  const core::SourceFile& source_;
  std::vector<Token> tokens_;
  std::deque<Region> regions_;
  std::deque<Declaration> declarations_;  // In the order of their tokens.
  Declarations globals_;
  std::vector<RegionChange> region_changes_;
  std::vector<TextRange> broken_;
  std::size_t open_bodies_ = 0;
  std::uint32_t first_import_ = UINT32_MAX;
  bool has_errors_ = false;
};

inline bool opens(TokenRole role) {
  return role == TokenRole::OpenBody || role == TokenRole::OpenMap || role == TokenRole::OpenGroup ||
         role == TokenRole::OpenTight;
}
inline bool closes(TokenRole role) {
  return role == TokenRole::CloseBody || role == TokenRole::CloseMap || role == TokenRole::CloseGroup;
}
inline bool contains(TextRange range, std::uint32_t offset) {
  return range.begin <= offset && offset < range.end;
}

}  // namespace wcl::sema
