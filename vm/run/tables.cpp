// Tables: filling, converting and checking their columns.
#include "ir/compute.h"
#include "runtime/fault/counted.h"
#include "runtime/fault/suggest.h"
#include "runtime/formats/csv_cells.h"
#include "runtime/formats/display.h"
#include "runtime/text/text_hash.h"
#include "stdlib/functions.h"
#include "vm/run/run.h"

namespace wcl::core {

// A table whose columns are copied when a cell of theirs first changes.
class Run::TableDraft {
 public:
  TableDraft(Heap& heap, const Table& from, std::uint32_t width)
      : heap_(heap), table_(*heap.make(from)), columns_(heap.array<Column>(width), width), own_(width) {
    std::ranges::fill(columns_, Column());
    table_.columns = columns_.data();
  }

  Table& table() { return table_; }
  Column& column(std::uint32_t number) { return columns_[number]; }
  Contents& contents() { return contents_; }
  bool is_faulty = false;

  // A column that is not there yet starts out empty.
  void set(std::uint32_t row, std::uint32_t column, Value cell) {
    own(column)[row] = cell;
    contents_.add(cell);
  }
  Value* own(std::uint32_t column) {
    if (own_[column]) return own_[column];
    const bool is_there = columns_[column].value_pages || columns_[column].kind != ColumnKind::Values;
    heap_.tick(table_.rows);
    auto* cells = heap_.array<Value>(table_.rows);
    for (std::uint32_t row = 0; row < table_.rows; ++row)
      cells[row] = is_there ? table_.cell(row, column) : kAbsent;
    columns_[column] = {.value_pages = paginate(heap_, cells, table_.rows),
                        .is_sensitive = columns_[column].is_sensitive};
    return own_[column] = cells;
  }
  void holds_cells_of(Value table) {
    contents_.add(
        Value(Tag::List, nullptr, 0, std::max(table.depth(), 2U) - 2, table.flags() & Value::kInherited));
  }
  Value finish() { return is_faulty ? kFailed : wrap_table(&table_, contents_); }

 private:
  Heap& heap_;
  Table& table_;
  std::span<Column> columns_;
  std::vector<Value*> own_;
  Contents contents_;
};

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

// Whether the column's kind alone shows that each cell has the type.
bool holds_only(const Column& column, const Type& type) {
  switch (column.kind) {
    case ColumnKind::Values: return false;
    case ColumnKind::Int: return plainly_matches(Value::integer(0), type);
    case ColumnKind::Float: return plainly_matches(Value::floating(0), type);
    case ColumnKind::Bool: return plainly_matches(Value::boolean(false), type);
    default: return keeps_text(type);
  }
}

}  // namespace

void Run::report_row(const Table& table, std::uint32_t row, const Fault& fault, const View& view) {
  if (reports_.is_crowded() && reports_.has_errors()) return;
  Report made{fault.code, view.loc, fault.message, {{fault.note}}};
  if (!table.offset_pages || row == kNone) {
    if (row != kNone) made.message += fmt::format(", in row {}", row + 1);
    made.data_file = table.separator != 0 ? table.file : nullptr;
  } else if (table.separator == 0) {
    made.place = table.file->loc(table.offset_of(row));
  } else {
    made.data_file = table.file;
    made.data_offset = table.offset_of(row);
  }
  const std::string subject = made.message;
  report(std::move(made), view.scope, subject);
}

Progress Run::read_arguments(const Schema& schema, Scope* scope) {
  Progress progress = Progress::Ready;
  for (const Field& field : schema.fields) {
    if (field.default_value) progress |= progress_of(default_value(field, scope));
    for (const Rule& rule : field.rules) {
      progress |= progress_of(argument(*rule.bound, scope));
      if (rule.message) progress |= progress_of(argument(*rule.message, scope));
    }
  }
  return progress;
}

