#include "cli/schema/json_schema.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "cli/schema/doc_comment.h"
#include "cli/schema/keywords.h"

namespace wcl::cli {
namespace {

using core::DecoratorKind;
using core::Field;
using core::Rule;
using core::Schema;
using core::Tag;
using core::Type;
using core::Value;

// The first piece of RE2's syntax that ECMA-262, which JSON Schema uses, lacks or reads otherwise. Or empty.
std::string_view foreign_syntax(std::string_view pattern) {
  for (std::size_t at = 0; at < pattern.size(); at += pattern[at] == '\\' ? 2U : 1U) {
    const std::string_view rest = pattern.substr(at);
    if (rest.starts_with("(?") && !rest.starts_with("(?:")) return rest.substr(0, 3);
    for (const std::string_view piece :
         {"\\A", "\\z", "\\Q", "\\C", "\\p", "\\P", "\\a", "\\x{", "[]", "[^]"}) {
      if (rest.starts_with(piece)) return piece;
    }
    if (rest.starts_with("[:") && rest.find(":]") != std::string_view::npos)
      return rest.substr(0, rest.find(":]") + 2);
  }
  return "";
}

// A JSON Pointer within a URI's fragment.
std::string pointer_to(std::string_view name) {
  std::string pointer = "#/$defs/";
  for (const char byte : name) {
    const auto code = static_cast<unsigned char>(byte);
    const bool is_plain = std::isalnum(code) != 0 || byte == '-' || byte == '_' || byte == '.';
    pointer += is_plain      ? std::string(1, byte)
               : byte == '~' ? "~0"
               : byte == '/' ? "~1"
                             : fmt::format("%{:02X}", code);
  }
  return pointer;
}

class Exporter {
 public:
  Exporter(core::Heap& heap, const core::Image& image, const core::Evaluation& evaluation)
      : heap_(heap), image_(image), evaluation_(evaluation) {}

  JsonSchema run(const Schema& root) {
    reached_.push_back(&root);
    Keywords top(heap_, {{"$schema", Value::string("https://json-schema.org/draft/2020-12/schema")}});
    add_schema(top, root);
    core::MapBuilder definitions(heap_);
    // Each may reach more.
    for (std::size_t i = 1; i < reached_.size(); ++i) {  // NOLINT(modernize-loop-convert)
      Keywords one(heap_);
      add_schema(one, *reached_[i]);
      definitions.set(reached_[i]->name->text, one.finish());
    }
    if (reached_.size() > 1) top.add("$defs", definitions.finish());
    return {top.finish(), std::move(warnings_)};
  }

 private:
  void add_schema(Keywords& to, const Schema& schema) {
    to.add("title", Value::string(schema.name->text));
    add_notes(to, schema.loc, schema.decorators, false);
    to.add("type", Value::string("object"));
    if (schema.variants.empty()) return add_fields(to, schema);

    // A variant has the schema's own fields too. A tag that names no variant leaves only those.
    std::vector<Value> names;
    const auto has_tag = [&](std::string_view keyword, Value wanted) {
      const Value tag = Value::string(schema.tag->text);
      return map({{"properties", map({{tag.text(), map({{keyword, wanted}})}})},
                  {"required", core::make_list(heap_, {&tag, 1})}});
    };
    for (const Schema& variant : schema.variants) {
      Keywords chosen(heap_);
      add_notes(chosen, variant.loc, variant.decorators, false);
      add_fields(chosen, variant);
      names.push_back(Value::string(variant.name->text));
      to.add_also(map({{"if", has_tag("const", names.back())}, {"then", chosen.finish()}}));
    }
    Keywords plain(heap_);
    add_fields(plain, schema);
    to.add_also(map({{"if", has_tag("enum", core::make_list(heap_, names))}, {"else", plain.finish()}}));
  }

  void add_fields(Keywords& to, const Schema& schema) {
    core::MapBuilder properties(heap_, schema.fields.size());
    std::vector<Value> required;
    for (const Field& field : schema.fields) {
      properties.set(field.name->text, convert_field(field));
      if (!field.is_optional && !field.default_value && !field.is_id)
        required.push_back(Value::string(field.name->text));
    }
    to.add("properties", properties.finish());
    if (!required.empty()) to.add("required", core::make_list(heap_, required));
    if (!schema.is_open) to.add("additionalProperties", Value::boolean(false));
  }

