#include "stdlib/schema.h"

#include <vector>

namespace wcl::core {

std::span<const BuiltinDecorator> builtin_decorators() {
#define WCL_ROW(kind, name, parameters) {name, parameters},
  static constexpr BuiltinDecorator kDecorators[] = {WCL_DECORATORS(WCL_ROW)};
#undef WCL_ROW
  return kDecorators;
}

DecoratorKind decorator_kind(std::string_view name) {
  const auto all = builtin_decorators();
  return static_cast<DecoratorKind>(std::ranges::find(all, name, &BuiltinDecorator::name) - all.begin());
}

const Argument* Decorator::find(std::string_view parameter) const {
  for (const Argument& argument : arguments) {
    if (argument.name && argument.name->text == parameter) return &argument;
  }
  return nullptr;
}

const Decorator* find_decorator(Decorators decorators, DecoratorKind kind) {
  const Decorator* found = nullptr;
  for (const Decorator& decorator : decorators) {
    if (decorator.kind == kind) found = &decorator;
  }
  return found;
}

bool allows(Decorators decorators, std::string_view rule) {
  const auto names_rule = [&](Value value) { return value.is_text() && value.text() == rule; };
  for (const Decorator& decorator : decorators) {
    if (decorator.kind != DecoratorKind::Allow) continue;
    for (const Argument& argument : decorator.arguments) {
      const Value given = argument.value;
      if (given.is(Tag::List) ? std::ranges::any_of(given.items(), names_rule) : names_rule(given))
        return true;
    }
  }
  return false;
}

const Name* SymbolSet::find(std::string_view symbol) const {
  const std::uint32_t index = shape->find(symbol);
  return index == kNone ? nullptr : &members[index];
}

std::span<const Rule> rules_of(Arena& arena, Decorators decorators) {
  std::vector<Rule> rules;
  for (const Decorator& decorator : decorators) {
    const auto take = [&](Rule::Kind kind, std::string_view parameter) {
      if (const Argument* bound = decorator.find(parameter))
        rules.push_back({kind, bound, decorator.find("custom_msg")});
    };
    if (decorator.kind == DecoratorKind::Min) take(Rule::Kind::Min, "value");
    if (decorator.kind == DecoratorKind::Max) take(Rule::Kind::Max, "value");
    if (decorator.kind == DecoratorKind::Ref) take(Rule::Kind::Ref, "schema");
    if (decorator.kind == DecoratorKind::Validate) {
      take(Rule::Kind::Min, "min");
      take(Rule::Kind::Max, "max");
      take(Rule::Kind::Pattern, "pattern");
      take(Rule::Kind::OneOf, "one_of");
    }
  }
  return arena.copy(rules);
}

}  // namespace wcl::core
