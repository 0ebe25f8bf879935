#include "vm/check/block_checker.h"

#include <algorithm>
#include <tuple>
#include <vector>

#include "runtime/fault/suggest.h"
#include "runtime/memory/hash_map.h"
#include "runtime/value/operators.h"
#include "stdlib/patterns.h"
#include "vm/check/decorator_checker.h"
#include "vm/check/field_checker.h"
#include "vm/check/table_checker.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/reporter.h"
#include "vm/store/slots.h"
#include "vm/store/step.h"
#include "vm/store/store.h"
#include "vm/structure/search.h"
#include "vm/structure/walker.h"

namespace wcl::core {

void BlockChecker::check_variables(Scope& scope) {
  HashMap<std::tuple<const Name*, const SourceFile*, bool>, std::uint32_t> seen(&heap_.budget());
  const Layout& layout = scope.layout();
  // Shared names come first, so that a private one finds them wherever they stand.
  for (const bool takes_private : {false, true}) {
    for (std::uint32_t i = 0; i < layout.size(); ++i) {
      const Item& item = layout.items[i];
      if (!item.is_variable() || (!scope.up && item.kind == ItemKind::Let) != takes_private) continue;
      if (const Step<bool> is_live = walker_.in_effect(scope, i); !is_live.value_or(false)) continue;
      const SourceFile* file = image_.sources.file_at(loc_at(scope, i));
      const bool is_parameter = item.kind == ItemKind::Parameter;
      std::uint32_t first = seen.try_emplace({item.name, file, is_parameter}, i).first->second;
      if (!takes_private && first == i)
        first = seen.try_emplace({item.name, nullptr, is_parameter}, i).first->second;
      const bool is_partial = item.kind == ItemKind::PartialLet;
      const bool is_mixed = is_partial != (layout.items[first].kind == ItemKind::PartialLet);
      if (first == i || (is_partial && !is_mixed) || item.name->text == "_") continue;
      reporter_.report({is_mixed ? Code::E039 : Code::E031,
                        loc_at(scope, std::max(i, first)),
                        fmt::format(fmt::runtime(is_mixed ? "`{}` is both a partial and a plain `let`"
                                                          : "`{}` is defined twice"),
                                    item.name->text),
                        {{"the first is", loc_at(scope, std::min(i, first))}}},
                       &scope);
    }
  }
}

void BlockChecker::check_fragments(MergedBlock& merged, std::size_t first) {
  HashMap<const Scope*, const Scope*> plain(&heap_.budget());
  const Scope& leader = merged.fragments.empty() ? merged.self->scope : merged.fragments[0]->block().scope;
  const bool has_id = merged.self->head.id_size != 0;
  const auto arguments_of = [&](Scope& scope) {
    std::vector<Value> values;
    for (std::uint32_t i = 0; i < scope.layout().size() && item_at(scope, i).has(Item::kInline); ++i)
      values.push_back(slots_.read(scope, i).settled());
    return values;
  };
  for (Fragment* fragment : merged.fragments) {
    Scope& scope = fragment->block().scope;
    const Body& body = *scope.body;
    const Scope* twin = body.has(Body::kPartial) != leader.body->has(Body::kPartial) ? &leader : nullptr;
    if (!twin && !body.has(Body::kPartial) && merged.count > 1 && has_id)
      twin = plain.try_emplace(container_of(scope.up), &scope).first->second;
    if (twin && twin != &scope) reporter_.report_twins(*twin, scope);
    if (merged.argued && merged.argued != &scope) {
      const std::vector<Value> own = arguments_of(scope);
      const auto is_same = [&](Value one, Value other) {
        return !one.is_ready() || !other.is_ready() || equal(heap_, one, other);
      };
      if (!own.empty() && !std::ranges::equal(own, arguments_of(*merged.argued), is_same))
        reporter_.report({Code::W003,
                          body.loc,
                          "this fragment has other arguments than the first, which stand",
                          {{"the first is", merged.argued->body->loc}}},
                         scope.up);
    }
    if (std::ranges::all_of(body.decorators(), [](const Decorator& one) {
          return one.kind == DecoratorKind::Other && !one.declared;
        }))
      continue;
    decorator_checker_.check_decorators(body.decorators(), scope.up, body.loc, title_of(scope));
    for (const Decorator& decorator : body.decorators()) {
      if (decorator.kind != DecoratorKind::PartialRequires) continue;
      for (const std::string_view wanted : arguments_.names_in(decorator, scope.up)) {
        heap_.tick(members_.size() - first);
        if (std::ranges::none_of(members_.from(first),
                                 [&](const Member& member) { return member.name->text == wanted; }))
          reporter_.report({Code::W006, decorator.loc,
                            fmt::format("no fragment of `{}` sets `{}`", title_of(scope), wanted)},
                           scope.up, wanted);
      }
    }
  }
}

void BlockChecker::check_own_rules(const Member& member, Value value) {
  const Item& item = item_at(*member.scope, member.item);
  const Field field{
      .name = member.name, .loc = Loc::None, .type = {}, .decorators = {}, .rules = item.detail->rules};
  if (const auto fault = field_checker_.violation(value, field, member.scope))
    reporter_.report({fault->code, loc_of(member), fault->message, {{fault->note}}}, member.scope);
}

void BlockChecker::check_attribute(Block& block, const Member& member, Value value, const Schema* schema) {
  const Member& origin = origin_of(member);
  const Item& item = item_at(*origin.scope, origin.item);
  const std::string_view name = member.name->text;
  if (item.detail) {
    decorator_checker_.check_decorators(item.decorators(), origin.scope, loc_of(origin), name);
    if (value.is_ready() && !item.detail->rules.empty()) check_own_rules(origin, value);
  }
  if (member.kind == ItemKind::Table && value.is_ready()) table_checker_.check_table(member, value);
  if (!schema || member.kind == ItemKind::Table) return;
  if (const Field* field = field_named(*schema, member.name)) {
    if (field->is_id)
      reporter_.report(
          {Code::E031, loc_of(origin), fmt::format("`{}` is the block's ID, and cannot be set too", name)},
          origin.scope);
    if (field->deprecated)
      decorator_checker_.warn_deprecated(*field->deprecated, &store_.root_scope(), origin.scope,
                                         item.decorators(), loc_of(origin), name);
    if (!value.is_ready() || field->is_id) return;
    if (field->rules.empty() && !field->symbols && plainly_matches(value, field->type)) return;
    if (const auto fault = field_checker_.violation(value, *field, &store_.root_scope()))
      reporter_.report({fault->code,
                        loc_of(origin),
                        fault->message,
                        {{fault->note}, {"the field is declared", field->loc}}},
                       origin.scope, name);
    return;
  }
  const Schema& base = *schema_of(block);
  if (schema->is_open || name == "_args" ||
      std::ranges::any_of(base.variants, [&](const Schema& variant) { return variant.find(name); }))
    return;
  Suggestion suggestion(name);
  for (const Field& field : reporter_.is_crowded() ? std::span<Field>() : schema->fields)
    suggestion.consider(field.name->text);
  reporter_.report(
      {Code::E072,
       loc_of(origin),
       fmt::format("the schema `{}` has no field `{}`", base.name->text, name),
       {{suggestion.note().empty() ? "add the field, or mark the schema `@open`" : suggestion.note()}}},
      origin.scope);
}

void BlockChecker::check_id(Block& block, Decorators decorators) {
  for (const Decorator& decorator : decorators) {
    if (decorator.kind != DecoratorKind::IdPattern) continue;
    for (const std::string_view pattern : arguments_.names_in(decorator, &store_.root_scope())) {
      const std::string_view id = block.head.id();
      if (!id.empty() && matches_glob(pattern, id)) continue;
      reporter_.report({Code::E077,
                        leader_of(block).body->loc,
                        id.empty() ? fmt::format("this block needs an ID that matches `{}`", pattern)
                                   : fmt::format("the ID `{}` does not match `{}`", id, pattern),
                        {{"the pattern is", decorator.loc}}},
                       leader_of(block).up);
    }
  }
}

void BlockChecker::check_schema(Block& block, const Schema& schema, std::size_t first) {
  heap_.tick(schema.fields.size());
  members_.note_positions(first);
  for (const Field& field : schema.fields) {
    if (field.is_optional) continue;
    const bool is_there =
        field.is_id ? block.head.id_size != 0 : members_.has_noted(field.name, first, members_.size());
    if (!is_there) reporter_.report_missing(block, field);
  }
  if (const Decorators decorators = schema_of(block)->decorators; !decorators.empty())
    check_id(block, decorators);
  for (const Field& field : schema.fields) {
    if (field.type.kind != Type::Kind::Identifier || block.head.id_size == 0) continue;
    check_id(block, field.decorators);
    if (const auto fault = field.is_id ? field_checker_.violation(Value::identifier(block.head.id()), field,
                                                                  &store_.root_scope())
                                       : std::nullopt)
      reporter_.report({fault->code,
                        leader_of(block).body->loc,
                        fault->message,
                        {{fault->note}, {"the field is declared", field.loc}}},
                       leader_of(block).up, field.name->text);
  }
}

}  // namespace wcl::core
