// The passes, and the order in which they run. None may hide a failure or add one, though which of an
// expression's several errors is reported may change.
#pragma once

#include "ir/builder.h"
#include "ir/passes/passes.h"

namespace wcl::core::ir {

// How inlining gets at the lambdas that are written in other slots.
class Definitions {
 public:
  // A new `Closure` for an `Instruction::definition`, or null if it is too long to copy.
  virtual Instruction* lower_definition(std::uint32_t number) = 0;

 protected:
  ~Definitions() = default;
};

// A pass finds the function surveyed, and leaves no `Alias` in it.
struct PassContext {
  Block& function;
  Builder& builder;
  Definitions& definitions;
};

// Each of these gives whether the function must be surveyed again.
bool inline_calls(PassContext& context);
bool fold_constants(PassContext& context);
bool share_common_subexpressions(PassContext& context);
bool remove_dead_code(PassContext& context);
bool hoist_invariants(PassContext& context);
bool shorten_sorts(PassContext& context);
bool fuse_loops(PassContext& context);
bool remember_results(PassContext& context);
bool update_in_place(PassContext& context);
bool plan_indexes(PassContext& context);
bool plan_batches(PassContext& context);

// Runs the passes that are on. A build with assertions verifies the function after each.
void optimize(PassContext context, Passes passes);

}  // namespace wcl::core::ir
