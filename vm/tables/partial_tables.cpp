#include "vm/tables/partial_tables.h"

#include <vector>

#include "vm/store/reporter.h"
#include "vm/store/store.h"
#include "vm/structure/fragments.h"

namespace wcl::core {

// A rule on a column holds too for the rows of those parts that have no rule of their own on it.
bool PartialTables::check_across_parts(std::span<const Value> tables, const Gathered& parts) {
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
        const auto fault = cells_.violation(part.cell(row, column), *field_of(*ruling, column),
                                            static_cast<Scope*>(ruling->as_table().scope));
        if (fault) reporter_.report_row(part, row, *fault, {parts[i].scope, kNone, 0, loc_of(parts[i])});
        holds &= !fault;
      }
    }
  }
  return holds;
}

Value PartialTables::with_sensitive_columns(Value rows, std::span<const Value> parts) {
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

Step<Value> PartialTables::joined_table(Block& host, const Name* name) {
  const std::pair<const Block*, const Name*> key(&host, name);
  if (const auto known = joined_.find(key); known != joined_.end()) return known->second;
  const Gathered parts(members_);
  Search search{name, MadeNames::kAttribute};
  Progress progress = fragments_.walk_all(host.scope, search);
  std::vector<Value> tables;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const Step<Value> part = slots_.read(*parts[i].scope, parts[i].item);
    progress |= part;
    if (part.is_ready()) tables.push_back(*part);
  }
  if (progress != Progress::Ready) return progress;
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
    reporter_.report({Code::E032,
                      loc_of(parts[i]),
                      fmt::format("this part of the table `{}` has other columns than the first", name->text),
                      {{"the first is", loc_of(parts[0])}}},
                     parts[i].scope);
    progress = Progress::Failed;
  }
  Value all = kFailed;
  if (progress == Progress::Ready &&
      std::ranges::all_of(tables, [](Value table) { return table.is(Tag::Table); })) {
    if (check_across_parts(tables, parts)) all = tables_.concatenate(tables);
  } else if (progress == Progress::Ready) {
    all = make_list(heap_, {});
    for (const Value table : tables) all = join_lists(heap_, all, table);
    all = with_sensitive_columns(all, tables);
  }
  return joined_[key] = Store::publish(all, heap_);
}

}  // namespace wcl::core
