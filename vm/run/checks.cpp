// What the driver checks of variables, decorators, fragments and attributes. No frame is under way.
#include <fmt/format.h>

#include "ir/compute.h"
#include "runtime/fault/suggest.h"
#include "runtime/formats/display.h"
#include "runtime/value/operators.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

// The type of a built-in decorator's parameter, or `any`.
Type::Kind parameter_type(DecoratorKind decorator, std::string_view parameter) {
  using enum DecoratorKind;
  if (decorator == Children || decorator == Parent || decorator == PartialRequires || parameter == "columns")
    return Type::Kind::List;
  if (parameter == "unique" || parameter == "redact_in_logs") return Type::Kind::Bool;
  if (decorator == Child) return parameter == "kind" ? Type::Kind::String : Type::Kind::Int;
  if (decorator == Min || decorator == Max || parameter == "min" || parameter == "max")
    return Type::Kind::Float;
  if (decorator == Validate) return parameter == "one_of" ? Type::Kind::Set : Type::Kind::String;
  return decorator == Doc || decorator == IdPattern || decorator == Ref || parameter == "message"
             ? Type::Kind::String
             : Type::Kind::Any;
}

bool fits(Value value, Type::Kind kind) {
  switch (kind) {
    case Type::Kind::Any: return true;
    case Type::Kind::Float: return value.is_number();
    case Type::Kind::String: return value.is_text();
    case Type::Kind::Set: return value.is_sequence();
    case Type::Kind::List: return value.is(Tag::List) && std::ranges::all_of(value.items(), &Value::is_text);
    default: return plainly_matches(value, {kind});
  }
}

}  // namespace

void Run::check_default(const Field& field) {
  const Value fallback = field.default_value ? default_value(field, &root_->scope) : kFailed;
  if (const auto fault = fallback.is_ready() ? violation(fallback, field, &root_->scope) : std::nullopt)
    report_once(field.default_value,
                {fault->code, field.default_value->loc, "in its default, " + fault->message, {{fault->note}}},
                nullptr);
}

void Run::check_declarations(bool checks_all) {
  Scope* root = &root_->scope;
  const auto check = [&](const Schema& schema) {
    has_placement_rules_ |= schema.rules_children || find_decorator(schema.decorators, DecoratorKind::Parent);
    if (!checks_all) return;
    check_decorators(schema.decorators, root, schema.loc, {});
    for (const Field& field : schema.fields) {
      if (!reported_.emplace(field.decorators.data(), Code::E063).second) continue;
      check_decorators(field.decorators, root, field.loc, {});
      check_default(field);
    }
  };
  for (const Schema* schema : image_.schemas) {
    check(*schema);
    std::ranges::for_each(schema->variants, check);
  }
  for (const DecoratorSchema* declared : image_.decorator_schemas) check(declared->parameters);
}

void Run::check_variables(Scope& scope) {
  HashMap<std::tuple<const Name*, const SourceFile*, bool>, std::uint32_t> seen(&budget_);
  const Layout& layout = scope.layout();
  // Shared names come first, so that a private one finds them wherever they stand.
  for (const bool takes_private : {false, true}) {
    for (std::uint32_t i = 0; i < layout.size(); ++i) {
      const Item& item = layout.items[i];
      if (!item.is_variable() || (!scope.up && item.kind == ItemKind::Let) != takes_private) continue;
      if (const Value is_live = in_effect(scope, i); !is_live.is_ready() || !is_live.as_bool()) continue;
      const SourceFile* file = image_.sources.file_at(loc_at(scope, i));
      const bool is_parameter = item.kind == ItemKind::Parameter;
      std::uint32_t first = seen.try_emplace({item.name, file, is_parameter}, i).first->second;
      if (!takes_private && first == i)
        first = seen.try_emplace({item.name, nullptr, is_parameter}, i).first->second;
      const bool is_partial = item.kind == ItemKind::PartialLet;
      const bool is_mixed = is_partial != (layout.items[first].kind == ItemKind::PartialLet);
      if (first == i || (is_partial && !is_mixed) || item.name->text == "_") continue;
      report({is_mixed ? Code::E039 : Code::E031,
              loc_at(scope, std::max(i, first)),
              fmt::format(fmt::runtime(is_mixed ? "`{}` is both a partial and a plain `let`"
                                                : "`{}` is defined twice"),
                          item.name->text),
              {{"the first is", loc_at(scope, std::min(i, first))}}},
             &scope);
    }
  }
}

void Run::warn_deprecated(const Decorator& decorator, Scope* arguments, Scope* scope, Decorators own, Loc loc,
                          std::string_view subject) {
  if (allows(own, "deprecated_field")) return;
  for (const Scope* around = scope; around; around = around->up) {
    if (allows(around->body->decorators(), "deprecated_field")) return;
  }
  const auto text_of = [&](std::string_view parameter, std::string_view lead) {
    const Value given = decorator.find(parameter) ? argument(*decorator.find(parameter), arguments) : Value();
    return given.is_text() ? fmt::format("{}{}", lead, given.text()) : "";
  };
  report(
      {Code::W004, loc,
       fmt::format("`{}` is deprecated{}{}", subject, text_of("since", " since "), text_of("message", ": "))},
      scope);
}

