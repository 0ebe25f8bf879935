// Follows a path through the output, for `--select`. It evaluates and checks only what that path needs.
#pragma once

#include <span>
#include <string>

#include "frontend/sema/image.h"
#include "runtime/value/path.h"
#include "vm/store/view.h"

namespace wcl::core {

class Attributes;
class CallStack;
class Children;
class Driver;
class FieldChecker;
class Fragments;
class Gatherer;
class MemberAccess;
class MemberStack;
class Reporter;
class Sealer;
class Store;

class PathFollower {
 public:
  PathFollower(const Image& image, Store& store, CallStack& stack, Reporter& reporter, MemberStack& members,
               Fragments& fragments, Gatherer& gatherer, Attributes& attributes, Children& children,
               MemberAccess& access, Sealer& sealer, FieldChecker& field_checker, Driver& driver)
      : image_(image),
        store_(store),
        stack_(stack),
        reporter_(reporter),
        members_(members),
        fragments_(fragments),
        gatherer_(gatherer),
        attributes_(attributes),
        children_(children),
        access_(access),
        sealer_(sealer),
        field_checker_(field_checker),
        driver_(driver) {}

  // The value, or Tag::Failed. If there is no such path, it gives null and says why in `problem`.
  Value follow(std::span<const PathStep> path, std::string& problem);

 private:
  Value selected_member(Block& block, const Name* name, const View& view);
  bool has_sensitive_field(Block& block, const Name* name);

  const Image& image_;
  Store& store_;
  CallStack& stack_;
  Reporter& reporter_;
  MemberStack& members_;
  Fragments& fragments_;
  Gatherer& gatherer_;
  Attributes& attributes_;
  Children& children_;
  MemberAccess& access_;
  Sealer& sealer_;
  FieldChecker& field_checker_;
  Driver& driver_;
};

}  // namespace wcl::core
