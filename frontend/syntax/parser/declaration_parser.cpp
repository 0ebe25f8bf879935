#include <functional>

#include "frontend/syntax/parser/declaration_parser.h"
#include "frontend/syntax/parser/item_parser.h"
#include "frontend/syntax/parser/likely_mistakes.h"
#include "runtime/fault/suggest.h"
#include "runtime/memory/hash_map.h"

namespace wcl::core {
namespace {

// For decorators whose bare words are names and not variables.
Value with_words_as_strings(Heap& heap, Node node) {
  if (node.is(Syntax::Name)) return Value::string(node.as_name()->text);
  if (node.is(Syntax::Hyphenated)) return node[0].value().retagged(Tag::String);
  if (!node.is(Syntax::List)) return node.value();
  std::vector<Value> elements;
  for (const Node element : node.children()) elements.push_back(with_words_as_strings(heap, element));
  return std::ranges::all_of(elements, &Value::is_ready) ? make_list(heap, elements) : node.value();
}

bool rules_children(const Decorator& decorator) {
  return decorator.kind == DecoratorKind::Child || decorator.kind == DecoratorKind::Children;
}

bool is_for_a_field(const Decorator& decorator) {
  using enum DecoratorKind;
  constexpr DecoratorKind kKinds[] = {Default,  Inline,    Max,       Min,  Optional, Ref,
                                      Required, Sensitive, SymbolSet, Text, Validate};
  return std::ranges::count(kKinds, decorator.kind) > 0;
}

}  // namespace

Decorator DeclarationParser::decorator() {
  const char* begin = in().at();
  if (!is_word_start(in().peek(1)))
    in().refuse(Code::E002, in().at(), "expected a decorator's name after `@`");
  const char* end = skip_word(in().at() + 1);
  const Name* name = space().names.intern({in().at() + 1, end});
  Decorator result{name, {}, in().loc(), decorator_kind(name->text)};
  in().take(end, TokenRole::Decorator);
  if (*end == '(') {
    const auto prose = expressions_.with_prose(result.kind == DecoratorKind::Doc);
    result.arguments = expressions_.argument_list();
  }
  if (result.kind == DecoratorKind::Example && in().peek() == '{') skip_example(in(), options_);
  for (Argument& argument : result.arguments) {
    const Node given = argument.value;
    using enum DecoratorKind;
    if (result.kind == Allow || result.kind == PartialRequires || result.kind == Schema ||
        result.kind == SymbolSet || result.kind == Tagged) {
      argument.value = with_words_as_strings(space().heap, given);
    } else if (result.kind == Validate && !argument.name && given.is(Syntax::Call) &&
               given.children().size() == 2 && given[0].is(Syntax::Name)) {
      const std::string_view called = given[0].as_name()->text;
      if (called == "one_of" || called == "min" || called == "max" || called == "pattern")
        argument = {given[0].as_name(), given[1].value(), argument.loc};
    }
  }
  in().extent(Construct::Decorator, begin);
  return result;
}

Decorators DeclarationParser::joined(Decorators first, std::span<const Decorator> second) {
  const Decorators all(space().heap.array<Decorator>(first.size() + second.size()),
                       first.size() + second.size());
  std::ranges::copy(second, std::ranges::copy(first, all.begin()).out);
  return all;
}

Decorators DeclarationParser::leading_decorators() {
  std::vector<Decorator> found;
  while (in().peek() == '@') found.push_back(decorator());
  return space().heap.copy(found);
}

Decorators DeclarationParser::trailing_decorators(Decorators earlier) {
  std::vector<Decorator> found;
  while (in().peek() == '@' && !in().starts_line()) found.push_back(decorator());
  return found.empty() ? earlier : joined(earlier, found);
}

Type DeclarationParser::type() {
  const char* begin = in().at();
  const std::string_view word = in().expect_name(TokenRole::Type, "a type")->text;
  const std::optional<Type> named = type_named(word);
  if (!named) {
    Suggestion suggestion(word);
    for (const std::string_view name : type_names()) suggestion.consider(name);
    const std::string note = suggestion.note();
    in().refuse(Code::E001, begin, fmt::format("there is no type `{}`", word),
                note.empty()
                    ? "the types are string, int, float, bool, null, identifier, symbol, any, list, set, "
                      "map, union and ref"
                    : note);
  }
  Type result = *named;
  std::vector<Type> arguments;
  if (result.kind >= Type::Kind::List && in().peek() == '(' && in().touches()) {
    in().each_in_brackets(TokenRole::OpenTight, ')', [&] {
      if (result.kind == Type::Kind::Ref && !result.schema) {
        result.schema = expressions_.expect_label(TokenRole::Type, "a schema's name");
      } else {
        arguments.push_back(type());
      }
    });
  }
  const std::size_t count = arguments.size();
  const bool fits = result.kind == Type::Kind::Ref     ? result.schema && count == 0
                    : result.kind == Type::Kind::Union ? count > 0
                                                       : count <= (result.kind == Type::Kind::Map ? 2U : 1U);
  if (!fits) {
    in().refuse(Code::E001, begin, fmt::format("`{}` has the wrong number of arguments", word),
                "write `list(T)`, `set(T)`, `map(string, T)`, `union(A, B)` or `ref(\"schema\")`");
  }
  if (result.kind == Type::Kind::Map && count == 2) {
    using enum Type::Kind;
    if (const Type::Kind key = arguments[0].kind;
        key != String && key != Identifier && key != Any && key != Union)
      in().warn(begin, "a map's keys are strings, whatever type is given for them", "write `map(string, T)`");
  }
  result.arguments = space().heap.copy(arguments);
  return result;
}

Field DeclarationParser::field(Decorators decorators) {
  const Loc at = in().loc();
  const Name* name = expressions_.expect_label(TokenRole::FieldName, "a field's name");
  if (!is_assign(in().at())) in().unexpected("`:` and a type");
  in().take(in().at() + 1, TokenRole::Assign);
  const Type declared = type();
  if (in().peek() == '?')
    in().unexpected("the field's end", "a field that may be left out takes `@optional`");
  if (in().peek() == '=') in().unexpected("the field's end", "a default is written `@default(value)`");
  return {name, at, declared, trailing_decorators(decorators)};
}

std::uint8_t DeclarationParser::decorator_targets() {
  in().take(in().at() + 6, TokenRole::Keyword);
  in().take(in().at() + 1, TokenRole::Assign);
  unsigned targets = 0;
  in().each_in_brackets(TokenRole::OpenGroup, ']', [&] {
    constexpr std::string_view kTargets[] = {"block", "attribute", "table", "schema"};
    const char* begin = in().at();
    const auto* found =
        std::ranges::find(kTargets, expressions_.expect_label(TokenRole::Type, "a target")->text);
    if (found == std::end(kTargets))
      in().refuse(Code::E001, begin, "a target is `block`, `attribute`, `table` or `schema`");
    targets |= 1U << (found - kTargets);
  });
  return static_cast<std::uint8_t>(targets);
}

// Gives the field at `field_at` the decorators on the lines below it that are indented deeper.
void DeclarationParser::indented_decorators(Field& field, const char* field_at) {
  const std::size_t indent = in().column(field_at);
  if (in().column(in().at()) <= indent) return;
  const char* begin = field_at;
  if (in().outline() && in().outline()->extents.back().construct == Construct::Field) {
    begin = in().file().text.data() + in().outline()->extents.back().range.begin;
    in().outline()->extents.pop_back();
  }
  in().mark_item_start(nullptr);
  std::vector<Decorator> found;
  while (in().peek() == '@' && (!in().starts_line() || in().column(in().at()) > indent))
    found.push_back(decorator());
  field.decorators = joined(field.decorators, found);
  in().extent(Construct::Field, begin);
}

// `targets` is given for a decorator schema.
void DeclarationParser::schema_body(Schema& schema, std::uint8_t* targets) {
  std::vector<Field> fields;
  std::vector<Schema> variants;
  const char* field_at = nullptr;  // Of the field just before, which an indented decorator belongs to.
  in().each_in_braces([&] {
    if (const char* above = std::exchange(field_at, nullptr);
        above && in().peek() == '@' && in().starts_line()) {
      indented_decorators(fields.back(), above);
      if (in().peek() == '}' || in().peek() == ',') return;
    }
    const char* begin = in().at();
    in().mark_item_start(begin);
    std::vector<Decorator> before;
    for (bool is_stray = shares_line_with_item(in()); in().peek() == '@'; is_stray &= !in().starts_line()) {
      before.push_back(decorator());
      if (is_stray && in().starts_line() && in().peek() != '}') report_stray_decorator(in(), begin);
    }
    const bool is_variant = !targets && in().at_word("variant") && !is_assign(in().look_past(in().at() + 7));
    const auto belongs_to_schema = [&](const Decorator& one) {
      return in().peek() == '}' ||
             (!is_variant && (rules_children(one) || one.kind == DecoratorKind::Constraint));
    };
    if (const auto last = std::ranges::find_if(before, is_for_a_field);
        in().peek() == '}' && last != before.end()) {
      in().report(Code::E001, in().text_at(last->loc), "no field follows this decorator",
                  "put it on its field's line, or indent it deeper than the field");
    }
    const auto own = std::ranges::stable_partition(before, belongs_to_schema);
    if (own.begin() != before.begin())
      schema.decorators = joined(schema.decorators, {before.begin(), own.begin()});
    const Decorators decorators = space().heap.copy(std::span(own));
    if (in().peek() == '}') return;
    if (is_variant) {
      Schema variant{.loc = in().loc()};
      in().take(in().at() + 7, TokenRole::Keyword);
      variant.name = expressions_.expect_label(TokenRole::Definition, "the variant's name");
      variant.decorators = trailing_decorators(decorators);
      schema_body(variant, nullptr);
      if (!variant.variants.empty()) in().refuse(Code::E001, begin, "a variant cannot hold variants");
      variants.push_back(variant);
      return in().extent(Construct::Schema, begin);
    }
    const char* sign = targets && in().at_word("target") ? in().look_past(in().at() + 6) : "";
    if (is_assign(sign) && *in().look_past(sign + 1) == '[') {
      *targets = decorator_targets();
    } else {
      const char* name_at = in().at();
      fields.push_back(field(decorators));
      field_at = name_at;
    }
    in().extent(Construct::Field, begin);
  });
  for (Field& one : fields) {
    const Decorators moved = std::ranges::stable_partition(one.decorators, std::not_fn(rules_children));
    if (!moved.empty()) schema.decorators = joined(schema.decorators, moved);
    one.decorators = one.decorators.first(one.decorators.size() - moved.size());
    if (find_decorator(one.decorators, DecoratorKind::Sensitive)) parsed_.sensitive_names.push_back(one.name);
  }
  schema.fields = space().heap.copy(fields);
  schema.variants = space().heap.copy(variants);
  schema.end = in().loc(in().last_end());
}

void DeclarationParser::schema(const char* begin, Decorators decorators, bool of_decorator) {
  DecoratorSchema declared{{.loc = in().loc()}, 0xF};
  Schema& schema = declared.parameters;
  in().take(skip_word(in().at()), TokenRole::Keyword);
  schema.name = expressions_.expect_label(TokenRole::Definition, "the schema's name");
  schema.decorators = joined(decorators, leading_decorators());
  schema_body(schema, of_decorator ? &declared.targets : nullptr);
  if (of_decorator) {
    parsed_.decorator_schemas.push_back(space().heap.make(declared));
  } else {
    parsed_.schemas.push_back(space().heap.make(schema));
  }
  in().extent(Construct::Schema, begin);
}

void DeclarationParser::symbol_set() {
  const Loc at = in().loc();
  in().take(in().at() + 10, TokenRole::Keyword);
  const Name* name = expressions_.expect_label(TokenRole::Definition, "the set's name");
  std::vector<Name> members;
  std::vector<std::string_view> texts;
  HashSet<std::uint32_t> seen(&space().heap.budget());
  in().each_in_braces([&] {
    const char* begin = in().at();
    Name member = expressions_.symbol().as_symbol();
    if (in().accept('=', TokenRole::Assign)) {
      if (in().peek() != '"') in().unexpected("a string");
      member.symbol_output = expressions_.expect_label(TokenRole::String, "a symbol's mapping")->text;
    }
    if (seen.insert(member.number).second) {
      members.push_back(member);
      texts.push_back(member.text);
    } else {
      in().report(Code::E103, begin, fmt::format("`:{}` is in this set twice", member.text));
    }
    in().extent(Construct::Field, begin);
  });
  parsed_.symbol_sets.push_back(space().heap.make(
      SymbolSet{name, at, space().heap.copy(members), make_shape(space().heap, space().heap.copy(texts))}));
}

void DeclarationParser::declare() {
  in().take(in().at() + 7, TokenRole::Keyword);
  const Loc at = in().loc();
  const Name* name = in().expect_name(TokenRole::Definition, "a function's name");
  const char* signature = in().at();
  if (in().peek() != '(') in().unexpected("`(`");
  in().each_in_brackets(TokenRole::OpenTight, ')', [this] {
    in().expect_name(TokenRole::Parameter, "a parameter");
    if (in().accept(':', TokenRole::Assign)) expressions_.skip_loose_type();
  });
  if (in().peek() == '-' && in().peek(1) == '>') {
    in().take(in().at() + 2, TokenRole::Binary);
    expressions_.skip_loose_type();
  }
  parsed_.functions.push_back({name, at, {signature, in().last_end()}});
}

}  // namespace wcl::core