  Value convert_field(const Field& field) {
    heap_.tick();
    Keywords result(heap_);
    add_type(result, field.type, field);
    for (const Rule& rule : field.rules) add_rule(result, rule, field);
    if (field.is_optional) result.allow_null();
    add_notes(result, field.loc, field.decorators, field.is_sensitive);
    if (field.default_value && !field.is_sensitive) {
      if (const Value value = argument(*field.default_value); can_show(value)) {
        const core::Name* mapped =
            field.symbols && value.is(Tag::Symbol) ? field.symbols->find(value.as_symbol().text) : nullptr;
        result.add("default", mapped ? Value::symbol(mapped) : value);
      }
    }
    if (field.is_sensitive) result.add("writeOnly", Value::boolean(true));
    return result.finish();
  }

  Value convert_type(const Type& type, const Field& field) {
    Keywords result(heap_);
    add_type(result, type, field);
    return result.finish();
  }

  void add_type(Keywords& to, const Type& type, const Field& field) {
    const auto is = [&](std::string_view name) { to.add("type", Value::string(name)); };
    switch (type.kind) {
      case Type::Kind::Any: return;
      case Type::Kind::Null: return is("null");
      case Type::Kind::Bool: return is("boolean");
      case Type::Kind::Float: return is("number");
      case Type::Kind::String: return is("string");
      case Type::Kind::Int:
        is("integer");
        if (type.sized) to.add("minimum", Value::integer(type.sized->least));
        if (type.sized) to.add("maximum", Value::integer(type.sized->most));
        return;
      case Type::Kind::Identifier:
      case Type::Kind::Symbol:
        warn(field.loc, fmt::format("JSON has no {}s, so `{}` takes the string that one prints as",
                                    spell(type), field.name->text));
        is("string");
        if (type.kind == Type::Kind::Symbol && field.symbols) to.add("enum", members_of(*field.symbols));
        return;
      case Type::Kind::List:
      case Type::Kind::Set:
        is("array");
        if (!type.arguments.empty()) to.add("items", convert_type(type.arguments[0], field));
        if (type.kind == Type::Kind::Set) to.add("uniqueItems", Value::boolean(true));
        return;
      case Type::Kind::Map:
        is("object");
        if (!type.arguments.empty())
          to.add("additionalProperties", convert_type(type.arguments.back(), field));
        return;
      case Type::Kind::Union: {
        std::vector<Value> members;
        for (const Type& member : type.arguments) members.push_back(convert_type(member, field));
        return to.add("anyOf", core::make_list(heap_, members));
      }
      case Type::Kind::Ref: return add_reference(to, *type.schema, field);
    }
  }

  void add_reference(Keywords& to, const core::Name& name, const Field& field) {
    const Schema* schema = image_.declared(&name).schema;
    if (!schema)
      return warn(field.loc,
                  fmt::format("there is no schema `{}`, so that `ref` takes any value", name.text));
    if (std::ranges::count(reached_, schema) == 0) reached_.push_back(schema);
    to.add("$ref", core::make_string(heap_, schema == reached_[0] ? "#" : pointer_to(name.text)));
  }

  void add_rule(Keywords& to, const Rule& rule, const Field& field) {
    const Value bound = argument(*rule.bound);
    // In a union a rule passes over the values of other types, as every keyword does. Elsewhere it refuses
    // them.
    const auto needs = [&](std::string_view type, bool is_known) {
      if (!is_known && field.type.kind != Type::Kind::Union) to.add("type", Value::string(type));
    };
    switch (rule.kind) {
      case Rule::Kind::Min:
      case Rule::Kind::Max:
        needs("number", field.type.kind == Type::Kind::Int);
        return to.add(rule.kind == Rule::Kind::Min ? "minimum" : "maximum", bound);
      case Rule::Kind::Pattern:
        needs("string", false);
        if (const std::string_view piece = foreign_syntax(bound.text()); !piece.empty())
          return warn(rule.bound->loc,
                      fmt::format("JSON Schema's patterns have no `{}`, so this one is left out", piece));
        return to.add("pattern", bound);
      case Rule::Kind::OneOf:
        if (!can_show(bound))
          return warn(rule.bound->loc, "these choices hold a block or a secret, so they are left out");
        return to.add("enum", core::make_list(heap_, core::elements_of(heap_, bound)));
      case Rule::Kind::Ref:
        return warn(rule.bound->loc, "JSON Schema cannot look up a block, so `@ref` is left out");
    }
  }

