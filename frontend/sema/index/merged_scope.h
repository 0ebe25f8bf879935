// One scope of the language, as all the regions of text that add to it: the files of the top level, or the
// fragments of a partial block, and the bodies of the macros that any of them uses.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "frontend/sema/index/index.h"

namespace wcl::sema {

using Regions = std::vector<const Region*>;

// It finds only what the regions share. A private declaration must be asked of its own region.
class MergedScope {
 public:
  explicit MergedScope(Regions regions);
  ~MergedScope();

  const Regions& regions() const { return regions_; }
  // In the order of the regions. The time does not grow with their number.
  Declarations find(Space space, std::string_view name) const;
  bool has(Space space, std::string_view name) const;

 private:
  // Null if the regions are so few that each is asked.
  const DeclarationTable* table() const;

  Regions regions_;
  mutable std::unique_ptr<DeclarationTable> table_;
};

}  // namespace wcl::sema