// The schema's fields are the first columns.
Value Run::conform(TableDraft& draft, const View& view) {
  const Table& table = draft.table();
  auto* scope = static_cast<Scope*>(table.scope);
  for (std::uint32_t column = 0; table.schema && column < table.schema->fields.size(); ++column) {
    const Field& field = table.schema->fields[column];
    const bool has_rules = !field.rules.empty() || field.symbols;
    draft.column(column).is_sensitive = field.is_sensitive;
    if (!has_rules && holds_only(draft.column(column), field.type)) continue;
    heap_.tick(table.rows);
    for (std::uint32_t row = 0; row < table.rows; ++row) {
      Value cell = table.cell(row, column);
      if (!has_rules && plainly_matches(cell, field.type)) [[likely]]
        continue;
      std::optional<Fault> fault;
      if (cell.is(Tag::Empty) && (field.default_value || field.is_optional))
        draft.set(row, column, cell = field.default_value ? argument(*field.default_value, scope) : Value());
      if (cell.is(Tag::Empty))
        fault = {Code::E070, fmt::format("the cell of `{}` is empty", field.name->text),
                 "mark the column `@optional`, or give it a `@default`"};
      if (!fault && cell.is_ready()) fault = violation(cell, field, scope);
      if (fault) report_row(table, row, *fault, view);
      draft.is_faulty |= fault || !cell.is_ready();
      if (!fault && field.symbols && cell.is(Tag::Symbol))
        draft.set(row, column, Value::symbol(field.symbols->find(cell.as_symbol().text)));
      if (!fault && cell.is_ready() && cell.depth() > 0 && !image_.sensitive_names.empty() &&
          mentions_ref(field.type))
        draft.set(row, column, with_secrets(cell, field.type));
    }
  }
  return draft.finish();
}