  // Adds what only describes, and warns of the decorators that rule blocks.
  void add_notes(Keywords& to, core::Loc place, core::Decorators decorators, bool is_sensitive) {
    std::string description = doc_comment(*image_.sources.file_at(place), place, decorators);
    std::vector<Value> examples;
    bool is_deprecated = false;
    for (const core::Decorator& decorator : decorators) {
      const Value first = decorator.arguments.empty() ? Value(Tag::Empty) : decorator.arguments[0].value;
      switch (decorator.kind) {
        case DecoratorKind::Doc:
          if (const Value text = first.is(Tag::Empty) ? first : argument(decorator.arguments[0]);
              text.is_text())
            description.append(description.empty() ? "" : "\n\n").append(text.text());
          break;
        case DecoratorKind::Example:
          if (!first.is(Tag::Empty) && !is_sensitive && can_show(argument(decorator.arguments[0])))
            examples.push_back(argument(decorator.arguments[0]));
          break;
        case DecoratorKind::Deprecated: is_deprecated = true; break;
        case DecoratorKind::Child:
        case DecoratorKind::Children:
        case DecoratorKind::Constraint:
        case DecoratorKind::IdPattern:
        case DecoratorKind::Parent:
          warn(decorator.loc,
               fmt::format("JSON Schema has nothing for `@{}`, so it is left out", decorator.name->text));
          break;
        default: break;
      }
    }
    if (!description.empty()) to.add("description", core::make_string(heap_, description));
    if (!examples.empty()) to.add("examples", core::make_list(heap_, examples));
    if (is_deprecated) to.add("deprecated", Value::boolean(true));
  }

  // Whether the value is plain data, with no key that is sensitive anywhere in the document.
  bool can_show(Value value) {
    heap_.tick();
    if (value.has(Value::kHoldsBlock) || value.has(Value::kHoldsFunction)) return false;
    if (image_.sensitive_names.empty()) return true;
    for (std::uint32_t i = 0; value.is_sequence() && i < value.size(); ++i) {
      if (!can_show(core::Sequence(value)[i])) return false;
    }
    for (std::uint32_t i = 0; value.is_map() && i < core::Fields(value).size(); ++i) {
      const core::Fields fields(value);
      if (std::ranges::count(image_.sensitive_names, fields.key(i)) > 0 || !can_show(fields.value(i)))
        return false;
    }
    return true;
  }

  Value members_of(const core::SymbolSet& set) {
    std::vector<Value> members;
    for (const core::Name& member : set.members) members.push_back(Value::string(member.symbol_output));
    return core::make_list(heap_, members);
  }

  // A field is converted once for each variant, but warned of once.
  void warn(core::Loc place, const std::string& message) {
    if (!warned_.emplace(place, message).second) return;
    const core::SourceFile& file = *image_.sources.file_at(place);
    const core::Position at = core::position_of(file.text, file.offset(place));
    warnings_.push_back(fmt::format("{}:{}:{}: {}", file.name, at.line, at.column, message));
  }

  Value argument(const core::Argument& given) const { return evaluation_.schema_argument(given); }
  Value map(std::initializer_list<Keywords::Entry> entries) { return Keywords(heap_, entries).finish(); }

  core::Heap& heap_;
  const core::Image& image_;
  const core::Evaluation& evaluation_;
  std::vector<const Schema*> reached_;  // The root first.
  std::set<std::pair<core::Loc, std::string>> warned_;
  std::vector<std::string> warnings_;
};

}  // namespace

JsonSchema to_json_schema(core::Heap& heap, const core::Image& image, const core::Evaluation& evaluation,
                          const Schema& root) {
  return Exporter(heap, image, evaluation).run(root);
}

}  // namespace wcl::cli