// With no `subject`, they stand on a declaration.
void Run::check_decorators(Decorators decorators, Scope* scope, Loc loc, std::string_view subject) {
  for (const Decorator& decorator : decorators) {
    if (decorator.kind == DecoratorKind::Deprecated && !subject.empty())
      warn_deprecated(decorator, scope, scope, decorators, loc, subject);
    // A macro's arguments are evaluated as its parameters.
    if (decorator.kind == DecoratorKind::Other && !decorator.declared) continue;
    for (const Argument& given : decorator.arguments) {
      const Value value = argument(given, scope);
      if (!value.is_ready() || !given.name) continue;
      const std::string_view parameter = given.name->text;
      const Field* field = decorator.declared ? decorator.declared->parameters.find(parameter) : nullptr;
      if (const auto fault = field ? violation(value, *field, &root_->scope) : std::nullopt) {
        report({fault->code == Code::E071 ? Code::E063 : fault->code, given.loc,
                fmt::format("in `@{}`, {}", decorator.name->text, fault->message)},
               scope, parameter);
      } else if (const Type::Kind kind = parameter_type(decorator.kind, parameter);
                 decorator.kind != DecoratorKind::Other && !fits(value, kind)) {
        const std::string wanted = kind == Type::Kind::List  ? "list(string)"
                                   : kind == Type::Kind::Set ? "list"
                                                             : spell({kind});
        report({Code::E063, given.loc,
                fmt::format("in `@{}`, `{}` must be of type {}, not {}", decorator.name->text, parameter,
                            wanted, with_article(value))},
               scope, parameter);
      }
    }
  }
}

void Run::check_fragments(Merged& merged, std::size_t first) {
  HashMap<const Scope*, const Scope*> plain(&budget_);
  const Scope& leader = merged.fragments.empty() ? merged.self->scope : merged.fragments[0]->block().scope;
  const bool has_id = merged.self->head.id_size != 0;
  const auto arguments_of = [&](Scope& scope) {
    std::vector<Value> values;
    for (std::uint32_t i = 0; i < scope.layout().size() && item_at(scope, i).has(Item::kInline); ++i)
      values.push_back(read(scope, i));
    return values;
  };
  for (Fragment* fragment : merged.fragments) {
    Scope& scope = fragment->block().scope;
    const Body& body = *scope.body;
    const Scope* twin = body.has(Body::kPartial) != leader.body->has(Body::kPartial) ? &leader : nullptr;
    if (!twin && !body.has(Body::kPartial) && merged.count > 1 && has_id)
      twin = plain.try_emplace(container_of(scope.up), &scope).first->second;
    if (twin && twin != &scope) report_twins(*twin, scope);
    if (merged.argued && merged.argued != &scope) {
      const std::vector<Value> own = arguments_of(scope);
      const auto is_same = [&](Value one, Value other) {
        return !one.is_ready() || !other.is_ready() || equal(heap_, one, other);
      };
      if (!own.empty() && !std::ranges::equal(own, arguments_of(*const_cast<Scope*>(merged.argued)), is_same))
        report({Code::W003,
                body.loc,
                "this fragment has other arguments than the first, which stand",
                {{"the first is", merged.argued->body->loc}}},
               scope.up);
    }
    if (std::ranges::all_of(body.decorators(), [](const Decorator& one) {
          return one.kind == DecoratorKind::Other && !one.declared;
        }))
      continue;
    check_decorators(body.decorators(), scope.up, body.loc, title_of(scope));
    for (const Decorator& decorator : body.decorators()) {
      if (decorator.kind != DecoratorKind::PartialRequires) continue;
      for (const std::string_view wanted : names_in(decorator, scope.up)) {
        heap_.tick(members_.size() - first);
        if (std::ranges::none_of(std::span(members_).subspan(first),
                                 [&](const Member& member) { return member.name->text == wanted; }))
          report({Code::W006, decorator.loc,
                  fmt::format("no fragment of `{}` sets `{}`", title_of(scope), wanted)},
                 scope.up, wanted);
      }
    }
  }
}

void Run::check_own_rules(const Member& member, Value value) {
  const Item& item = item_at(*member.scope, member.item);
  const Field field{
      .name = member.name, .loc = Loc::None, .type = {}, .decorators = {}, .rules = item.detail->rules};
  if (const auto fault = violation(value, field, member.scope))
    report({fault->code, loc_of(member), fault->message, {{fault->note}}}, member.scope);
}

