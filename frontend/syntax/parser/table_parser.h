// Parses the braces of a table: its columns, and then its rows, which it stores column by column.
#pragma once

#include "frontend/syntax/parser/declaration_parser.h"

namespace wcl::core {

class TableParser {
 public:
  TableParser(ExpressionParser& expressions, DeclarationParser& declarations, ParsedFile& parsed)
      : expressions_(expressions), declarations_(declarations), parsed_(parsed) {}

  // Fills `literal`, and gives a `Table` node.
  Node table_body(TableLiteral& literal, Loc at);

 private:
  Scanner& in() const { return expressions_.scanner(); }
  Workspace& space() const { return in().workspace(); }

  void row();

  ExpressionParser& expressions_;
  DeclarationParser& declarations_;
  ParsedFile& parsed_;
};

}  // namespace wcl::core
