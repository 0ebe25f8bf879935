// The values of decorators' arguments. No scope has a slot for one, so each that takes code gets a slot here,
// for each scope in which it is read.
#pragma once

#include <string_view>
#include <utility>
#include <vector>

#include "ir/body.h"
#include "vm/store/layered_map.h"
#include "vm/store/step.h"

namespace wcl::core {

class Reporter;
class Slots;
class Store;

class DecoratorArguments {
 public:
  DecoratorArguments(Heap& heap, Store& store, Reporter& reporter, Slots& slots)
      : heap_(heap), store_(store), reporter_(reporter), slots_(slots) {}

  void follow(const DecoratorArguments& lead) { computed_.follow(lead.computed_); }
  void adopt(DecoratorArguments& helper) { computed_.adopt(helper.computed_); }

  Step<Value> value(const Argument& given, Scope* scope) {
    return given.value.is_ready() ? given.value : computed_value(given, scope);
  }
  // The field has a `@default`.
  Step<Value> default_value(const Field& field, Scope* scope);
  // The strings of a built-in decorator's first parameter. Within a frame, that must have been read before.
  std::vector<std::string_view> names_in(const Decorator& decorator, Scope* scope);

 private:
  Step<Value> computed_value(const Argument& given, Scope* scope);

  Heap& heap_;
  Store& store_;
  Reporter& reporter_;
  Slots& slots_;
  LayeredMap<std::pair<const Argument*, const Scope*>, Value*> computed_{heap_.budget()};
};

}  // namespace wcl::core
