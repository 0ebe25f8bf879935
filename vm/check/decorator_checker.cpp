#include "vm/check/decorator_checker.h"

#include <algorithm>
#include <string>

#include "ir/compute.h"
#include "vm/check/field_checker.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/reporter.h"
#include "vm/store/store.h"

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

void DecoratorChecker::check_declarations() {
  Scope* root = &store_.root_scope();
  const auto check = [&](const Schema& schema) {
    check_decorators(schema.decorators, root, schema.loc, {});
    for (const Field& field : schema.fields) {
      if (!reporter_.is_first(field.decorators.data(), Code::E063)) continue;
      check_decorators(field.decorators, root, field.loc, {});
      field_checker_.check_default(field);
    }
  };
  for (const Schema* schema : image_.schemas) {
    check(*schema);
    std::ranges::for_each(schema->variants, check);
  }
  for (const DecoratorSchema* declared : image_.decorator_schemas) check(declared->parameters);
}

void DecoratorChecker::warn_deprecated(const Decorator& decorator, Scope* arguments, Scope* scope,
                                       Decorators own, Loc loc, std::string_view subject) {
  if (allows(own, "deprecated_field")) return;
  for (const Scope* around = scope; around; around = around->up) {
    if (allows(around->body->decorators(), "deprecated_field")) return;
  }
  const auto text_of = [&](std::string_view parameter, std::string_view lead) {
    const Value given = decorator.find(parameter)
                            ? arguments_.value(*decorator.find(parameter), arguments).settled()
                            : Value();
    return given.is_text() ? fmt::format("{}{}", lead, given.text()) : "";
  };
  reporter_.report(
      {Code::W004, loc,
       fmt::format("`{}` is deprecated{}{}", subject, text_of("since", " since "), text_of("message", ": "))},
      scope);
}

void DecoratorChecker::check_decorators(Decorators decorators, Scope* scope, Loc loc,
                                        std::string_view subject) {
  for (const Decorator& decorator : decorators) {
    if (decorator.kind == DecoratorKind::Deprecated && !subject.empty())
      warn_deprecated(decorator, scope, scope, decorators, loc, subject);
    // A macro's arguments are evaluated as its parameters.
    if (decorator.kind == DecoratorKind::Other && !decorator.declared) continue;
    for (const Argument& given : decorator.arguments) {
      const Value value = arguments_.value(given, scope).settled();
      if (!value.is_ready() || !given.name) continue;
      const std::string_view parameter = given.name->text;
      const Field* field = decorator.declared ? decorator.declared->parameters.find(parameter) : nullptr;
      if (const auto fault =
              field ? field_checker_.violation(value, *field, &store_.root_scope()) : std::nullopt) {
        reporter_.report({fault->code == Code::E071 ? Code::E063 : fault->code, given.loc,
                          fmt::format("in `@{}`, {}", decorator.name->text, fault->message)},
                         scope, parameter);
      } else if (const Type::Kind kind = parameter_type(decorator.kind, parameter);
                 decorator.kind != DecoratorKind::Other && !fits(value, kind)) {
        const std::string wanted = kind == Type::Kind::List  ? "list(string)"
                                   : kind == Type::Kind::Set ? "list"
                                                             : spell({kind});
        reporter_.report({Code::E063, given.loc,
                          fmt::format("in `@{}`, `{}` must be of type {}, not {}", decorator.name->text,
                                      parameter, wanted, with_article(value))},
                         scope, parameter);
      }
    }
  }
}

}  // namespace wcl::core