// With `like`, the rows are for that table.
Value Run::table_from_literal(const TableLiteral& literal, Value cells, const Table* like, const View& view) {
  Table start = literal.table;
  start.shape = like ? like->shape : start.shape;
  if (!start.shape) return kFailed;
  start.schema = like ? like->schema : literal.schema;
  start.scope = like ? like->scope : literal.columns ? view.scope : &root_->scope;
  if (const Progress progress =
          start.schema ? read_arguments(*start.schema, static_cast<Scope*>(start.scope)) : Progress::Ready;
      progress != Progress::Ready)
    return unready(progress);
  if (start.rows > 0 && literal.width != start.shape->size) {
    report_row(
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
void Run::convert_column(TableDraft& draft, std::uint32_t column, const Table& table, std::uint32_t from,
                         const View& view) {
  const Field& field = draft.table().schema->fields[column];
  if (const std::optional<Tag> tag = converted_tag(field.type)) {
    if (const std::optional<Column> plain = convert_whole_column(heap_, table, from, *tag, jobs())) {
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
        cell = Value::symbol(intern(word.substr(word[0] == ':' ? 1 : 0)));
      }
      if (cell.is_ready()) break;
    }
    if (cell.tag() >= Tag::Empty && std::ranges::any_of(types, keeps_text)) cell = cells[row];
    if (cell.is(Tag::Empty) && std::ranges::count(types, Type::Kind::Null, &Type::kind) != 0) cell = Value();
    if (!cell.is_ready()) {
      report_row(table, row,
                 {Code::E071,
                  fmt::format("`{}` must be of type {}, but is {}", field.name->text, spell(field.type),
                              image_.has(field.name, Trait::Sensitive) ? "not" : quote(cells[row])),
                  std::string(problem)},
                 view);
    }
    cells[row] = cell;
  }
}

Value Run::table_from_rows(const Schema* schema, Scope* scope, Value rows, const View& view) {
  if (!rows.is(Tag::Table) && (!rows.is(Tag::List) || !std::ranges::all_of(rows.items(), &Value::is_map)))
    fail(Code::E071, "a table's rows must be a list of maps, not {}",
         rows.is(Tag::List) ? "of other values" : with_article(rows));
  if (!schema) return rows;
  if (const Progress progress = read_arguments(*schema, scope); progress != Progress::Ready)
    return unready(progress);
  const Table* given = rows.is(Tag::Table) ? &rows.as_table() : nullptr;
  const bool is_text = given && given->separator != 0;
  Table start = given ? *given : Table{.rows = rows.size()};
  start.schema = schema;
  start.scope = scope;

  // Where each key of the rows goes.
  std::vector<std::string_view> keys(schema->shape->keys, schema->shape->keys + schema->shape->size);
  HashMap<std::string_view, std::uint32_t, TextHash> places(&budget_);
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
          fault = {Code::E072, fmt::format("the table's schema has no field for the column `{}`", key),
                   suggestion.note()};
      } else if (is_given[place]) {
        fault = {Code::E018, fmt::format("two columns are named `{}`, but for their case", keys[place])};
      } else {
        is_given[place] = true;
      }
      if (fault) report_row(start, given ? kNone : row, *fault, view);
      is_faulty |= fault.has_value();
      places[key] = static_cast<std::uint32_t>(place);
    }
  }
  for (std::size_t i = 0; i < is_given.size(); ++i) {
    const Field& field = schema->fields[i];
    if (is_given[i] || field.is_optional || field.default_value || (start.rows == 0 && !is_text)) continue;
    report_row(start, kNone,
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

// The tables have the same columns.
Value Run::concatenate(std::span<const Value> tables) {
  Table start = tables[0].as_table();
  std::uint64_t rows = 0;
  for (const Value table : tables) rows += table.size();
  budget_.require(rows, sizeof(Value) * std::max(start.shape->size, 1U));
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

// A rule on a column holds too for the rows of those parts that have no rule of their own on it.
bool Run::check_across_parts(std::span<const Value> tables, const Gathered& parts) {
  bool holds = true;
  const auto field_of = [](Value table, std::uint32_t column) -> const Field* {
    const Schema* schema = table.as_table().schema;
    return schema && column < schema->fields.size() && !schema->fields[column].rules.empty()
               ? &schema->fields[column]
               : nullptr;
  };
  for (std::uint32_t column = 0; column < tables[0].as_table().shape->size; ++column) {
    const auto ruling = std::ranges::find_if(tables, [&](Value table) { return field_of(table, column); });
    for (std::size_t i = 0; ruling != tables.end() && i < tables.size(); ++i) {
      const Table& part = tables[i].as_table();
      for (std::uint32_t row = 0; !field_of(tables[i], column) && row < part.rows; ++row) {
        const auto fault = violation(part.cell(row, column), *field_of(*ruling, column),
                                     static_cast<Scope*>(ruling->as_table().scope));
        if (fault) report_row(part, row, *fault, {parts[i].scope, kNone, 0, loc_of(parts[i])});
        holds &= !fault;
      }
    }
  }
  return holds;
}

// Marks in each of the rows, which are maps, the columns that any of the parts marks.
Value Run::with_sensitive_columns(Value rows, std::span<const Value> parts) {
  std::vector<std::string_view> marked;
  for (const Value part : parts) {
    for (std::uint32_t i = 0; part.is(Tag::Table) && i < part.as_table().shape->size; ++i) {
      if (part.as_table().columns[i].is_sensitive) marked.push_back(part.as_table().shape->keys[i]);
    }
  }
  if (marked.empty()) return rows;
  const std::span<Value> maps(heap_.array<Value>(rows.size()), rows.size());
  for (std::uint32_t row = 0; row < rows.size(); ++row) {
    const Fields fields(Sequence{rows}[row]);
    std::vector<Value> cells;
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      const bool is_marked = std::ranges::count(marked, fields.key(i)) != 0;
      cells.push_back(is_marked ? fields.value(i).with(Value::kSensitive) : fields.value(i));
    }
    heap_.tick(cells.size());
    maps[row] = make_map(heap_, &fields.shape(), cells);
  }
  return wrap_list(maps);
}

Value Run::joined_table(Block& host, const Name* name) {
  const Key key{&host, name, kJoinedTable};
  if (const auto known = memos_.find(key); known != memos_.end()) return known->second;
  const Gathered parts(*this);
  Search search{name, MadeNames::kAttribute};
  Progress progress = is_open(host.scope) ? gather_fragments(*fragment_of(host).merged, search)
                                          : walk(host.scope, search, Member::How::Written);
  std::vector<Value> tables;
  for (std::size_t i = 0; i < parts.size(); ++i)
    progress |= progress_of(tables.emplace_back(read(*parts[i].scope, parts[i].item)));
  if (progress != Progress::Ready) return unready(progress);
  const auto columns_of = [](Value rows) {
    std::vector<std::string> columns;
    if (!rows.is(Tag::Table) && rows.size() == 0) return columns;
    const Fields fields(rows.is(Tag::Table) ? Value(Tag::Row, &rows.as_table(), 0) : rows.items()[0]);
    for (std::uint32_t i = 0; i < fields.size(); ++i) columns.emplace_back(fields.key(i));
    return columns;
  };
  const auto have_other_types = [](Value one, Value other) {
    const auto spelling = [](const Field& field) { return spell(field.type); };
    return one.is(Tag::Table) && other.is(Tag::Table) && one.as_table().schema && other.as_table().schema &&
           !std::ranges::equal(one.as_table().schema->fields, other.as_table().schema->fields, {}, spelling,
                               spelling);
  };
  for (std::size_t i = 1; i < tables.size(); ++i) {
    const bool says_nothing = (tables[i].is(Tag::List) && tables[i].size() == 0) ||
                              (tables[0].is(Tag::List) && tables[0].size() == 0);
    if (says_nothing ||
        (columns_of(tables[i]) == columns_of(tables[0]) && !have_other_types(tables[0], tables[i])))
      continue;
    report({Code::E032,
            loc_of(parts[i]),
            fmt::format("this part of the table `{}` has other columns than the first", name->text),
            {{"the first is", loc_of(parts[0])}}},
           parts[i].scope);
    progress = Progress::Failed;
  }
  Value all = kFailed;
  if (progress == Progress::Ready &&
      std::ranges::all_of(tables, [](Value table) { return table.is(Tag::Table); })) {
    if (check_across_parts(tables, parts)) all = concatenate(tables);
  } else if (progress == Progress::Ready) {
    all = make_list(heap_, {});
    for (const Value table : tables) all = join_lists(heap_, all, table);
    all = with_sensitive_columns(all, tables);
  }
  heap_.pin();
  return memos_[key] = all;
}

// The table as the row directives before `item` leave it.
Value Run::rows_before(Scope& scope, std::uint32_t item) {
  if (scope.body->role != Role::Update || scope.slots()[1].is(Tag::Null))
    throw Fault{Code::E050, "a row directive needs a table", "put it inside `update table#name { }`"};
  while (item-- > 0) {
    if (item_at(scope, item).kind != ItemKind::Rows) continue;
    const Value is_live = in_effect(scope, item);
    if (!is_live.is_ready()) return is_live;
    if (is_live.as_bool()) return read(scope, item);
  }
  return value_of(block_of(scope.slots()[0]), *scope.slots()[1].pointer<Member>());
}

Value Run::inject_rows(Value rows, const TableLiteral& literal, Value cells, const View& view) {
  if (!rows.is(Tag::Table) && rows.size() == 0) fail(Code::E001, "this table has no columns for the rows");
  Shape shape = rows.is(Tag::Table) ? Shape() : Fields(rows.items()[0]).shape();
  if (!rows.is(Tag::Table)) shape = *make_shape(heap_, {shape.keys, Fields(rows.items()[0]).size()});
  const Table like = rows.is(Tag::Table) ? rows.as_table() : Table{.shape = heap_.make(shape)};
  const Value added = table_from_literal(literal, cells, &like, view);
  if (!added.is_ready()) return added;
  return rows.is(Tag::Table) ? concatenate(std::array{rows, added}) : join_lists(heap_, rows, added);
}

}  // namespace wcl::core
