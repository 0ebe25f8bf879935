// Finishes blocks, depth first: it evaluates every item, checks it, and seals the block. It runs with no
// frame under way, so each read evaluates at once. It goes on after a failure, to find the other errors.
#pragma once

#include <cstdint>

#include "vm/check/block_checker.h"
#include "vm/exec/delegator.h"
#include "vm/store/member.h"
#include "vm/structure/search.h"

namespace wcl::core {

class CallStack;
class DecoratorChecker;
class NameLookup;
class PlacementChecker;
class Reporter;
class Sealer;
class Slots;
class StructureLinter;
class TableChecker;
class Walker;

class Driver final : public Finisher {
 public:
  Driver(Heap& heap, CallStack& stack, Reporter& reporter, Slots& slots, MemberStack& members, Walker& walker,
         Delegator& delegator, NameLookup& names, Sealer& sealer, DecoratorChecker& decorator_checker,
         TableChecker& table_checker, BlockChecker& block_checker, PlacementChecker& placement_checker,
         StructureLinter& linter)
      : heap_(heap),
        stack_(stack),
        reporter_(reporter),
        slots_(slots),
        members_(members),
        walker_(walker),
        delegator_(delegator),
        names_(names),
        sealer_(sealer),
        decorator_checker_(decorator_checker),
        table_checker_(table_checker),
        block_checker_(block_checker),
        placement_checker_(placement_checker),
        linter_(linter) {}

  // Takes over the values that a helper has deferred.
  void adopt(Driver& helper);

  void finish(Block& block) override;
  // Finishes a block, or the blocks of one kind.
  void finish_value(Value value);
  // Checks a gathered attribute or table, and the `update`s that changed it. `value` may be Tag::Failed.
  void finish_attribute(Block& block, const Member& member, Value value, const Schema* schema);

  // A value that holds blocks is opened last, since they may be the ones that are being finished.
  void defer(Value value, Scope* scope, Loc loc) { deferred_.push_back({value, scope, loc}); }
  void open_deferred();

 private:
  struct Deferred {
    Value value;
    Scope* scope;
    Loc loc;
  };

  void finish_item(Scope& scope, std::uint32_t item) override;
  void check_variables(Scope& scope) override { block_checker_.check_variables(scope); }
  void see_directive(Scope& layer, std::uint32_t item, std::size_t first) override;
  Progress walk_rounds(Value rounds, const Body& body, Search& search, Member::How how) override {
    return delegator_.walk_rounds(rounds, body, search, how);
  }

  void finish_scope(Scope& scope);
  bool finish_plain(Block& block);
  void finish_gathered(Block& block);
  void finish_members(Block& block, const Schema* schema, std::size_t first);

  Heap& heap_;
  CallStack& stack_;
  Reporter& reporter_;
  Slots& slots_;
  MemberStack& members_;
  Walker& walker_;
  Delegator& delegator_;
  NameLookup& names_;
  Sealer& sealer_;
  DecoratorChecker& decorator_checker_;
  TableChecker& table_checker_;
  BlockChecker& block_checker_;
  PlacementChecker& placement_checker_;
  StructureLinter& linter_;
  Vector<Deferred> deferred_{&heap_.budget()};
};

}  // namespace wcl::core
