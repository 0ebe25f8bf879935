// Checks the arguments of decorators, and warns of what is deprecated. No frame may be under way.
#pragma once

#include <string_view>

#include "frontend/sema/image.h"

namespace wcl::core {

class DecoratorArguments;
class FieldChecker;
class Reporter;
class Store;

class DecoratorChecker {
 public:
  DecoratorChecker(const Image& image, Store& store, Reporter& reporter, DecoratorArguments& arguments,
                   FieldChecker& field_checker)
      : image_(image),
        store_(store),
        reporter_(reporter),
        arguments_(arguments),
        field_checker_(field_checker) {}

  // Checks the decorators and defaults of every schema and decorator schema.
  void check_declarations();
  // `subject` names the item that they stand on, and is empty for a declaration.
  void check_decorators(Decorators decorators, Scope* scope, Loc loc, std::string_view subject);
  // The item at `loc` in `scope` has the decorators `own`. The arguments of `decorator` are read in
  // `arguments`.
  void warn_deprecated(const Decorator& decorator, Scope* arguments, Scope* scope, Decorators own, Loc loc,
                       std::string_view subject);

 private:
  const Image& image_;
  Store& store_;
  Reporter& reporter_;
  DecoratorArguments& arguments_;
  FieldChecker& field_checker_;
};

}  // namespace wcl::core
