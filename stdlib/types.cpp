#include "stdlib/types.h"

#include "runtime/memory/hash_map.h"
#include "runtime/value/operators.h"

namespace wcl::core {
namespace {

bool all_match(Heap& heap, Value sequence, const Type& type, References* references) {
  if (type.arguments.empty()) return true;
  heap.tick(sequence.size());
  const Type& wanted = type.arguments[0];
  for (const Value element : Sequence(sequence)) {
    if (!plainly_matches(element, wanted) && !matches(heap, element, wanted, references)) return false;
  }
  return true;
}

bool has_no_repeats(Heap& heap, Value list) {
  HashSet<Value, ValueHash, ValueEqual> seen(list.size(), {&heap}, {&heap}, &heap.budget());
  for (const Value element : Sequence(list)) {
    if (!seen.insert(element).second) return false;
  }
  return true;
}

bool entries_match(Heap& heap, const Fields& fields, const Type& type, References* references) {
  heap.tick(fields.size());
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    if (!matches(heap, fields.value(i), type.arguments.back(), references)) return false;
  }
  return true;
}

}  // namespace

bool matches(Heap& heap, Value value, const Type& type, References* references) {
  switch (type.kind) {
    case Type::Kind::Any: return true;
    case Type::Kind::Float: return value.is_number();
    case Type::Kind::List:
      return value.is_sequence() && !value.is(Tag::Set) && all_match(heap, value, type, references);
    case Type::Kind::Set:
      return value.is_sequence() && all_match(heap, value, type, references) &&
             (value.is(Tag::Set) || has_no_repeats(heap, value));
    case Type::Kind::Map:
      return value.is_map() &&
             (type.arguments.empty() || entries_match(heap, Fields(value), type, references));
    case Type::Kind::Union:
      return std::ranges::any_of(type.arguments,
                                 [&](const Type& one) { return matches(heap, value, one, references); });
    case Type::Kind::Ref:
      return (value.is(Tag::Block) || value.is(Tag::Identifier) || value.is_map()) &&
             (!references || references->is_instance(value, *type.schema));
    default: return plainly_matches(value, type);
  }
}

bool mentions_ref(const Type& type) {
  return type.kind == Type::Kind::Ref || std::ranges::any_of(type.arguments, mentions_ref);
}

std::string spell(const Type& type) {
  static constexpr std::string_view kNames[] = {"any",    "null",       "bool",   "int",  "float",
                                                "string", "identifier", "symbol", "list", "set",
                                                "map",    "union",      "ref"};
  std::string text(kNames[static_cast<std::size_t>(type.kind)]);
  if (type.schema) return text + "(\"" + std::string(type.schema->text) + "\")";
  for (const Type& argument : type.arguments)
    text += (&argument == type.arguments.data() ? "(" : ", ") + spell(argument);
  return type.arguments.empty() ? text : text + ")";
}

}  // namespace wcl::core