void Run::check_attribute(Block& block, const Member& member, Value value, const Schema* schema) {
  for (const Member* layer = &member; layer->how == Member::How::Updated;
       layer = layer->scope->slots()[1].pointer<Member>())
    finish_scope(*layer->scope);
  const Member& origin = origin_of(member);
  const Item& item = item_at(*origin.scope, origin.item);
  const std::string_view name = member.name->text;
  if (item.detail) {
    check_decorators(item.decorators(), origin.scope, loc_of(origin), name);
    if (value.is_ready() && !item.detail->rules.empty()) check_own_rules(origin, value);
  }
  if (member.kind == ItemKind::Table && value.is_ready()) check_table(member, value);
  if (!schema || member.kind == ItemKind::Table) return;
  if (const Field* field = schema->find(name)) {
    if (field->is_id)
      report({Code::E031, loc_of(origin), fmt::format("`{}` is the block's ID, and cannot be set too", name)},
             origin.scope);
    if (field->deprecated)
      warn_deprecated(*field->deprecated, &root_->scope, origin.scope, item.decorators(), loc_of(origin),
                      name);
    if (!value.is_ready() || field->is_id) return;
    if (field->rules.empty() && !field->symbols && plainly_matches(value, field->type)) return;
    if (const auto fault = violation(value, *field, &root_->scope))
      report({fault->code,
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
  for (const Field& field : reports_.is_crowded() ? std::span<Field>() : schema->fields)
    suggestion.consider(field.name->text);
  report({Code::E072,
          loc_of(origin),
          fmt::format("the schema `{}` has no field `{}`", base.name->text, name),
          {{suggestion.note().empty() ? "add the field, or mark the schema `@open`" : suggestion.note()}}},
         origin.scope);
}

void Run::check_index(const Decorator& index, Scope* scope, Value table) {
  const View view{scope, kNone, 0, index.loc};
  const std::vector<std::string_view> columns = names_in(index, scope);
  for (const std::string_view column : columns) {
    const auto has_it = [&](Value row) { return !Fields(row).find(column).is(Tag::Empty); };
    if (table.is(Tag::Table) ? table.as_table().shape->find(column) != kNone
                             : std::ranges::all_of(table.items(), has_it))
      continue;
    report({Code::E090, index.loc, fmt::format("the table has no column `{}` to index", column)}, scope,
           column);
    return;
  }
  const Value is_unique = index.find("unique") ? argument(*index.find("unique"), scope) : Value();
  if (!is_unique.is(Tag::Bool) || !is_unique.as_bool() || columns.empty()) return;
  HashMap<Value, std::uint32_t, ValueHash, ValueEqual> seen(table.size(), {&heap_}, {&heap_}, &budget_);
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
    report_row(table.is(Tag::Table) ? table.as_table() : Table(), row,
               {Code::E091,
                fmt::format("the unique index on `{}` has {} twice", fmt::join(columns, "`, `"),
                            is_secret ? "a key" : quote(key, image_.sensitive_names)),
                fmt::format("it is first in row {}", earlier + 1)},
               view);
  }
}

// What the table could not check while it was made.
void Run::check_table(const Member& member, Value table) {
  const Member origin = origin_of(member);
  const auto check_indexes = [&](const Member& part) {
    for (const Decorator& decorator : item_at(*part.scope, part.item).decorators()) {
      if (decorator.kind == DecoratorKind::TableIndex) check_index(decorator, part.scope, table);
    }
  };
  const Gathered parts(*this);
  if (origin.how == Member::How::Joined) {
    Scope& host = host_of(origin.scope).scope;
    Search search{origin.name, MadeNames::kAttribute};
    is_open(host) ? gather_fragments(*fragment_of(block_of(host)).merged, search)
                  : walk(host, search, Member::How::Written);
  }
  check_indexes(origin);
  for (std::size_t i = 1; i < parts.size(); ++i) check_indexes(parts[i]);
  if (!table.is(Tag::Table) || !table.as_table().schema) return;
  const Table& rows = table.as_table();
  for (std::uint32_t column = 0; column < rows.schema->fields.size(); ++column) {
    const Field& field = rows.schema->fields[column];
    if (field.decorators.empty() && !mentions_ref(field.type)) continue;
    auto* arguments = static_cast<Scope*>(rows.scope);
    if (!rows.schema->name) check_decorators(field.decorators, arguments, field.loc, {});
    for (std::uint32_t row = 0; field.deprecated && row < rows.rows; ++row) {
      if (rows.cell(row, column).is(Tag::Null)) continue;
      warn_deprecated(*field.deprecated, arguments, origin.scope,
                      item_at(*origin.scope, origin.item).decorators(), loc_of(origin), field.name->text);
      break;
    }
    if (!mentions_ref(field.type) && std::ranges::count(field.rules, Rule::Kind::Ref, &Rule::kind) == 0)
      continue;
    for (std::uint32_t row = 0; row < rows.rows; ++row) {
      if (const auto fault = violation(rows.cell(row, column), field, arguments))
        report_row(rows, row, *fault, {origin.scope, kNone, 0, loc_of(origin)});
    }
  }
}

}  // namespace wcl::core
