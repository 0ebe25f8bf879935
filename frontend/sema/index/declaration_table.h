// Declarations by name, for regions and scopes that have too many to scan.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>
#include <utility>

#include "frontend/sema/index/index.h"

namespace wcl::sema {

// Calls `visit` with each space and name by which the declaration can be found.
template <typename Visit>
void for_each_key(const Declaration& declaration, const Visit& visit) {
  if (declaration.sort <= Sort::Field) visit(Space::Value, declaration.name);
  if (declaration.sort == Sort::Call) visit(Space::Call, "");
  if (declaration.sort != Sort::Block) return;
  visit(Space::Kind, declaration.name);
  if (declaration.id) visit(Space::Id, declaration.id_text());
  if (!declaration.id && !declaration.has_computed_id) visit(Space::Nameless, declaration.name);
}

class DeclarationTable {
 public:
  void add(const Declaration& one) {
    for_each_key(one, [&](Space space, std::string_view name) { lists_[{space, name}].push_back(&one); });
  }
  // In the order in which they were added.
  std::span<const Declaration* const> find(Space space, std::string_view name) const {
    const auto found = lists_.find({space, name});
    return found == lists_.end() ? std::span<const Declaration* const>() : found->second;
  }

 private:
  absl::flat_hash_map<std::pair<Space, std::string_view>, Declarations> lists_;
};

}  // namespace wcl::sema
