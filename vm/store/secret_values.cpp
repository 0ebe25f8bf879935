#include "vm/store/secret_values.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <string_view>
#include <tuple>
#include <vector>

#include "vm/store/instantiator.h"
#include "vm/store/scopes.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

// Collects the texts and keys within sensitive values. What is sensitive is known by its name, so that a mark
// in one place counts for every fragment, map and row that could stand for the same thing.
class SecretCollector {
 public:
  SecretCollector(const Image& image, SecretValues& secrets) : image_(image), secrets_(secrets) {}

  void add(Value value, bool is_secret) {
    if (is_secret && value.is_text()) secrets_.texts.push_back(value.text());
    if (is_secret && value.is(Tag::Symbol)) secrets_.texts.push_back(value.as_symbol().text);
    if (is_secret && value.is_number()) secrets_.numbers.push_back(value.as_number());
    if (!value.is_sequence() && !value.is_map()) return;
    if (!is_secret && value.is_sequence() && value.depth() < 2) return;
    if (!seen_.emplace(value.bits(), value.size(), value.tag(), is_secret).second) return;
    if (value.is(Tag::Table)) return add_columns(value, is_secret);
    if (value.is_sequence()) {
      for (const Value element : Sequence(value)) add(element, is_secret);
      return;
    }
    const Fields fields(value);
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      if (is_secret) secrets_.keys.push_back(fields.key(i));
      add(fields.value(i), is_secret || is_sensitive(fields.key(i)));
    }
  }

 private:
  bool is_sensitive(std::string_view key) const {
    const Name* name = image_.names.find(key);
    return name && image_.has(name, Trait::Sensitive);
  }

  void add_columns(Value rows, bool is_secret) {
    const Table& table = rows.as_table();
    for (std::uint32_t column = 0; column < table.shape->size; ++column) {
      const bool holds_secrets = is_secret || is_sensitive(table.shape->keys[column]);
      for (std::uint32_t row = 0; (holds_secrets || rows.depth() > 2) && row < rows.size(); ++row)
        add(table.cell(row, column), holds_secrets);
    }
  }

  const Image& image_;
  SecretValues& secrets_;
  std::set<std::tuple<std::uint64_t, std::uint32_t, Tag, bool>> seen_;
};

class SecretMarker {
 public:
  SecretMarker(const SecretValues& secrets, const Image& image, Heap& heap)
      : secrets_(secrets), image_(image), heap_(heap) {}

  Value mark(Value value) {
    heap_.tick(1 + secrets_.texts.size() + secrets_.numbers.size());
    if (!value.is_map() && !value.is_sequence())
      return secrets_.shows_in(value) ? value.with(Value::kSensitive) : value;
    // Values share their parts, so each is marked once.
    const std::tuple identity(value.bits(), value.size(), value.tag());
    if (const auto known = marked_.find(identity); known != marked_.end()) return known->second;
    const Value marked = value.is_map() ? mark_entries(value) : mark_elements(value);
    return marked_[identity] = marked;
  }

 private:
  Value mark_entries(Value map) {
    const Fields fields(map);
    MapBuilder copy(heap_, fields.size());
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      if (secrets_.holds_key(fields.key(i))) return map.with(Value::kSensitive);
      const bool is_named =
          fields.is_sensitive(i) || std::ranges::count(image_.sensitive_names, fields.key(i)) > 0;
      copy.set(fields.key(i), is_named ? fields.value(i).with(Value::kSensitive) : mark(fields.value(i)));
    }
    return copy.finish();
  }

  Value mark_elements(Value list) {
    const std::span<Value> copy = heap_.copy(elements_of(heap_, list));
    for (Value& element : copy) {
      element = mark(element);
      if (element.has(Value::kSensitive)) return list.with(Value::kSensitive);
    }
    return list.is(Tag::Tensor) ? list : wrap_list(copy);
  }

  const SecretValues& secrets_;
  const Image& image_;
  Heap& heap_;
  std::map<std::tuple<std::uint64_t, std::uint32_t, Tag>, Value> marked_;
};

void sort_once(std::vector<std::string_view>& texts) {
  std::ranges::sort(texts);
  texts.erase(std::ranges::unique(texts).begin(), texts.end());
}

}  // namespace

SecretValues find_secrets(const Image& image, const Store& store, const Instantiator& instantiator) {
  SecretValues secrets;
  SecretCollector collector(image, secrets);
  const auto see = [&](Scope& scope) {
    for (std::uint32_t i = 0; i < scope.layout().size(); ++i) {
      const Item& item = item_at(scope, i);
      if (item.kind == ItemKind::Rows) collector.add(scope.slots()[i], false);
      if (item.kind <= ItemKind::Parameter)
        collector.add(scope.slots()[i], image.has(item.name, Trait::Sensitive));
    }
  };
  each_scope(store.has_root() ? store.root_scope() : image.root->literal.scope, see);
  instantiator.each_update([&](Scope& update) { each_scope(update, see); });
  for (const auto& [name, value] : store.externals()) collector.add(value, image.has(name, Trait::Sensitive));
  for (const Schema* schema : image.schemas) {
    for (const Field& field : schema->fields) {
      if (field.default_value) collector.add(field.default_value->value, field.is_sensitive);
    }
  }
  sort_once(secrets.texts);
  sort_once(secrets.keys);
  // A secret that holds a shorter one must be replaced first, or the rest of it would show.
  std::ranges::stable_sort(secrets.texts, std::ranges::greater(), &std::string_view::size);
  return secrets;
}

Value mark_secrets(Value value, const SecretValues& secrets, const Image& image, Heap& heap) {
  return SecretMarker(secrets, image, heap).mark(value);
}

bool SecretValues::shows_in(Value value) const {
  if (value.is_number()) return std::ranges::count(numbers, value.as_number()) > 0;
  if (!value.is_text() && !value.is(Tag::Symbol)) return false;
  // A shorter secret would be found in most texts by chance, and hiding those would tell what it is.
  constexpr std::size_t kShortestWithin = 4;
  const std::string_view text = value.is_text() ? value.text() : value.as_symbol().text;
  return std::ranges::any_of(texts, [&](std::string_view secret) {
    return secret.size() < kShortestWithin ? text == secret : text.find(secret) != std::string_view::npos;
  });
}

bool SecretValues::holds_key(std::string_view key) const { return std::ranges::binary_search(keys, key); }

}  // namespace wcl::core
