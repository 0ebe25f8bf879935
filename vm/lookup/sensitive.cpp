#include "vm/lookup/sensitive.h"

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "vm/store/scopes.h"

namespace wcl::core {
namespace {

// The types that a value may have. No union is among them, and each stands once, so nested unions cost no
// more.
using Types = boost::container::small_vector<const Type*, 4>;

void add_type(const Type& type, Types& types) {
  if (type.kind == Type::Kind::Union) {
    for (const Type& one : type.arguments) add_type(one, types);
  } else if (mentions_ref(type) && std::ranges::count(types, &type) == 0) {
    types.push_back(&type);
  }
}

const Field* field_for_key(const Schema& schema, std::string_view key) {
  const Field* field = schema.find(key);
  for (const Schema& variant : field ? std::span<Schema>() : schema.variants) {
    if (const Field* own = variant.find(key); own && !(field && field->is_sensitive)) field = own;
  }
  return field;
}

Value mark(Value value, const Types& types, const Image& image, Heap& heap) {
  if (types.empty() || value.is(Tag::Tensor)) return value;
  if (value.is_sequence()) {
    Types inner;
    for (const Type* type : types) {
      if (type->kind == Type::Kind::List || type->kind == Type::Kind::Set)
        add_type(type->arguments[0], inner);
    }
    if (inner.empty()) return value;
    heap.tick(value.size());
    const std::span<Value> elements(heap.array<Value>(value.size()), value.size());
    for (std::uint32_t i = 0; i < value.size(); ++i)
      elements[i] = mark(Sequence(value)[i], inner, image, heap);
    return wrap_list(elements).retagged(value.is(Tag::Set) ? Tag::Set : Tag::List);
  }
  if (!value.is_map()) return value;
  const Fields fields(value);
  heap.tick(fields.size() * types.size());
  std::vector<Value> values;
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    Types inner;
    bool is_sensitive = fields.is_sensitive(i);
    for (const Type* type : types) {
      if (type->kind == Type::Kind::Map) add_type(type->arguments.back(), inner);
      const Schema* schema = type->kind == Type::Kind::Ref ? image.declared(type->schema).schema : nullptr;
      if (const Field* field = schema ? field_for_key(*schema, fields.key(i)) : nullptr) {
        add_type(field->type, inner);
        is_sensitive |= field->is_sensitive;
      }
    }
    const Value entry = mark(fields.value(i), inner, image, heap);
    values.push_back(is_sensitive ? entry.with(Value::kSensitive) : entry);
  }
  return make_map(heap, make_shape(heap, {fields.shape().keys, values.size()}), values);
}

}  // namespace

bool is_marked_sensitive(Block& block) {
  const auto is_marked = [](const Block& part) {
    return find_decorator(part.scope.body->decorators(), DecoratorKind::Sensitive) != nullptr;
  };
  if (!is_open(block.scope)) return is_marked(block);
  for (Fragment* fragment = merged_of(block).latest; fragment; fragment = fragment->earlier) {
    if (is_marked(fragment->block())) return true;
  }
  return false;
}

Value with_secrets(Value value, const Type& type, const Image& image, Heap& heap) {
  Types types;
  add_type(type, types);
  return mark(value, types, image, heap);
}

}  // namespace wcl::core
