#include "vm/tables/table_builder.h"

#include <array>
#include <vector>

#include "ir/compute.h"
#include "runtime/fault/counted.h"
#include "runtime/fault/suggest.h"
#include "runtime/formats/csv_cells.h"
#include "runtime/formats/display.h"
#include "runtime/memory/hash_map.h"
#include "runtime/platform/parallel.h"
#include "runtime/value/columns.h"
#include "stdlib/functions.h"
#include "vm/lookup/sensitive.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/reporter.h"
#include "vm/store/store.h"
#include "vm/tables/table_draft.h"

namespace wcl::core {
namespace {

bool is_alike(Heap& heap, std::string_view one, std::string_view other) {
  return functions::lower(heap, one) == functions::lower(heap, other);
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t")));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

bool keeps_text(const Type& type) { return type.kind == Type::Kind::String || type.kind == Type::Kind::Any; }

// Tag::Int, Tag::Float or Tag::Bool for a type that `CellConverter` reads.
std::optional<Tag> converted_tag(const Type& type) {
  switch (type.kind) {
    case Type::Kind::Bool: return Tag::Bool;
    case Type::Kind::Int: return Tag::Int;
    case Type::Kind::Float: return Tag::Float;
    default: return std::nullopt;
  }
}

bool holds_one_tag(const ColumnView& column, Tag tag) {
  for (std::uint32_t page = 0; page < column.page_count(); ++page) {
    if (!std::ranges::all_of(column.values(page), [tag](Value cell) { return cell.is(tag); })) return false;
  }
  return true;
}

// Whether the column's kind, or the tags of its cells, show that each has the type.
bool holds_only(const Table& table, std::uint32_t column, const Type& type) {
  switch (table.columns[column].kind) {
    case ColumnKind::Values:
      return table.rows > 0 && plainly_matches(table.cell(0, column), type) &&
             holds_one_tag(ColumnView(table, column), table.cell(0, column).tag());
    case ColumnKind::Int: return plainly_matches(Value::integer(0), type);
    case ColumnKind::Float: return plainly_matches(Value::floating(0), type);
    case ColumnKind::Bool: return plainly_matches(Value::boolean(false), type);
    default: return keeps_text(type);
  }
}

}  // namespace

Progress TableBuilder::read_arguments(const Schema& schema, Scope* scope) {
  Progress progress = Progress::Ready;
  for (const Field& field : schema.fields) {
    if (field.default_value) progress |= arguments_.default_value(field, scope);
    for (const Rule& rule : field.rules) {
      progress |= arguments_.value(*rule.bound, scope);
      if (rule.message) progress |= arguments_.value(*rule.message, scope);
    }
  }
  return progress;
}

// The schema's fields are the first columns.
Step<Value> TableBuilder::conform(TableDraft& draft, const View& view) {
  const Table& table = draft.table();
  auto* scope = static_cast<Scope*>(table.scope);
  for (std::uint32_t column = 0; table.schema && column < table.schema->fields.size(); ++column) {
    const Field& field = table.schema->fields[column];
    const bool has_rules = !field.rules.empty() || field.symbols;
    draft.column(column).is_sensitive = field.is_sensitive;
    if (!has_rules && holds_only(table, column, field.type)) continue;
    heap_.tick(table.rows);
    for (std::uint32_t row = 0; row < table.rows; ++row) {
      Value cell = table.cell(row, column);
      if (!has_rules && plainly_matches(cell, field.type)) [[likely]]
        continue;
      std::optional<Fault> fault;
      if (cell.is(Tag::Empty) && (field.default_value || field.is_optional))
        draft.set(row, column,
                  cell = field.default_value ? *arguments_.value(*field.default_value, scope) : Value());
      if (cell.is(Tag::Empty))
        fault = {Code::E070, fmt::format("the cell of `{}` is empty", field.name->text),
                 "mark the column `@optional`, or give it a `@default`"};
      if (!fault && cell.is_ready()) fault = cells_.violation(cell, field, scope);
      if (fault) reporter_.report_row(table, row, *fault, view);
      draft.is_faulty |= fault || !cell.is_ready();
      if (!fault && field.symbols && cell.is(Tag::Symbol))
        draft.set(row, column, Value::symbol(field.symbols->find(cell.as_symbol().text)));
      if (!fault && cell.is_ready() && cell.depth() > 0 && !image_.sensitive_names.empty() &&
          mentions_ref(field.type))
        draft.set(row, column, with_secrets(cell, field.type, image_, heap_));
    }
  }
  return draft.finish();
}

Step<Value> TableBuilder::table_from_literal(const TableLiteral& literal, Value cells, const Table* like,
                                             const View& view) {
  Table start = literal.table;
  start.shape = like ? like->shape : start.shape;
  if (!start.shape) return kFailed;
  start.schema = like ? like->schema : literal.schema;
  start.scope = like ? like->scope : literal.columns ? view.scope : &store_.root_scope();
  if (const Progress progress =
          start.schema ? read_arguments(*start.schema, static_cast<Scope*>(start.scope)) : Progress::Ready;
      progress != Progress::Ready)
    return progress;
  if (start.rows > 0 && literal.width != start.shape->size) {
    reporter_.report_row(
        start, 0,
        {Code::E001, fmt::format("this row has {}, but the table has {}", counted(literal.width, "cell"),
                                 counted(start.shape->size, "column"))},
        view);
    return kFailed;
  }
  TableDraft draft(heap_, start, start.shape->size);
  for (std::uint32_t column = 0; column < start.shape->size && start.rows > 0; ++column)
    draft.column(column) = literal.table.columns[column];
  draft.holds_cells_of(literal.value);
  for (std::uint32_t i = 0; i < cells.size(); ++i)
    draft.set(literal.computed[i].row, literal.computed[i].column, cells.items()[i]);
  for (std::uint32_t column = start.schema ? static_cast<std::uint32_t>(start.schema->fields.size()) : 0;
       column < start.shape->size; ++column) {
    for (std::uint32_t row = 0; row < start.rows; ++row) {
      if (draft.table().cell(row, column).is(Tag::Empty)) draft.set(row, column, Value());
    }
  }
  return conform(draft, view);
}

// Converts the text of the column `from` of a CSV file to the field's type.
void TableBuilder::convert_column(TableDraft& draft, std::uint32_t column, const Table& table,
                                  std::uint32_t from, const View& view) {
  const Field& field = draft.table().schema->fields[column];
  if (const std::optional<Tag> tag = converted_tag(field.type)) {
    if (const std::optional<Column> plain =
            convert_whole_column(heap_, table, from, *tag, worker_count(image_.options.jobs))) {
      draft.column(column) = *plain;
      return;
    }
  }
  CellConverter converter(table, from);
  const std::span<const Type> types =
      field.type.kind == Type::Kind::Union ? field.type.arguments : std::span(&field.type, 1);
  Value* cells = draft.own(column);
  heap_.tick(table.rows);
  for (std::uint32_t row = 0; row < table.rows; ++row) {
    const std::string_view text = cells[row].text();
    std::string_view problem;
    Value cell = kFailed;
    for (const Type& type : types) {
      if (const std::optional<Tag> tag = converted_tag(type)) {
        cell = converter.convert(text, *tag, problem);
      } else if (const std::string_view word = trimmed(text); word.empty() && !keeps_text(type)) {
        cell = type.kind == Type::Kind::Null ? Value() : kAbsent;
      } else if (type.kind == Type::Kind::Identifier || type.kind == Type::Kind::Ref) {
        cell = Value::identifier(word);
      } else if (type.kind == Type::Kind::Symbol) {
        cell = Value::symbol(store_.intern(word.substr(word[0] == ':' ? 1 : 0)));
      }
      if (cell.is_ready()) break;
    }
    if (cell.tag() >= Tag::Empty && std::ranges::any_of(types, keeps_text)) cell = cells[row];
    if (cell.is(Tag::Empty) && std::ranges::count(types, Type::Kind::Null, &Type::kind) != 0) cell = Value();
    if (!cell.is_ready()) {
      reporter_.report_row(
          table, row,
          {Code::E071,
           fmt::format("`{}` must be of type {}, but is {}", field.name->text, spell(field.type),
                       image_.has(field.name, Trait::Sensitive) ? "not" : quote(cells[row])),
           std::string(problem)},
          view);
    }
    cells[row] = cell;
  }
}

Step<Value> TableBuilder::table_from_rows(const Schema* schema, Scope* scope, Value rows, const View& view) {
  if (!rows.is(Tag::Table) && (!rows.is(Tag::List) || !std::ranges::all_of(rows.items(), &Value::is_map)))
    fail(Code::E071, "a table's rows must be a list of maps, not {}",
         rows.is(Tag::List) ? "of other values" : with_article(rows));
  if (!schema) return rows;
  if (const Progress progress = read_arguments(*schema, scope); progress != Progress::Ready) return progress;
  const Table* given = rows.is(Tag::Table) ? &rows.as_table() : nullptr;
  const bool is_text = given && given->separator != 0;
  Table start = given ? *given : Table{.rows = rows.size()};
  start.schema = schema;
  start.scope = scope;

  // Where each key of the rows goes.
  std::vector<std::string_view> keys(schema->shape->keys, schema->shape->keys + schema->shape->size);
  HashMap<std::string_view, std::uint32_t, TextHash> places(&heap_.budget());
  std::vector<bool> is_given(keys.size());
  bool is_faulty = false;
  for (std::uint32_t row = 0; row < (given ? 1 : rows.size()); ++row) {
    const Fields fields(given ? Value(Tag::Row, given, 0) : rows.items()[row]);
    heap_.tick(1 + fields.size());
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      const std::string_view key = fields.key(i);
      if (places.contains(key)) continue;
      heap_.tick(keys.size());
      std::size_t place = schema->shape->find(key);
      if (place == kNone && is_text)
        place = static_cast<std::size_t>(
            std::ranges::find_if(keys, [&](std::string_view known) { return is_alike(heap_, known, key); }) -
            keys.begin());
      std::optional<Fault> fault;
      if (place >= schema->fields.size()) {
        place = keys.size();
        keys.push_back(key);
        Suggestion suggestion(key);
        for (const Field& field : schema->fields) suggestion.consider(field.name->text);
        if (!schema->is_open)
          fault = {
              Code::E072, fmt::format("the table's schema has no field for the column `{}`", key),
              is_text && !suggestion.best().empty()
                  ? suggestion.note() + " `columns = [...]` in `import_table` renames a file's columns"
                  : suggestion.note_or("add the field, or mark the schema `@open` to keep such columns")};
      } else if (is_given[place]) {
        fault = {Code::E018, fmt::format("two columns are named `{}`, but for their case", keys[place])};
      } else {
        is_given[place] = true;
      }
      if (fault) reporter_.report_row(start, given ? kNone : row, *fault, view);
      is_faulty |= fault.has_value();
      places[key] = static_cast<std::uint32_t>(place);
    }
  }
  for (std::size_t i = 0; i < is_given.size(); ++i) {
    const Field& field = schema->fields[i];
    if (is_given[i] || field.is_optional || field.default_value || (start.rows == 0 && !is_text)) continue;
    reporter_.report_row(start, kNone,
                         {Code::E070, fmt::format("the column `{}` is missing", field.name->text),
                          "mark the field `@optional`, or give it a `@default`"},
                         view);
    is_faulty = true;
  }
  if (is_faulty) return kFailed;

