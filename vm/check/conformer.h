// Checks plain data against a schema, for `conform` and `wcl validate --as`. It goes into lists and into the
// maps under `ref` fields, finds every fault with its path, and fills in the defaults. It reports nothing
// itself.
#pragma once

#include <vector>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "vm/check/path_fault.h"
#include "vm/store/step.h"

namespace wcl::core {

class DecoratorArguments;
class FieldChecker;
class Store;

class Conformer {
 public:
  Conformer(const Image& image, Heap& heap, Store& store, DecoratorArguments& arguments, FieldChecker& fields)
      : image_(image), heap_(heap), store_(store), arguments_(arguments), fields_(fields) {}

  // Null if the document declares none of that name.
  const Schema* schema_named(std::string_view name) const;
  // The value with its defaults. The faults count only if the step is ready. It stops looking after a
  // thousand.
  Step<Value> conform(Value value, const Schema& schema, std::vector<PathFault>& faults);

 private:
  class Walk;

  Progress read_rules(const Schema& root);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  DecoratorArguments& arguments_;
  FieldChecker& fields_;
  HashSet<const Schema*> prepared_{
      &heap_.budget()};  // The arguments of all rules that these reach have values.
};

}  // namespace wcl::core
