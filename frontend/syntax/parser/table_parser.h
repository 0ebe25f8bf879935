// Parses the braces of a table: its columns, and then its rows, which it stores column by column.
#pragma once

#include "frontend/syntax/parser/declaration_parser.h"
#include "frontend/syntax/parser/table_pages.h"

namespace wcl::core {

class TableParser {
 public:
  TableParser(ExpressionParser& expressions, DeclarationParser& declarations, ParsedFile& parsed,
              std::span<Workspace* const> helpers)
      : expressions_(expressions), declarations_(declarations), parsed_(parsed), helpers_(helpers) {}

  // Fills `literal`, and gives a `Table` node.
  Node table_body(TableLiteral& literal, Loc at);

 private:
  Scanner& in() const { return expressions_.scanner(); }
  Workspace& space() const { return in().workspace(); }

  // Parses whole pages of rows from the cursor on, on threads, as far as it can tell where they start. False
  // if it has guessed wrong or met an error, so that another try would be wasted too.
  bool share_pages(std::uint32_t width, Vector<RowPage>& pages);

  ExpressionParser& expressions_;
  DeclarationParser& declarations_;
  ParsedFile& parsed_;
  std::span<Workspace* const> helpers_;
};

}  // namespace wcl::core
