#include "vm/inspect/slot_values.h"

#include <algorithm>
#include <cstdint>
#include <set>
#include <string_view>
#include <tuple>
#include <vector>

#include "vm/store/instantiator.h"
#include "vm/store/scopes.h"
#include "vm/store/step.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

// Collects the texts and keys within sensitive values. What is sensitive is known by its name, so that a mark
// in one place counts for every fragment, map and row that could stand for the same thing.
class SecretCollector {
 public:
  SecretCollector(const Image& image, Secrets& secrets) : image_(image), secrets_(secrets) {}

  void add(Value value, bool is_secret) {
    if (is_secret && value.is_text()) secrets_.values.push_back(value.text());
    if (is_secret && value.is(Tag::Symbol)) secrets_.values.push_back(value.as_symbol().text);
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
  Secrets& secrets_;
  std::set<std::tuple<std::uint64_t, std::uint32_t, Tag, bool>> seen_;
};

void sort_once(std::vector<std::string_view>& texts) {
  std::ranges::sort(texts);
  texts.erase(std::ranges::unique(texts).begin(), texts.end());
}

}  // namespace

void find_secrets(const Image& image, const Store& store, const Instantiator& instantiator,
                  Secrets& secrets) {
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
  sort_once(secrets.values);
  sort_once(secrets.keys);
  // A secret that holds a shorter one must be replaced first, or the rest of it would show.
  std::ranges::stable_sort(secrets.values, std::ranges::greater(), &std::string_view::size);
}

Value value_at(const Image& image, const Store& store, Loc loc) {
  Value found = kAbsent;
  if (!store.has_root()) return found;
  each_scope(store.root_scope(), [&](Scope& scope) {
    for (std::uint32_t i = 0; i < scope.layout().size() && found.is(Tag::Empty); ++i) {
      const Item& item = item_at(scope, i);
      if (item.kind <= ItemKind::PartialLet && loc_at(scope, i) == loc && scope.slots()[i].is_ready() &&
          !image.has(item.name, Trait::Sensitive))
        found = scope.slots()[i];
    }
  });
  return found;
}

}  // namespace wcl::core
