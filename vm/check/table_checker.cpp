#include "vm/check/table_checker.h"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "runtime/fault/joined.h"
#include "runtime/formats/display.h"
#include "runtime/memory/hash_map.h"
#include "runtime/value/operators.h"
#include "vm/check/decorator_checker.h"
#include "vm/check/field_checker.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/reporter.h"
#include "vm/store/view.h"
#include "vm/structure/fragments.h"
#include "vm/structure/search.h"

namespace wcl::core {

void TableChecker::check_index(const Decorator& index, Scope* scope, Value table) {
  const View view{scope, kNone, 0, index.loc};
  const std::vector<std::string_view> columns = arguments_.names_in(index, scope);
  for (const std::string_view column : columns) {
    const auto has_it = [&](Value row) { return !Fields(row).find(column).is(Tag::Empty); };
    if (table.is(Tag::Table) ? table.as_table().shape->find(column) != kNone
                             : std::ranges::all_of(table.items(), has_it))
      continue;
    reporter_.report({Code::E090, index.loc, fmt::format("the table has no column `{}` to index", column)},
                     scope, column);
    return;
  }
  const Value is_unique =
      index.find("unique") ? arguments_.value(*index.find("unique"), scope).settled() : Value();
  if (!is_unique.is(Tag::Bool) || !is_unique.as_bool() || columns.empty()) return;
  HashMap<Value, std::uint32_t, ValueHash, ValueEqual> seen(table.size(), {&heap_}, {&heap_},
                                                            &heap_.budget());
  std::vector<Value> cells(columns.size());
  for (std::uint32_t row = 0; row < table.size(); ++row) {
    const Fields fields(Sequence{table}[row]);
    heap_.tick(columns.size());
    std::ranges::transform(columns, cells.begin(),
                           [&](std::string_view column) { return fields.find(column); });
    const Value key = cells.size() == 1 ? cells[0] : make_list(heap_, cells);
    const std::uint32_t earlier = seen.try_emplace(key, row).first->second;
    if (earlier == row) continue;
    const bool is_secret = std::ranges::any_of(columns, [&](std::string_view column) {
      return std::ranges::count(image_.sensitive_names, column) != 0;
    });
    reporter_.report_row(table.is(Tag::Table) ? table.as_table() : Table(), row,
                         {Code::E091,
                          fmt::format("the unique index on `{}` has {} twice", joined(columns, "`, `"),
                                      is_secret ? "a key" : quote(key, image_.sensitive_names)),
                          fmt::format("it is first in row {}", earlier + 1)},
                         view);
  }
}

void TableChecker::check_table(const Member& member, Value table) {
  const Member origin = origin_of(member);
  const auto check_indexes = [&](const Member& part) {
    for (const Decorator& decorator : item_at(*part.scope, part.item).decorators()) {
      if (decorator.kind == DecoratorKind::TableIndex) check_index(decorator, part.scope, table);
    }
  };
  const Gathered parts(members_);
  if (origin.how == Member::How::Joined) {
    Scope& host = host_of(origin.scope).scope;
    Search search{origin.name, MadeNames::kAttribute};
    expect_settled(fragments_.walk_all(host, search));
  }
  check_indexes(origin);
  for (std::size_t i = 1; i < parts.size(); ++i) check_indexes(parts[i]);
  if (!table.is(Tag::Table) || !table.as_table().schema) return;
  const Table& rows = table.as_table();
  for (std::uint32_t column = 0; column < rows.schema->fields.size(); ++column) {
    const Field& field = rows.schema->fields[column];
    if (field.decorators.empty() && !mentions_ref(field.type)) continue;
    auto* arguments = static_cast<Scope*>(rows.scope);
    if (!rows.schema->name) decorator_checker_.check_decorators(field.decorators, arguments, field.loc, {});
    for (std::uint32_t row = 0; field.deprecated && row < rows.rows; ++row) {
      if (rows.cell(row, column).is(Tag::Null)) continue;
      decorator_checker_.warn_deprecated(*field.deprecated, arguments, origin.scope,
                                         item_at(*origin.scope, origin.item).decorators(), loc_of(origin),
                                         field.name->text);
      break;
    }
    if (!mentions_ref(field.type) && std::ranges::count(field.rules, Rule::Kind::Ref, &Rule::kind) == 0)
      continue;
    for (std::uint32_t row = 0; row < rows.rows; ++row) {
      if (const auto fault = field_checker_.violation(rows.cell(row, column), field, arguments))
        reporter_.report_row(rows, row, *fault, {origin.scope, kNone, 0, loc_of(origin)});
    }
  }
}

}  // namespace wcl::core
