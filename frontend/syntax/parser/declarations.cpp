// Decorators, types, schemas, symbol sets and `declare`.
#include <functional>

#include "frontend/syntax/parser/parser.h"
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

Decorator Parser::decorator() {
  const char* begin = at_;
  if (!is_word_start(at_[1])) refuse(Code::E002, at_, "expected a decorator's name after `@`");
  const char* end = skip_word(at_ + 1);
  const Name* name = space_.names.intern({at_ + 1, end});
  Decorator result{name, {}, loc(), decorator_kind(name->text)};
  take(end, TokenRole::Decorator);
  if (*end == '(') {
    const Setting prose(in_prose_, result.kind == DecoratorKind::Doc);
    result.arguments = argument_list();
  }
  if (result.kind == DecoratorKind::Example && *at_ == '{') {
    // Parsed apart, so that nothing in it is declared.
    ParsedFile ignored(space_.heap.budget());
    Parser example(space_, file_, options_, ignored);
    example.at_ = at_;
    example.depth_ = depth_;
    const std::size_t first = space_.items.size();
    const auto rejoin = [&] {
      parsed_.reports.append(ignored.reports);
      space_.items.truncate(first);
      at_ = example.at_;
      last_end_ = example.last_end_;
      starts_line_ = example.starts_line_;
    };
    try {
      example.body_items();
    } catch (...) {
      rejoin();
      throw;
    }
    rejoin();
  }
  for (Argument& argument : result.arguments) {
    const Node given = argument.value;
    using enum DecoratorKind;
    if (result.kind == Allow || result.kind == PartialRequires || result.kind == Schema ||
        result.kind == SymbolSet || result.kind == Tagged) {
      argument.value = with_words_as_strings(space_.heap, given);
    } else if (result.kind == Validate && !argument.name && given.is(Syntax::Call) &&
               given.children().size() == 2 && given[0].is(Syntax::Name)) {
      const std::string_view called = given[0].as_name()->text;
      if (called == "one_of" || called == "min" || called == "max" || called == "pattern")
        argument = {given[0].as_name(), given[1].value(), argument.loc};
    }
  }
  extent(Construct::Decorator, begin);
  return result;
}

Decorators Parser::joined(Decorators first, std::span<const Decorator> second) {
  const Decorators all(space_.heap.array<Decorator>(first.size() + second.size()),
                       first.size() + second.size());
  std::ranges::copy(second, std::ranges::copy(first, all.begin()).out);
  return all;
}

Decorators Parser::leading_decorators(bool may_call) {
  std::vector<Decorator> found;
  const char* stray = may_call && shares_line_with_item() ? at_ : nullptr;
  while (*at_ == '@') {
    const char* begin = at_;
    const bool opens_line = starts_line_ || last_end_[-1] == '{';
    const std::size_t token = outline_ ? outline_->tokens.size() : 0;
    const Decorator one = decorator();
    if (stray && starts_line_) {
      report_stray_decorator(std::exchange(stray, nullptr));
      found.clear();
      continue;
    }
    const bool is_last = *at_ == '}' || at_end();
    // Moved to a line of its own, this one could turn into a call.
    if (outline_ && may_call && one.kind == DecoratorKind::Other && !opens_line && starts_line_)
      outline_->tokens[token].starts_item = false;
    if (!may_call || one.kind != DecoratorKind::Other || !opens_line || !(starts_line_ || is_last)) {
      found.push_back(one);
    } else if (is_last ||
               std::ranges::find(options_.function_macros, one.name) != options_.function_macros.end()) {
      call(one.name, one.loc, one.arguments);
      extent(Construct::Call, begin);
    } else {
      std::vector<const Name*>& lone = parsed_.lone_decorators;
      if (lone.empty() || lone.back() != one.name) lone.push_back(one.name);
      found.push_back(one);
    }
  }
  return space_.heap.copy(found);
}

Decorators Parser::trailing_decorators(Decorators earlier) {
  std::vector<Decorator> found;
  while (*at_ == '@' && !starts_line_) found.push_back(decorator());
  return found.empty() ? earlier : joined(earlier, found);
}

