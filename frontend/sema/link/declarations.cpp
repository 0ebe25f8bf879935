// What holds for the whole document: macros, schemas, symbol sets and declared functions.
#include <fmt/core.h>

#include "frontend/sema/link/linker.h"
#include "frontend/sema/link/secrets.h"
#include "runtime/fault/counted.h"
#include "runtime/fault/suggest.h"

namespace wcl::core {
namespace {

Decorators joined(Arena& arena, Decorators first, Decorators second) {
  std::vector<Decorator> all(first.begin(), first.end());
  all.insert(all.end(), second.begin(), second.end());
  return arena.copy(all);
}

// The constant that linking has made sure of, or null.
Value constant_argument(const Decorator* decorator) {
  const bool is_there =
      decorator && !decorator->arguments.empty() && decorator->arguments[0].value.is_ready();
  return is_there ? decorator->arguments[0].value : Value();
}

}  // namespace

Linker::Linker(Image& image, Loaded& loaded)
    : image_(image),
      loaded_(loaded),
      space_(loaded.workspaces[0]),
      heap_(space_.heap),
      args_name_(image.names.intern("_args")),
      content_name_(image.names.intern("content")) {}

void Linker::link() {
  declare_all();
  for (DecoratorSchema* declared : image_.decorator_schemas) {
    link_schema(declared->parameters, nullptr);
    check_constraint_names(declared->parameters);
  }
  for (Schema* schema : image_.schemas) link_schema(*schema, nullptr);
  order_macros();
  build_root();
  prepare_items(*image_.root, {});
  mark_contested();
  if (has_sensitive_block_ || !image_.sensitive_names.empty()) mark_members_of_sensitive_blocks(image_);
}

void Linker::report(Code code, Loc loc, std::string message, std::string note, Loc other) {
  const std::string subject = message;
  image_.reports.add({code, loc, std::move(message), {{std::move(note), other}}}, subject);
}

Declared& Linker::declare(const Name* name) {
  image_.mark(name, Trait::Declared);
  return image_.declarations[name];
}

// A symbol prints as the mapping that all of its sets agree on.
void Linker::map_symbols(const SymbolSet& set,
                         std::unordered_map<std::uint32_t, std::string_view>& mappings) {
  for (const Name& member : set.members) {
    const auto [agreed, is_first] = mappings.try_emplace(member.number, member.symbol_output);
    if (agreed->second != member.symbol_output) agreed->second = member.text;
    image_.names.intern(member.text)->symbol_output = agreed->second;
  }
}

void Linker::declare_all() {
  std::vector<const Name*> hosts;
  hosts.reserve(image_.options.host_functions.size());
  for (const std::string& name : image_.options.host_functions) hosts.push_back(image_.names.intern(name));
  image_.traits = std::vector<std::atomic<std::uint8_t>>(image_.names.size());
  for (std::uint32_t i = 0; i < hosts.size(); ++i) declare(hosts[i]).host_function = i;

  const auto define = [&](auto*& known, auto* given, const Name* name, std::string_view what, auto loc_of,
                          Code code) {
    if (!known) return void(known = given);
    report(code, loc_of(given), fmt::format("the {} `{}` is defined twice", what, name->text), "the first is",
           loc_of(known));
  };
  const auto own_loc = [](const auto* declared) { return declared->loc; };
  std::unordered_map<std::uint32_t, std::string_view> mappings;
  for (const ParsedFile* file : loaded_.parsed) {
    image_.has_update |= file->has_update;
    image_.calls_in_open_block |= file->calls_in_open_block;
    for (Body* macro : file->macros) {
      Declared& declared = declare(macro->name);
      define(macro->role == Role::Macro ? declared.function_macro : declared.attribute_macro, macro,
             macro->name, "macro", own_loc, Code::E001);
      image_.macros.push_back(macro);
    }
    for (Schema* schema : file->schemas) {
      define(declare(schema->name).schema, schema, schema->name, "schema", own_loc, Code::E001);
      image_.schemas.push_back(schema);
    }
    for (DecoratorSchema* schema : file->decorator_schemas) {
      const Name* name = schema->parameters.name;
      define(
          declare(name).decorator, schema, name, "decorator schema",
          [](const DecoratorSchema* one) { return one->parameters.loc; }, Code::E001);
      image_.decorator_schemas.push_back(schema);
    }
    for (const SymbolSet* set : file->symbol_sets) {
      define(declare(set->name).symbols, set, set->name, "symbol set", own_loc, Code::E102);
      map_symbols(*set, mappings);
    }
    for (const Declaration& function : file->functions) declare(function.name).signature = function.signature;
    for (const Name* name : file->sensitive_names) mark_sensitive(image_, name);
  }
}

void Linker::link_field(Field& field, bool in_sensitive_schema) {
  const auto find = [&](DecoratorKind kind) { return find_decorator(field.decorators, kind); };
  field.rules = rules_of(heap_, field.decorators);
  if (const Decorator* given = find(DecoratorKind::Default)) field.default_value = given->find("value");
  if (field.default_value) image_.mark(field.name, Trait::Changeable);
  field.deprecated = find(DecoratorKind::Deprecated);
  // A `@default` with no value has been reported, so the blocks that count on it need not be.
  const bool lacks_default = find(DecoratorKind::Default) && !field.default_value;
  field.is_optional = find(DecoratorKind::Optional) || field.deprecated || lacks_default;
  field.is_sensitive = in_sensitive_schema || find(DecoratorKind::Sensitive);
  if (field.is_sensitive) mark_sensitive(image_, field.name);
  field.is_text = find(DecoratorKind::Text) != nullptr;
  if (field.is_text && (field.name != content_name_ || field.type.kind != Type::Kind::String))
    report(Code::E094, field.loc, "a `@text` field must be `content: string`");
  if (const Value index = constant_argument(find(DecoratorKind::Inline)); index.is(Tag::Int))
    field.inline_index = static_cast<std::uint32_t>(std::clamp<std::int64_t>(index.as_int(), 0, kNone - 1));
  field.is_id = field.inline_index == 0 && field.type.kind == Type::Kind::Identifier;
  if (field.is_id) image_.mark(field.name, Trait::Changeable);
  if (const Value set = constant_argument(find(DecoratorKind::SymbolSet)); set.is_text()) {
    field.symbols = image_.declared(image_.names.find(set.text())).symbols;
    if (field.symbols || set.text() == "all") return;
    Suggestion suggestion(set.text());
    for (const auto& [known, what] : image_.declarations) {
      if (what.symbols) suggestion.consider(known->text);
    }
    report(Code::E101, field.loc, fmt::format("there is no symbol set `{}`", set.text()), suggestion.note());
  }
}

void Linker::link_schema(Schema& schema, const Schema* base) {
  link_decorators(schema.decorators, Target::Schema);
  std::vector<Field> fields;
  std::unordered_map<const Name*, std::size_t> numbers;
  for (const Field& field : base ? base->fields : std::span<Field>()) {
    numbers.emplace(field.name, fields.size());
    fields.push_back(field);
  }
  for (const Field& field : schema.fields) {
    link_decorators(field.decorators, Target::Schema);
    const auto [number, is_new] = numbers.try_emplace(field.name, fields.size());
    if (is_new) {
      fields.push_back(field);
      continue;
    }
    Field& first = fields[number->second];
    if (schema.name && spell(first.type) == spell(field.type)) {
      first.decorators = joined(heap_, first.decorators, field.decorators);
    } else {
      report(schema.name ? Code::E001 : Code::E031, field.loc,
             fmt::format(fmt::runtime(schema.name ? "the field `{}` is declared with two types"
                                                  : "the column `{}` is declared twice"),
                         field.name->text),
             "the first is", first.loc);
    }
  }
  const bool is_sensitive = find_decorator(schema.decorators, DecoratorKind::Sensitive) ||
                            (base && find_decorator(base->decorators, DecoratorKind::Sensitive));
  auto* keys = heap_.array<std::string_view>(fields.size());
  for (std::size_t i = 0; i < fields.size(); ++i) {
    link_field(fields[i], is_sensitive);
    keys[i] = fields[i].name->text;
  }
  schema.fields = heap_.copy(fields);
  schema.shape = make_shape(heap_, {keys, fields.size()});
  const auto find = [&](DecoratorKind kind) { return find_decorator(schema.decorators, kind); };
  schema.is_open = find(DecoratorKind::Open) || (base && base->is_open);
  schema.rules_children = find(DecoratorKind::Child) || find(DecoratorKind::Children);
  if (const Value tag = constant_argument(find(DecoratorKind::Tagged)); tag.is_text())
    schema.tag = image_.names.intern(tag.text());
  if (!schema.variants.empty() && !schema.tag)
    report(Code::E001, schema.variants[0].loc, "a schema with variants needs `@tagged(\"field\")`");
  for (Schema& variant : schema.variants) link_schema(variant, &schema);
  if (schema.tag) check_variants(schema);
}

// Each variant must be one that a block can choose.
void Linker::check_variants(const Schema& schema) {
  std::unordered_map<const Name*, Loc> seen;
  bool takes_tag = schema.is_open || schema.find(schema.tag->text);
  for (const Schema& variant : schema.variants) {
    takes_tag |= variant.is_open || variant.find(schema.tag->text);
    if (const auto [first, is_new] = seen.try_emplace(variant.name, variant.loc); !is_new) {
      report(Code::E001, variant.loc, fmt::format("the variant `{}` is defined twice", variant.name->text),
             "the first is", first->second);
    }
  }
  if (takes_tag) return;
  Suggestion suggestion(schema.tag->text);
  for (const Field& field : schema.fields) suggestion.consider(field.name->text);
  report(Code::E063, find_decorator(schema.decorators, DecoratorKind::Tagged)->loc,
         fmt::format("`@tagged` names `{}`, which is no field of the schema", schema.tag->text),
         suggestion.note_or("name the field whose value chooses the variant"));
}

const Schema* Linker::schema_named(const Decorator& decorator) {
  const Value name = constant_argument(&decorator);
  if (!name.is_text()) return nullptr;
  const Schema* schema = image_.declared(image_.names.find(name.text())).schema;
  if (schema) return schema;
  Suggestion suggestion(name.text());
  for (const Schema* known : image_.schemas) suggestion.consider(known->name->text);
  report(Code::E001, decorator.loc, fmt::format("there is no schema `{}`", name.text()),
         suggestion.note_or("a schema's name is written out, and never read from a variable"));
  return nullptr;
}

// A literal that is left with no shape is faulty.
void Linker::link_table(TableLiteral& literal, const Item& item, Loc loc, bool is_written) {
  const Decorator* named = find_decorator(item.decorators(), DecoratorKind::Schema);
  Argument name{nullptr, literal.schema_name ? Value::string(literal.schema_name->text) : Value(), loc};
  const Decorator after_colon{nullptr, {&name, 1}, loc, DecoratorKind::Schema};
  const Value other = constant_argument(named);
  if (literal.schema_name && other.is_text() && other.text() != literal.schema_name->text) {
    report(
        Code::E061, named->loc,
        fmt::format("`@schema` cannot stand on a table that has the schema `{}`", literal.schema_name->text),
        "remove one of the two");
  }
  if (literal.schema_name) named = &after_colon;
  if (literal.columns) link_schema(*literal.columns, nullptr);
  if (named && literal.columns)
    return report(Code::E092, loc, "this table has a schema, so it cannot declare columns");
  literal.schema = named ? schema_named(*named) : literal.columns;
  if (named && !literal.schema) return;
  if (!literal.schema) {
    if (is_written && literal.table.rows > 0)
      return report(Code::E001, loc, "this table has rows but no columns",
                    "declare them, as in `name: string`, or name a schema");
    literal.table.shape = make_shape(heap_, {});
    return;
  }
  const std::size_t width = literal.schema->fields.size();
  if (literal.table.rows > 0 && literal.width != width) {
    if (literal.columns) return;
    return report(Code::E001, literal.table.file->loc(literal.table.offset_of(0)),
                  fmt::format("this row has {}, but the schema `{}` has {}", counted(literal.width, "cell"),
                              literal.schema->name->text, counted(width, "field")));
  }
  literal.table.shape = literal.schema->shape;
}

}  // namespace wcl::core