  start.shape = keys.size() == schema->fields.size() ? schema->shape : make_shape(heap_, heap_.copy(keys));
  TableDraft draft(heap_, start, start.shape->size);
  draft.holds_cells_of(rows);
  for (std::uint32_t i = 0; given && i < given->shape->size; ++i) {
    const std::uint32_t place = places[given->shape->keys[i]];
    draft.column(place) = given->columns[i];
    if (given->columns[i].is_text() && place < schema->fields.size() &&
        !keeps_text(schema->fields[place].type))
      convert_column(draft, place, *given, i, view);
  }
  for (std::uint32_t column = 0; column < keys.size(); ++column) {
    if (given && (column >= is_given.size() || is_given[column])) continue;
    Value* cells = draft.own(column);
    for (std::uint32_t row = 0; row < start.rows && !given; ++row) {
      cells[row] = Fields(rows.items()[row]).find(keys[column]);
      if (cells[row].is(Tag::Empty) && column >= is_given.size()) cells[row] = Value();
    }
  }
  return conform(draft, view);
}

Value TableBuilder::concatenate(std::span<const Value> tables) {
  Table start = tables[0].as_table();
  std::uint64_t rows = 0;
  for (const Value table : tables) rows += table.size();
  heap_.budget().require(rows, sizeof(Value) * std::max(start.shape->size, 1U));
  start.rows = static_cast<std::uint32_t>(rows);
  start.offset_pages = nullptr;
  start.separator = 0;
  TableDraft draft(heap_, start, start.shape->size);
  for (std::uint32_t column = 0; column < start.shape->size; ++column) {
    Value* cell = draft.own(column);
    for (const Value table : tables) {
      const std::uint32_t from = table.as_table().shape->find(start.shape->keys[column]);
      draft.column(column).is_sensitive |= table.as_table().columns[from].is_sensitive;
      draft.holds_cells_of(table);
      for (std::uint32_t row = 0; row < table.size(); ++row) *cell++ = table.as_table().cell(row, from);
    }
  }
  return draft.finish();
}

Step<Value> TableBuilder::inject_rows(Value rows, const TableLiteral& literal, Value cells,
                                      const View& view) {
  if (!rows.is(Tag::Table) && rows.size() == 0) fail(Code::E001, "this table has no columns for the rows");
  Shape shape = rows.is(Tag::Table) ? Shape() : Fields(rows.items()[0]).shape();
  if (!rows.is(Tag::Table)) shape = *make_shape(heap_, {shape.keys, Fields(rows.items()[0]).size()});
  const Table like = rows.is(Tag::Table) ? rows.as_table() : Table{.shape = heap_.make(shape)};
  const Step<Value> added = table_from_literal(literal, cells, &like, view);
  if (!added.is_ready()) return added;
  return rows.is(Tag::Table) ? concatenate(std::array{rows, *added}) : join_lists(heap_, rows, *added);
}

}  // namespace wcl::core