Type Parser::type() {
  const char* begin = at_;
  const std::string_view word = expect_name(TokenRole::Type, "a type")->text;
  const std::optional<Type> named = type_named(word);
  if (!named) {
    Suggestion suggestion(word);
    for (const std::string_view name : type_names()) suggestion.consider(name);
    const std::string note = suggestion.note();
    refuse(Code::E001, begin, fmt::format("there is no type `{}`", word),
           note.empty() ? "the types are string, int, float, bool, null, identifier, symbol, any, list, set, "
                          "map, union and ref"
                        : note);
  }
  Type result = *named;
  std::vector<Type> arguments;
  if (result.kind >= Type::Kind::List && *at_ == '(' && touches()) {
    each_in_brackets(TokenRole::OpenTight, ')', [&] {
      if (result.kind == Type::Kind::Ref && !result.schema) {
        result.schema = expect_label(TokenRole::Type, "a schema's name");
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
    refuse(Code::E001, begin, fmt::format("`{}` has the wrong number of arguments", word),
           "write `list(T)`, `set(T)`, `map(string, T)`, `union(A, B)` or `ref(\"schema\")`");
  }
  if (result.kind == Type::Kind::Map && count == 2) {
    using enum Type::Kind;
    if (const Type::Kind key = arguments[0].kind;
        key != String && key != Identifier && key != Any && key != Union)
      warn(begin, "a map's keys are strings, whatever type is given for them", "write `map(string, T)`");
  }
  result.arguments = space_.heap.copy(arguments);
  return result;
}

Field Parser::field(Decorators decorators) {
  const Loc at = loc();
  const Name* name = expect_label(TokenRole::FieldName, "a field's name");
  if (!is_assign(at_)) unexpected("`:` and a type");
  take(at_ + 1, TokenRole::Assign);
  const Type declared = type();
  if (*at_ == '?') unexpected("the field's end", "a field that may be left out takes `@optional`");
  if (*at_ == '=') unexpected("the field's end", "a default is written `@default(value)`");
  return {name, at, declared, trailing_decorators(decorators)};
}

std::uint8_t Parser::decorator_targets() {
  take(at_ + 6, TokenRole::Keyword);
  take(at_ + 1, TokenRole::Assign);
  unsigned targets = 0;
  each_in_brackets(TokenRole::OpenGroup, ']', [&] {
    constexpr std::string_view kTargets[] = {"block", "attribute", "table", "schema"};
    const char* begin = at_;
    const auto* found = std::ranges::find(kTargets, expect_label(TokenRole::Type, "a target")->text);
    if (found == std::end(kTargets))
      refuse(Code::E001, begin, "a target is `block`, `attribute`, `table` or `schema`");
    targets |= 1U << (found - kTargets);
  });
  return static_cast<std::uint8_t>(targets);
}

// Gives the field at `field_at` the decorators on the lines below it that are indented deeper.
void Parser::indented_decorators(Field& field, const char* field_at) {
  const std::size_t indent = column(field_at);
  if (column(at_) <= indent) return;
  const char* begin = field_at;
  if (outline_ && outline_->extents.back().construct == Construct::Field) {
    begin = begin_ + outline_->extents.back().range.begin;
    outline_->extents.pop_back();
  }
  item_at_ = nullptr;
  std::vector<Decorator> found;
  while (*at_ == '@' && (!starts_line_ || column(at_) > indent)) found.push_back(decorator());
  field.decorators = joined(field.decorators, found);
  extent(Construct::Field, begin);
}

// `targets` is given for a decorator schema.
void Parser::schema_body(Schema& schema, std::uint8_t* targets) {
  std::vector<Field> fields;
  std::vector<Schema> variants;
  const char* field_at = nullptr;  // Of the field just before, which an indented decorator belongs to.
  each_in_braces([&] {
    if (const char* above = std::exchange(field_at, nullptr); above && *at_ == '@' && starts_line_) {
      indented_decorators(fields.back(), above);
      if (*at_ == '}' || *at_ == ',') return;
    }
    const char* begin = item_at_ = at_;
    std::vector<Decorator> before;
    for (bool is_stray = shares_line_with_item(); *at_ == '@'; is_stray &= !starts_line_) {
      before.push_back(decorator());
      if (is_stray && starts_line_ && *at_ != '}') report_stray_decorator(begin);
    }
    const bool is_variant = !targets && at_word("variant") && !is_assign(look_past(at_ + 7));
    const auto belongs_to_schema = [&](const Decorator& one) {
      return *at_ == '}' || (!is_variant && (rules_children(one) || one.kind == DecoratorKind::Constraint));
    };
    if (const auto last = std::ranges::find_if(before, is_for_a_field); *at_ == '}' && last != before.end()) {
      report(Code::E001, begin_ + file_.offset(last->loc), "no field follows this decorator",
             "put it on its field's line, or indent it deeper than the field");
    }
    const auto own = std::ranges::stable_partition(before, belongs_to_schema);
    if (own.begin() != before.begin())
      schema.decorators = joined(schema.decorators, {before.begin(), own.begin()});
    const Decorators decorators = space_.heap.copy(std::span(own));
    if (*at_ == '}') return;
    if (is_variant) {
      Schema variant{.loc = loc()};
      take(at_ + 7, TokenRole::Keyword);
      variant.name = expect_label(TokenRole::Definition, "the variant's name");
      variant.decorators = trailing_decorators(decorators);
      schema_body(variant, nullptr);
      if (!variant.variants.empty()) refuse(Code::E001, begin, "a variant cannot hold variants");
      variants.push_back(variant);
      return extent(Construct::Schema, begin);
    }
    const char* sign = targets && at_word("target") ? look_past(at_ + 6) : "";
    if (is_assign(sign) && *look_past(sign + 1) == '[') {
      *targets = decorator_targets();
    } else {
      const char* name_at = at_;
      fields.push_back(field(decorators));
      field_at = name_at;
    }
    extent(Construct::Field, begin);
  });
  for (Field& one : fields) {
    const Decorators moved = std::ranges::stable_partition(one.decorators, std::not_fn(rules_children));
    if (!moved.empty()) schema.decorators = joined(schema.decorators, moved);
    one.decorators = one.decorators.first(one.decorators.size() - moved.size());
    if (find_decorator(one.decorators, DecoratorKind::Sensitive)) parsed_.sensitive_names.push_back(one.name);
  }
  schema.fields = space_.heap.copy(fields);
  schema.variants = space_.heap.copy(variants);
  schema.end = loc(last_end_);
}

void Parser::refuse_in_generator(std::string_view what) {
  if (!in_generator_) return;
  report(Code::E001, at_, fmt::format("{} cannot stand in a loop, a branch or a macro", what),
         "it holds for the whole document; move it to the top level");
}

void Parser::schema(const char* begin, Decorators decorators, bool of_decorator) {
  refuse_in_generator(of_decorator ? "a decorator schema" : "a schema");
  DecoratorSchema declared{{.loc = loc()}, 0xF};
  Schema& schema = declared.parameters;
  take(skip_word(at_), TokenRole::Keyword);
  schema.name = expect_label(TokenRole::Definition, "the schema's name");
  schema.decorators = joined(decorators, leading_decorators(false));
  schema_body(schema, of_decorator ? &declared.targets : nullptr);
  if (of_decorator) {
    parsed_.decorator_schemas.push_back(space_.heap.make(declared));
  } else {
    parsed_.schemas.push_back(space_.heap.make(schema));
  }
  extent(Construct::Schema, begin);
}

void Parser::symbol_set() {
  refuse_in_generator("a symbol set");
  const Loc at = loc();
  take(at_ + 10, TokenRole::Keyword);
  const Name* name = expect_label(TokenRole::Definition, "the set's name");
  std::vector<Name> members;
  std::vector<std::string_view> texts;
  HashSet<std::uint32_t> seen(&space_.heap.budget());
  each_in_braces([&] {
    const char* begin = at_;
    Name member = symbol().as_symbol();
    if (accept('=', TokenRole::Assign)) {
      if (*at_ != '"') unexpected("a string");
      member.symbol_output = expect_label(TokenRole::String, "a symbol's mapping")->text;
    }
    if (seen.insert(member.number).second) {
      members.push_back(member);
      texts.push_back(member.text);
    } else {
      report(Code::E103, begin, fmt::format("`:{}` is in this set twice", member.text));
    }
    extent(Construct::Field, begin);
  });
  parsed_.symbol_sets.push_back(space_.heap.make(
      SymbolSet{name, at, space_.heap.copy(members), make_shape(space_.heap, space_.heap.copy(texts))}));
}

void Parser::declare() {
  refuse_in_generator("`declare`");
  take(at_ + 7, TokenRole::Keyword);
  const Loc at = loc();
  const Name* name = expect_name(TokenRole::Definition, "a function's name");
  const char* signature = at_;
  if (*at_ != '(') unexpected("`(`");
  each_in_brackets(TokenRole::OpenTight, ')', [this] {
    expect_name(TokenRole::Parameter, "a parameter");
    if (accept(':', TokenRole::Assign)) skip_loose_type();
  });
  if (at_[0] == '-' && at_[1] == '>') {
    take(at_ + 2, TokenRole::Binary);
    skip_loose_type();
  }
  parsed_.functions.push_back({name, at, {signature, last_end_}});
}

}  // namespace wcl::core
