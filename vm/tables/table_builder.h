// Makes tables from literals, CSV files and lists of maps. It fills in defaults, converts text, and checks
// each cell against its column. A faulty cell is reported with its row, and fails the table.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "frontend/sema/image.h"
#include "runtime/fault/fault.h"
#include "vm/store/step.h"
#include "vm/store/view.h"

namespace wcl::core {

class DecoratorArguments;
class Reporter;
class Store;

class TableDraft;

// Checks a value against a field. The checks supply it.
class CellChecker {
 public:
  // What is wrong with the value, if anything. The arguments of the field's rules are read in `scope`. Within
  // a frame they must have been read before, and what takes the whole document, such as `@ref`, is left out.
  virtual std::optional<Fault> violation(Value value, const Field& field, Scope* scope) = 0;

 protected:
  ~CellChecker() = default;
};

class TableBuilder {
 public:
  TableBuilder(const Image& image, Heap& heap, Store& store, Reporter& reporter,
               DecoratorArguments& arguments, CellChecker& cells)
      : image_(image),
        heap_(heap),
        store_(store),
        reporter_(reporter),
        arguments_(arguments),
        cells_(cells) {}

  // `cells` lists the literal's computed cells. With `like`, the rows are for that table.
  Step<Value> table_from_literal(const TableLiteral& literal, Value cells, const Table* like,
                                 const View& view);
  // `rows` is a table or a list of maps. With no schema it stays as it is.
  Step<Value> table_from_rows(const Schema* schema, Scope* scope, Value rows, const View& view);
  // The rows, followed by those of the literal.
  Step<Value> inject_rows(Value rows, const TableLiteral& literal, Value cells, const View& view);
  // The tables have the same columns.
  Value concatenate(std::span<const Value> tables);

 private:
  Progress read_arguments(const Schema& schema, Scope* scope);
  void convert_column(TableDraft& draft, std::uint32_t column, const Table& table, std::uint32_t from,
                      const View& view);
  Step<Value> conform(TableDraft& draft, const View& view);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Reporter& reporter_;
  DecoratorArguments& arguments_;
  CellChecker& cells_;
};

}  // namespace wcl::core
