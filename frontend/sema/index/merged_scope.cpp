#include "frontend/sema/index/merged_scope.h"

#include <algorithm>
#include <cassert>

#include "frontend/sema/index/declaration_table.h"

namespace wcl::sema {

MergedScope::MergedScope(Regions regions) : regions_(std::move(regions)) { assert(!regions_.empty()); }

MergedScope::~MergedScope() = default;

const DeclarationTable* MergedScope::table() const {
  constexpr std::size_t kFewRegions = 8;
  if (table_ || regions_.size() <= kFewRegions) return table_.get();
  table_ = std::make_unique<DeclarationTable>();
  for (const Region* region : regions_) {
    for (const Declaration* one = region->first; one; one = one->next) {
      if (!one->is_private()) table_->add(*one);
    }
  }
  return table_.get();
}

Declarations MergedScope::find(Space space, std::string_view name) const {
  if (const DeclarationTable* all = table()) {
    const auto listed = all->find(space, name);
    return {listed.begin(), listed.end()};
  }
  Declarations found;
  for (const Region* region : regions_)
    std::ranges::remove_copy_if(region->find(space, name), std::back_inserter(found),
                                &Declaration::is_private);
  return found;
}

bool MergedScope::has(Space space, std::string_view name) const {
  if (const DeclarationTable* all = table()) return !all->find(space, name).empty();
  if (space == Space::Value) return !find(space, name).empty();
  return std::ranges::any_of(regions_, [&](const Region* region) { return region->has(space, name); });
}

}  // namespace wcl::sema
