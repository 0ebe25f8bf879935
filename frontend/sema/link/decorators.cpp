// The names and number of the arguments of decorators and macro calls. The run checks their values.
#include <fmt/core.h>

#include "frontend/sema/link/linker.h"
#include "runtime/fault/counted.h"
#include "runtime/fault/joined.h"
#include "runtime/fault/suggest.h"

namespace wcl::core {
namespace {

// The names in a constraint, quoted or not.
std::vector<std::string_view> words_of(Node node) {
  if (node.is(Syntax::Name)) return {node.as_name()->text};
  if (node.value().is_text()) return {node.value().text()};
  std::vector<std::string_view> words;
  const auto add = [&](Node element) { std::ranges::copy(words_of(element), std::back_inserter(words)); };
  if (node.is(Syntax::List)) std::ranges::for_each(node.children(), add);
  if (node.value().is(Tag::List)) std::ranges::for_each(node.value().items(), add);
  return words;
}

bool may_be_left_out(const Field& field) {
  return find_decorator(field.decorators, DecoratorKind::Optional) ||
         find_decorator(field.decorators, DecoratorKind::Default) ||
         find_decorator(field.decorators, DecoratorKind::Deprecated);
}

bool needs_a_constant(DecoratorKind kind) {
  using enum DecoratorKind;
  return kind == Inline || kind == Tagged || kind == Schema || kind == SymbolSet;
}

}  // namespace

// False if one is at fault. That one is left with no name, so that the run does not check its value.
bool Linker::name_arguments(Decorator& decorator, std::span<const std::string_view> parameters) {
  const std::string_view name = decorator.name->text;
  std::size_t position = 0;
  for (Argument& argument : decorator.arguments) {
    if (!argument.name && position >= parameters.size()) {
      report(Code::E063, argument.loc,
             fmt::format("`@{}` takes at most {}", name, counted(parameters.size(), "argument")));
      continue;
    }
    if (!argument.name) argument.name = image_.names.intern(parameters[position++]);
    if (std::ranges::find(parameters, argument.name->text) == parameters.end()) {
      Suggestion suggestion(argument.name->text);
      for (const std::string_view parameter : parameters) suggestion.consider(parameter);
      report(Code::E063, argument.loc, fmt::format("`@{}` has no parameter `{}`", name, argument.name->text),
             suggestion.note_or(
                 parameters.empty() ? "" : fmt::format("it takes `{}`", joined(parameters, "`, `"))));
      argument.name = nullptr;
    } else if (decorator.find(argument.name->text) != &argument) {
      report(Code::E063, argument.loc, fmt::format("`@{}` is given `{}` twice", name, argument.name->text));
    }
  }
  return std::ranges::count(decorator.arguments, nullptr, &Argument::name) == 0;
}

void Linker::link_builtin_decorator(Decorator& decorator) {
  std::vector<std::string_view> parameters;
  std::string_view required;
  for (std::string_view rest = builtin_decorators()[static_cast<std::size_t>(decorator.kind)].parameters;
       !rest.empty();) {
    std::string_view word = rest.substr(0, rest.find(' '));
    rest.remove_prefix(std::min(rest.size(), word.size() + 1));
    if (word.ends_with('!')) required = word = word.substr(0, word.size() - 1);
    parameters.push_back(word);
  }
  if (decorator.kind == DecoratorKind::Allow && !decorator.arguments.empty()) return;
  // A decorator schema of the same name may add parameters.
  for (const Field& field : decorator.declared ? decorator.declared->parameters.fields : std::span<Field>()) {
    if (std::ranges::count(parameters, field.name->text) == 0) parameters.push_back(field.name->text);
  }
  // By its place this is `min`, but anything other than a number is more likely meant as a condition.
  const auto bare = std::ranges::find(decorator.arguments, nullptr, &Argument::name);
  if (decorator.kind == DecoratorKind::Validate && bare != decorator.arguments.end() &&
      !bare->value.is_number()) {
    return report(
        Code::E063, bare->loc, "this argument of `@validate` needs a name",
        "write `min = `, `max = `, `pattern = ` or `one_of = `; any other condition needs an `assert`");
  }
  if (!name_arguments(decorator, parameters) || required.empty()) return;
  const Argument* given = decorator.find(required);
  if (!given)
    return report(Code::E062, decorator.loc,
                  fmt::format("`@{}` needs its argument `{}`", decorator.name->text, required));
  if (!needs_a_constant(decorator.kind)) return;
  const bool is_index = decorator.kind == DecoratorKind::Inline;
  if (is_index ? !given->value.is(Tag::Int) || given->value.as_int() < 0 : !given->value.is_text()) {
    report(Code::E063, given->loc,
           fmt::format("`@{}` takes {}, written out", decorator.name->text,
                       is_index ? "a number from 0 up" : "a name"));
  }
}

void Linker::check_constraint_names(const Schema& parameters) {
  const auto builtin = static_cast<std::size_t>(decorator_kind(parameters.name->text));
  if (builtin < builtin_decorators().size()) return;
  for (const Decorator& constraint : parameters.decorators) {
    if (constraint.kind != DecoratorKind::Constraint) continue;
    for (const Argument& argument : constraint.arguments) {
      for (const std::string_view word : words_of(argument.value)) {
        if (parameters.find(word)) continue;
        Suggestion suggestion(word);
        for (const Field& field : parameters.fields) suggestion.consider(field.name->text);
        report(Code::E063, argument.loc,
               fmt::format("`@{}` has no parameter `{}`", parameters.name->text, word), suggestion.note());
      }
    }
  }
}

void Linker::check_constraint(const Decorator& decorator, const Decorator& constraint) {
  const auto is_given = [&](std::string_view parameter) { return decorator.find(parameter) != nullptr; };
  const auto refuse = [&](std::string_view need, const std::vector<std::string_view>& words) {
    report(Code::E064, decorator.loc,
           fmt::format("`@{}` needs {} `{}`", decorator.name->text, need, joined(words, "`, `")),
           "the constraint is", constraint.loc);
  };
  const auto require = [&](Value key, Node needed) {
    if (key.is_text() && is_given(key.text()) && !std::ranges::all_of(words_of(needed), is_given))
      refuse(fmt::format("with `{}` also", key.text()), words_of(needed));
  };
  for (const Argument& argument : constraint.arguments) {
    const std::string_view kind = argument.name ? argument.name->text : "";
    const Node node = argument.value;
    const std::vector<std::string_view> words = words_of(node);
    const auto given = static_cast<std::size_t>(std::ranges::count_if(words, is_given));
    if (kind == "any_of" && given == 0) refuse("at least one of", words);
    if (kind == "one_of" && given != 1) refuse("exactly one of", words);
    if (kind == "all_of" && given != 0 && given != words.size()) refuse("all or none of", words);
    if (kind != "requires") continue;
    if (given != words.size()) refuse("all of", words);
    for (std::size_t i = 0; node.is(Syntax::Map) && i < node.children().size(); i += 2)
      require(node[i].value(), node[i + 1]);
    if (!node.value().is_map()) continue;
    const Fields entries(node.value());
    for (std::uint32_t i = 0; i < entries.size(); ++i)
      require(Value::string(entries.key(i)), entries.value(i));
  }
}

void Linker::link_declared_decorator(Decorator& decorator, const DecoratorSchema& declared, Target target) {
  const Schema& schema = declared.parameters;
  constexpr unsigned kEveryTarget = 0xF;
  if (declared.targets != kEveryTarget && (declared.targets >> static_cast<unsigned>(target) & 1) == 0) {
    constexpr std::string_view kTargets[] = {"a block", "an attribute", "a table", "a schema or field",
                                             "this item"};
    report(Code::E061, decorator.loc,
           fmt::format("`@{}` cannot stand on {}", decorator.name->text,
                       kTargets[static_cast<unsigned>(target)]),
           "its targets are listed", schema.loc);
  }
  if (decorator.kind == DecoratorKind::Other) {
    std::vector<std::string_view> parameters;
    for (const Field& field : schema.fields) parameters.push_back(field.name->text);
    // A lone bare argument is the first that is required.
    const auto required = std::ranges::find_if_not(schema.fields, may_be_left_out);
    const bool is_lone = std::ranges::count(decorator.arguments, nullptr, &Argument::name) == 1 &&
                         !decorator.arguments[0].name;
    if (is_lone && required != schema.fields.end() && !decorator.find(required->name->text))
      decorator.arguments[0].name = required->name;
    if (!name_arguments(decorator, parameters)) return;
  }
  for (const Field& field : schema.fields) {
    if (!may_be_left_out(field) && !decorator.find(field.name->text))
      report(Code::E062, decorator.loc,
             fmt::format("`@{}` needs its argument `{}`", decorator.name->text, field.name->text));
  }
  for (const Decorator& constraint : schema.decorators) {
    if (constraint.kind == DecoratorKind::Constraint) check_constraint(decorator, constraint);
  }
}

bool Linker::bind_arguments(std::span<Argument>& arguments, const Body& macro, Loc loc) {
  const std::uint32_t first = macro.role == Role::AttributeMacro ? 1 : 0;
  const std::span<const Item> items = macro.layout->items.subspan(first);
  const auto count = static_cast<std::size_t>(
      std::ranges::find_if(items, [](const Item& item) { return item.kind != ItemKind::Parameter; }) -
      items.begin());
  const auto refuse = [&](Loc at, std::string message) {
    report(Code::E024, at, std::move(message), "the macro is defined", macro.loc);
    return false;
  };
  const bool is_in_order = arguments.size() == count &&
                           std::ranges::count(arguments, nullptr, &Argument::name) == std::ssize(arguments);
  const std::span<Argument> bound = is_in_order ? arguments : std::span(heap_.array<Argument>(count), count);
  for (std::size_t i = 0; i < count; ++i)
    bound[i] = is_in_order ? Argument{items[i].name, bound[i].value, bound[i].loc}
                           : Argument{items[i].name, Value(Tag::Empty), loc};
  if (is_in_order) return true;
  std::size_t position = 0;
  for (const Argument& argument : arguments) {
    const auto at = argument.name
                        ? static_cast<std::size_t>(std::ranges::find(bound, argument.name, &Argument::name) -
                                                   bound.begin())
                        : position++;
    if (at >= count && argument.name) {
      std::string message =
          fmt::format("the macro `{}` has no parameter `{}`", macro.name->text, argument.name->text);
      Suggestion suggestion(argument.name->text);
      for (const Argument& parameter : bound) suggestion.consider(parameter.name->text);
      if (suggestion.best().empty()) return refuse(argument.loc, std::move(message));
      report(Code::E024, argument.loc, std::move(message), suggestion.note());
      return false;
    }
    if (at >= count)
      return refuse(loc, fmt::format("the macro `{}` takes {}, not {}", macro.name->text,
                                     counted(count, "argument"), arguments.size()));
    if (!bound[at].value.is(Tag::Empty))
      return refuse(argument.loc, fmt::format("`{}` is given twice", bound[at].name->text));
    bound[at] = {bound[at].name, argument.value, argument.loc};
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (bound[i].value.is(Tag::Empty) && macro.slots()[first + i].is(Tag::Empty))
      return refuse(
          loc, fmt::format("the macro `{}` needs its argument `{}`", macro.name->text, bound[i].name->text));
  }
  arguments = bound;
  return true;
}

void Linker::refuse_decorator(const Decorator& decorator) {
  const Declared& declared = image_.declared(decorator.name);
  const std::string_view name = decorator.name->text;
  if (declared.function_macro) {
    return report(Code::E023, decorator.loc, fmt::format("`{}` is a function macro, and no decorator", name),
                  fmt::format("call it as an item: `{}(...)`", name));
  }
  if (declared.attribute_macro)
    return report(Code::E023, decorator.loc, fmt::format("the macro `@{}` can only stand on a block", name));
  Suggestion suggestion(name);
  if (!image_.reports.is_crowded()) {
    for (const BuiltinDecorator& builtin : builtin_decorators()) suggestion.consider(builtin.name);
    for (const auto& [known, what] : image_.declarations) {
      if (what.decorator || what.attribute_macro) suggestion.consider(known->text);
    }
  }
  report(Code::E060, decorator.loc, fmt::format("there is no decorator `@{}`", name),
         suggestion.note_or("declare it with `decorator_schema`"));
}

// Warns of a decorator that another one on its item puts out of effect.
void Linker::check_neighbours(Decorators decorators, const Decorator& decorator) {
  using enum DecoratorKind;
  const Decorator* winner = nullptr;
  if (decorator.kind == Required) winner = find_decorator(decorators, Optional);
  if (decorator.kind == Default || needs_a_constant(decorator.kind))
    winner = find_decorator(decorators, decorator.kind);
  if (!winner || winner == &decorator) return;
  report(Code::W008, decorator.loc, fmt::format("this `@{}` has no effect", decorator.name->text),
         fmt::format("remove it, or the `@{}` that holds", winner->name->text), winner->loc);
}

std::span<const Application> Linker::link_decorators(Decorators decorators, Target target) {
  std::span<Application> applications;
  for (Decorator& decorator : decorators) {
    const Declared& declared = image_.declared(decorator.name);
    if (declared.attribute_macro && target == Target::Block) {
      if (applications.empty()) applications = {heap_.array<Application>(decorators.size()), 0};
      applications = {applications.data(), applications.size() + 1};
      decorator.kind = DecoratorKind::Other;
      const bool fits = bind_arguments(decorator.arguments, *declared.attribute_macro, decorator.loc);
      applications.back() = {&decorator, fits ? declared.attribute_macro : nullptr};
      continue;
    }
    decorator.declared = declared.decorator;
    check_neighbours(decorators, decorator);
    if (decorator.kind == DecoratorKind::TableIndex && target == Target::Schema) {
      report(Code::E061, decorator.loc, "`@table_index` cannot stand on a schema, field or column",
             "put it before the table");
    }
    if (decorator.kind != DecoratorKind::Other) link_builtin_decorator(decorator);
    if (declared.decorator) link_declared_decorator(decorator, *declared.decorator, target);
    if (!declared.decorator && decorator.kind == DecoratorKind::Other) refuse_decorator(decorator);
  }
  return applications;
}

}  // namespace wcl::core
