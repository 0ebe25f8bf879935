// Checks what a table could not check while it was made: its indexes, and the rules that take the whole
// document. No frame may be under way.
#pragma once

#include "frontend/sema/image.h"
#include "vm/store/member.h"

namespace wcl::core {

class DecoratorArguments;
class DecoratorChecker;
class FieldChecker;
class Fragments;
class MemberStack;
class Reporter;

class TableChecker {
 public:
  TableChecker(const Image& image, Heap& heap, Reporter& reporter, DecoratorArguments& arguments,
               MemberStack& members, Fragments& fragments, FieldChecker& field_checker,
               DecoratorChecker& decorator_checker)
      : image_(image),
        heap_(heap),
        reporter_(reporter),
        arguments_(arguments),
        members_(members),
        fragments_(fragments),
        field_checker_(field_checker),
        decorator_checker_(decorator_checker) {}

  void check_table(const Member& member, Value table);

 private:
  void check_index(const Decorator& index, Scope* scope, Value table);

  const Image& image_;
  Heap& heap_;
  Reporter& reporter_;
  DecoratorArguments& arguments_;
  MemberStack& members_;
  Fragments& fragments_;
  FieldChecker& field_checker_;
  DecoratorChecker& decorator_checker_;
};

}  // namespace wcl::core
