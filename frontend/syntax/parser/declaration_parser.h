// Parses decorators, types and fields, and the declarations that hold for the whole document: schemas, symbol
// sets and `declare`. A declaration goes into the parsed file, and is no item of any body.
#pragma once

#include "frontend/syntax/parser/expression_parser.h"

namespace wcl::core {

class DeclarationParser {
 public:
  DeclarationParser(ExpressionParser& expressions, const ParseOptions& options, ParsedFile& parsed)
      : expressions_(expressions), options_(options), parsed_(parsed) {}

  // The cursor is at its `@`.
  Decorator decorator();
  // All that stand at the cursor, on any number of lines.
  Decorators leading_decorators();
  // `earlier`, and then those on the rest of the line.
  Decorators trailing_decorators(Decorators earlier);
  Type type();
  // A schema's field or a table's column, after the decorators that lead it.
  Field field(Decorators decorators);

  // For each of these, the cursor is at its keyword.
  void schema(const char* begin, Decorators decorators, bool of_decorator);
  void symbol_set();
  void declare();

 private:
  Scanner& in() const { return expressions_.scanner(); }
  Workspace& space() const { return in().workspace(); }

  Decorators joined(Decorators first, std::span<const Decorator> second);
  void indented_decorators(Field& field, const char* field_at);
  void schema_body(Schema& schema, std::uint8_t* targets);
  std::uint8_t decorator_targets();

  ExpressionParser& expressions_;
  const ParseOptions& options_;
  ParsedFile& parsed_;
};

}  // namespace wcl::core
