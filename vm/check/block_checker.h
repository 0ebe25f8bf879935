// Checks a block's variables, fragments and attributes, and the block against its schema. No frame may be
// under way. Where a method takes `first`, the block's members stand on the member stack from there on.
#pragma once

#include "frontend/sema/image.h"
#include "vm/store/member.h"
#include "vm/store/scopes.h"

namespace wcl::core {

class DecoratorArguments;
class DecoratorChecker;
class FieldChecker;
class MemberStack;
class Reporter;
class Slots;
class Store;
class TableChecker;
class Walker;

class BlockChecker {
 public:
  BlockChecker(const Image& image, Heap& heap, Store& store, Reporter& reporter, Slots& slots,
               DecoratorArguments& arguments, MemberStack& members, Walker& walker,
               FieldChecker& field_checker, DecoratorChecker& decorator_checker, TableChecker& table_checker)
      : image_(image),
        heap_(heap),
        store_(store),
        reporter_(reporter),
        slots_(slots),
        arguments_(arguments),
        members_(members),
        walker_(walker),
        field_checker_(field_checker),
        decorator_checker_(decorator_checker),
        table_checker_(table_checker) {}

  // Reports variables of one name.
  void check_variables(Scope& scope);
  void check_fragments(MergedBlock& merged, std::size_t first);
  // Checks the item's own `@validate` and the like.
  void check_own_rules(const Member& member, Value value);
  // `value` may be Tag::Failed, and `schema` null.
  void check_attribute(Block& block, const Member& member, Value value, const Schema* schema);
  // Checks the required fields and the ID.
  void check_schema(Block& block, const Schema& schema, std::size_t first);

 private:
  void check_id(Block& block, Decorators decorators);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Reporter& reporter_;
  Slots& slots_;
  DecoratorArguments& arguments_;
  MemberStack& members_;
  Walker& walker_;
  FieldChecker& field_checker_;
  DecoratorChecker& decorator_checker_;
  TableChecker& table_checker_;
};

}  // namespace wcl::core
