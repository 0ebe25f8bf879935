#include "cli/schema/keywords.h"

#include <algorithm>
#include <array>

#include "runtime/value/operators.h"

namespace wcl::cli {

using core::Value;

Value* Keywords::find(std::string_view keyword) {
  const auto found = std::ranges::find(entries_, keyword, &Entry::first);
  return found == entries_.end() ? nullptr : &found->second;
}

void Keywords::add(std::string_view keyword, Value value) {
  Value* known = find(keyword);
  if (!known) {
    entries_.emplace_back(keyword, value);
  } else if (keyword == "minimum" || keyword == "maximum") {
    if (std::is_gt(core::order_numbers(value, *known)) == (keyword == "minimum")) *known = value;
  } else if (!core::equal(heap_, value, *known)) {
    add_also(Keywords(heap_, {{keyword, value}}).finish());
  }
}

void Keywords::allow_null() {
  const Value null_type = Value::string("null");
  Value* type = find("type");
  Value* choices = find("enum");
  if (!also_.empty() || find("$ref") || find("anyOf")) {
    const Value either[] = {finish(), Keywords(heap_, {{"type", null_type}}).finish()};
    entries_ = {{"anyOf", core::make_list(heap_, either)}};
    also_.clear();
    return;
  }
  // The other keywords bear only on values of their own type.
  if (type && type->text() != "null") *type = core::make_list(heap_, std::array{*type, null_type});
  if (choices && std::ranges::count(choices->items(), core::Tag::Null, &Value::tag) == 0)
    *choices = core::append_to_list(heap_, *choices, Value());
}

Value Keywords::finish() const {
  core::MapBuilder map(heap_, entries_.size() + 1);
  for (const auto& [keyword, value] : entries_) map.set(keyword, value);
  if (!also_.empty()) map.set("allOf", core::make_list(heap_, also_));
  return map.finish();
}

}  // namespace wcl::cli
