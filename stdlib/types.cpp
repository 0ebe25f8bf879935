#include "stdlib/types.h"

#include "runtime/memory/hash_map.h"
#include "runtime/value/operators.h"

namespace wcl::core {
namespace {

// In the order of `Type::Kind`.
constexpr std::string_view kKindNames[] = {"any",    "null", "bool", "int", "float", "string", "identifier",
                                           "symbol", "list", "set",  "map", "union", "ref"};

constexpr std::pair<std::string_view, Type::Kind> kOtherNames[] = {{"number", Type::Kind::Float},
                                                                   {"f64", Type::Kind::Float},
                                                                   {"boolean", Type::Kind::Bool},
                                                                   {"utf8", Type::Kind::String},
                                                                   {"i64", Type::Kind::Int}};

constexpr SizedInt kSizedInts[] = {{"i8", INT8_MIN, INT8_MAX},    {"i16", INT16_MIN, INT16_MAX},
                                   {"i32", INT32_MIN, INT32_MAX}, {"u8", 0, UINT8_MAX},
                                   {"u16", 0, UINT16_MAX},        {"u32", 0, UINT32_MAX},
                                   {"u64", 0, INT64_MAX}};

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

bool mentions_range(const Type& type) {
  return type.sized || std::ranges::any_of(type.arguments, mentions_range);
}

}  // namespace

bool matches(Heap& heap, Value value, const Type& type, References* references) {
  switch (type.kind) {
    case Type::Kind::Any: return true;
    case Type::Kind::Int:
      return value.is(Tag::Int) &&
             (!type.sized || (value.as_int() >= type.sized->least && value.as_int() <= type.sized->most));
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

std::optional<OutOfRange> find_out_of_range(Heap& heap, Value value, const Type& type) {
  if (!mentions_range(type) || matches(heap, value, type)) return std::nullopt;
  if (type.sized) return value.is(Tag::Int) ? std::optional(OutOfRange{value, type.sized}) : std::nullopt;
  std::optional<OutOfRange> found;
  if (type.kind == Type::Kind::Union) {
    for (std::size_t i = 0; i < type.arguments.size() && !found; ++i)
      found = find_out_of_range(heap, value, type.arguments[i]);
  } else if (type.kind == Type::Kind::Map && value.is_map()) {
    const Fields fields(value);
    for (std::uint32_t i = 0; i < fields.size() && !found; ++i)
      found = find_out_of_range(heap, fields.value(i), type.arguments.back());
  } else if (type.kind != Type::Kind::Map && value.is_sequence()) {
    for (std::uint32_t i = 0; i < value.size() && !found; ++i)
      found = find_out_of_range(heap, Sequence(value)[i], type.arguments[0]);
  }
  return found;
}

std::optional<Type> type_named(std::string_view name) {
  if (const auto* own = std::ranges::find(kKindNames, name); own != std::end(kKindNames))
    return Type{static_cast<Type::Kind>(own - kKindNames)};
  for (const auto& [other, kind] : kOtherNames) {
    if (other == name) return Type{kind};
  }
  for (const SizedInt& sized : kSizedInts) {
    if (sized.name == name) return Type{.kind = Type::Kind::Int, .sized = &sized};
  }
  return std::nullopt;
}

std::vector<std::string_view> type_names() {
  std::vector<std::string_view> names(std::begin(kKindNames), std::end(kKindNames));
  for (const auto& other : kOtherNames) names.push_back(other.first);
  for (const SizedInt& sized : kSizedInts) names.push_back(sized.name);
  return names;
}

bool mentions_ref(const Type& type) {
  return type.kind == Type::Kind::Ref || std::ranges::any_of(type.arguments, mentions_ref);
}

std::string spell(const Type& type) {
  std::string text(type.sized ? type.sized->name : kKindNames[static_cast<std::size_t>(type.kind)]);
  if (type.schema) return text + "(\"" + std::string(type.schema->text) + "\")";
  for (const Type& argument : type.arguments)
    text += (&argument == type.arguments.data() ? "(" : ", ") + spell(argument);
  return type.arguments.empty() ? text : text + ")";
}

}  // namespace wcl::core
