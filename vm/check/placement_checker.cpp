#include "vm/check/placement_checker.h"

#include <algorithm>
#include <vector>

#include "vm/check/field_checker.h"
#include "vm/lookup/attributes.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/reporter.h"
#include "vm/store/store.h"
#include "vm/structure/search.h"

namespace wcl::core {
namespace {

bool holds(std::span<const std::string_view> names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

bool rules_placement(const Schema& schema) {
  return schema.rules_children || find_decorator(schema.decorators, DecoratorKind::Parent) ||
         std::ranges::any_of(schema.variants, rules_placement);
}

}  // namespace

bool PlacementChecker::has_rules(const Image& image) {
  return std::ranges::any_of(image.schemas, [](const Schema* schema) { return rules_placement(*schema); });
}

// A block's kind, `table` or `table:SCHEMA`. Empty for a table that failed.
std::string PlacementChecker::placement_kind(Block& block, const Member& member) {
  if (member.is_block()) return std::string(member.name->text);
  const Value table = attributes_.value_of(block, member).settled();
  if (!table.is_ready()) return "";
  const Schema* columns = table.is(Tag::Table) ? table.as_table().schema : nullptr;
  return columns && columns->name ? fmt::format("table:{}", columns->name->text) : "table";
}

void PlacementChecker::check_child_counts(Block& block, const Decorator& rule, std::size_t first) {
  const std::vector<std::string_view> kinds = arguments_.names_in(rule, &store_.root_scope());
  if (kinds.empty()) return;
  const auto bound = [&](std::string_view parameter, std::int64_t otherwise) {
    const Value given = rule.find(parameter)
                            ? arguments_.value(*rule.find(parameter), &store_.root_scope()).settled()
                            : Value();
    return given.is(Tag::Int) ? given.as_int() : otherwise;
  };
  std::int64_t count = 0;
  heap_.tick(members_.size() - first);
  for (std::size_t i = first; i < members_.size(); ++i) {
    const Member member = origin_of(members_[i]);
    count += member.is_block() ? member.name->text == kinds[0]
                               : member.kind == ItemKind::Table && placement_kind(block, member) == kinds[0];
  }
  const auto refuse = [&](Code code, std::string message) {
    reporter_.report({code, block.scope.body->loc, std::move(message), {{"the rule is", rule.loc}}},
                     block.scope.up, kinds[0]);
  };
  const std::string title = block.scope.up ? fmt::format("`{}`", title_of(block.scope)) : "the document";
  if (count < bound("min", 0))
    refuse(Code::E097,
           fmt::format("{} needs at least {} `{}`, but has {}", title, bound("min", 0), kinds[0], count));
  if (count > bound("max", count))
    refuse(Code::E098,
           fmt::format("{} may have at most {} `{}`, but has {}", title, bound("max", 0), kinds[0], count));
  std::int64_t depth = 0;
  for (const Block* around = &block; around->scope.up && around->scope.body->name->text == kinds[0];
       around = &host_of(around->scope.up))
    ++depth;
  if (depth > 0 && depth - 1 == bound("max_depth", -1))
    refuse(Code::E099, fmt::format("`{}` nests more than {} deep", kinds[0], depth - 1));
}

void PlacementChecker::check_placement(Block& block, const Schema* schema, std::size_t first) {
  const auto schema_called = [&](std::string_view name) {
    return image_.declared(image_.names.find(name)).schema;
  };
  const std::string_view own_kind = block.scope.up ? block.scope.body->name->text : "_root";
  if (!block.scope.up) schema = schema_called(own_kind);
  if (schema && !schema->rules_children && block.scope.up) schema = schema_of(block);
  std::vector<std::string_view> allowed;
  for (const Decorator& decorator : schema ? schema->decorators : Decorators()) {
    if (decorator.kind != DecoratorKind::Child && decorator.kind != DecoratorKind::Children) continue;
    std::ranges::copy(arguments_.names_in(decorator, &store_.root_scope()), std::back_inserter(allowed));
    if (decorator.kind == DecoratorKind::Child) check_child_counts(block, decorator, first);
  }
  for (std::size_t i = first; i < members_.size(); ++i) {
    const Member member = origin_of(members_[i]);
    if (member.kind == ItemKind::Attribute) continue;
    const std::string kind = placement_kind(block, member);
    if (kind.empty()) continue;
    heap_.tick(1 + allowed.size());
    const Schema* own =
        member.is_block() ? schema_of(whole_of(block_of(member.slot()))) : schema_called(kind);
    const bool fills_a_field = schema && schema->find(member.name->text);
    if (schema && schema->rules_children && !holds(allowed, kind) && !fills_a_field)
      reporter_.report({Code::E095,
                        loc_of(member),
                        fmt::format("`{}` cannot hold `{}`", own_kind, kind),
                        {{"it may hold " + listed(allowed)}}},
                       member.scope);
    const Decorator* parent = own ? find_decorator(own->decorators, DecoratorKind::Parent) : nullptr;
    if (const auto parents = parent ? arguments_.names_in(*parent, &store_.root_scope()) : allowed;
        parent && !holds(parents, own_kind))
      reporter_.report({Code::E096,
                        loc_of(member),
                        fmt::format("`{}` cannot stand in `{}`", kind, own_kind),
                        {{"it may stand in " + listed(parents)}}},
                       member.scope);
  }
}

}  // namespace wcl::core
