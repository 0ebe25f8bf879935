// Checks which children a block may hold, and how many: `@children`, `@child` and `@parent`. No frame may be
// under way.
#pragma once

#include <string>

#include "frontend/sema/image.h"
#include "vm/store/member.h"

namespace wcl::core {

class Attributes;
class DecoratorArguments;
class MemberStack;
class Reporter;
class Store;

class PlacementChecker {
 public:
  PlacementChecker(const Image& image, Heap& heap, Store& store, Reporter& reporter,
                   DecoratorArguments& arguments, MemberStack& members, Attributes& attributes)
      : image_(image),
        heap_(heap),
        store_(store),
        reporter_(reporter),
        arguments_(arguments),
        members_(members),
        attributes_(attributes) {}

  // Whether any schema of the program has such a rule.
  bool has_rules() const { return has_rules_; }
  // The block's members stand on the member stack from `first` on.
  void check_placement(Block& block, const Schema* schema, std::size_t first);

 private:
  static bool has_rules(const Image& image);
  std::string placement_kind(Block& block, const Member& member);
  void check_child_counts(Block& block, const Decorator& rule, std::size_t first);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Reporter& reporter_;
  DecoratorArguments& arguments_;
  MemberStack& members_;
  Attributes& attributes_;
  bool has_rules_ = has_rules(image_);
};

}  // namespace wcl::core
