// The detail that the parser keeps on request: every token with its role, and the extent of every
// construct. The text between two tokens holds only white space and comments.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "runtime/source/diagnostics.h"

namespace wcl::core {

enum class TokenRole : std::uint8_t {
  Keyword,
  Kind,           // Of a block, in a header, a selector or `kind#id`.
  Id,             // A bare or hashed ID, or a piece of one around `${ }`.
  AttributeName,  // Bare or quoted.
  Definition,     // The name of a `let`, table, macro, schema, symbol set or declared function.
  Parameter,      // Of a macro, lambda, loop or declared function.
  FieldName,      // Of a schema or table.
  Variable,       // A bare name in an expression.
  Callee,         // A function's or macro's name at a call.
  Member,
  Key,  // Of a map, or the name of an argument.
  Type,
  Decorator,  // With its `@`.
  Number,
  Constant,  // `true`, `false`, `null`.
  String,    // A string, heredoc or library path, or a piece of one up to and from an interpolation's braces.
  Symbol,
  Identifier,
  Assign,  // `=` or `:` after a name or key.
  Binary,  // Also `?`, its `:`, `=>`, `->`, and the `|` of a query.
  Unary,   // Also the `.` or `..` that starts a path in a query.
  Dot,     // Between an object and a member; also other signs that take no space around them.
  Comma,
  Bar,  // Of a table row.
  OpenBody,
  CloseBody,
  OpenMap,
  CloseMap,
  OpenGroup,  // `(` or `[` that starts an operand.
  OpenTight,  // `(` or `[` that touches what stands before it.
  CloseGroup,
  Skipped,  // Text that the parser passed over after an error.
};

enum class Construct : std::uint8_t {
  // Items. Each extent includes its decorators.
  Attribute,
  Block,
  Table,
  Let,
  Import,
  Export,
  For,
  If,
  Macro,
  Call,
  Schema,  // Also a variant and a decorator schema.
  SymbolSet,
  Declare,
  Validation,
  Assert,
  Directive,
  Field,
  Row,
  // Parts.
  Decorator,
  Value,  // The expression of an attribute or `let`.
  Cell,
  Text,  // A whole string, heredoc or ID that has interpolations.
  Lambda,
};

struct Outline {
  struct Token {
    TextRange range;
    TokenRole role;
    // It is the first of an item, field, row or map entry, or of a `let` or the result in a lambda's body.
    bool starts_item = false;
    bool holds_items = false;  // An `OpenBody` that is no part of an expression.
  };
  struct Extent {
    TextRange range;
    Construct construct;
  };

  std::vector<Token> tokens;    // In order.
  std::vector<Extent> extents;  // Each after those inside it.
  Reports reports;
};

// Parses the file by itself. Never throws for a fault of the text. `@name` on a line of its own is a call if
// the name is among `function_macros`, and otherwise a decorator.
Outline outline_of(const SourceFile& file, std::span<const std::string> function_macros = {});

// The same, a few top-level items at a time, so that a large file needs little memory. `piece` is the buffer
// for each; its reports are those so far, and in the end those of the whole file.
void scan_outline(const SourceFile& file, Outline& piece, const std::function<void()>& see);

}  // namespace wcl::core
