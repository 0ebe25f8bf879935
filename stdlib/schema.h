// Decorators, schemas and symbol sets, as the compiler leaves them.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/source/source.h"
#include "stdlib/types.h"

namespace wcl::core {

// Each built-in decorator, with its parameters in order. One that ends in `!` is required.
// clang-format off
#define WCL_DECORATORS(X)                                         \
  X(Allow, "allow", "rule!")                                      \
  X(Child, "child", "kind! min max max_depth")                    \
  X(Children, "children", "kinds!")                               \
  X(Constraint, "constraint", "any_of all_of one_of requires")    \
  X(Default, "default", "value!")                                 \
  X(Deprecated, "deprecated", "message since")                    \
  X(Doc, "doc", "text!")                                          \
  X(Example, "example", "value")                                  \
  X(IdPattern, "id_pattern", "glob!")                             \
  X(Inline, "inline", "index!")                                   \
  X(Max, "max", "value!")                                         \
  X(MergeOrder, "merge_order", "n!")                              \
  X(MergeStrategy, "merge_strategy", "strategy!")                 \
  X(Min, "min", "value!")                                         \
  X(Open, "open", "")                                             \
  X(Optional, "optional", "")                                     \
  X(Parent, "parent", "kinds!")                                   \
  X(PartialRequires, "partial_requires", "fields!")               \
  X(Ref, "ref", "schema!")                                        \
  X(Required, "required", "")                                     \
  X(Schema, "schema", "name!")                                    \
  X(Sensitive, "sensitive", "redact_in_logs")                     \
  X(SymbolSet, "symbol_set", "name!")                             \
  X(TableIndex, "table_index", "columns! unique")                 \
  X(Tagged, "tagged", "field!")                                   \
  X(Text, "text", "")                                             \
  X(Validate, "validate", "min max pattern one_of custom_msg")    \
  X(Warning, "warning", "")
// clang-format on

enum class DecoratorKind : std::uint8_t {
#define WCL_ENUMERATOR(kind, name, parameters) kind,
  WCL_DECORATORS(WCL_ENUMERATOR)
#undef WCL_ENUMERATOR
      Other,
};

struct BuiltinDecorator {
  std::string_view name;
  std::string_view parameters;
};
// In the order of `DecoratorKind`.
std::span<const BuiltinDecorator> builtin_decorators();
DecoratorKind decorator_kind(std::string_view name);

// Of a decorator or a macro call. Linking names the positional ones.
struct Argument {
  const Name* name;
  Value value;  // A constant; or else syntax, which is lowered to a thunk.
  Loc loc;
};

struct DecoratorSchema;

struct Decorator {
  const Name* name;
  std::span<Argument> arguments;
  Loc loc;
  DecoratorKind kind;
  const DecoratorSchema* declared = nullptr;

  const Argument* find(std::string_view parameter) const;
};

using Decorators = std::span<Decorator>;
// The last of that kind, or null.
const Decorator* find_decorator(Decorators decorators, DecoratorKind kind);
// Whether one of them is `@allow(rule)`.
bool allows(Decorators decorators, std::string_view rule);

struct SymbolSet {
  const Name* name;
  Loc loc;
  // Each is a copy of the symbol's own name, which prints as this set maps it.
  std::span<const Name> members;
  const Shape* shape;  // The members' texts.

  const Name* find(std::string_view symbol) const;
};

struct Rule {
  enum class Kind : std::uint8_t { Min, Max, Pattern, OneOf, Ref };

  Kind kind;
  const Argument* bound;
  const Argument* message;  // `custom_msg`, or null.
};

// Of a schema, a table or a decorator schema. All after `decorators` is drawn from them when linking.
struct Field {
  const Name* name;
  Loc loc;
  Type type;
  Decorators decorators;

  std::span<const Rule> rules{};
  const Argument* default_value = nullptr;
  const Decorator* deprecated = nullptr;
  const SymbolSet* symbols = nullptr;
  std::uint32_t inline_index = kNone;
  bool is_optional = false;
  bool is_text = false;
  bool is_sensitive = false;
  bool is_id = false;  // `identifier @inline(0)`, which the block's ID satisfies.
};

struct Schema {
  const Name* name = nullptr;  // Null for a table's own columns, whose arguments belong to the table's scope.
  Loc loc = Loc::None;
  Loc end = Loc::None;
  Decorators decorators{};
  std::span<Field> fields{};
  // Linking gives each the fields of its schema too.
  std::span<Schema> variants{};

  const Shape* shape = nullptr;  // The fields' names.
  const Name* tag = nullptr;
  bool is_open = false;
  bool rules_children = false;  // It has `@children` or `@child`.

  const Field* find(std::string_view field) const {
    const std::uint32_t index = shape->find(field);
    return index == kNone ? nullptr : &fields[index];
  }
};

enum class Target : std::uint8_t { Block, Attribute, Table, Schema, Other };

struct DecoratorSchema {
  Schema parameters;
  std::uint8_t targets = 0;  // A bit for each `Target`.
};

// The `@validate`, `@min`, `@max` and `@ref` among the decorators.
std::span<const Rule> rules_of(Arena& arena, Decorators decorators);

}  // namespace wcl::core
