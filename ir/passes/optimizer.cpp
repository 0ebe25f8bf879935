#include "ir/passes/optimizer.h"

#include <cstdio>
#include <cstdlib>

#include "ir/analysis.h"
#include "ir/verifier.h"

namespace wcl::core::ir {
namespace {

struct Row {
  Pass pass;
  bool (*run)(PassContext&);
};

constexpr Row kRows[] = {
    {Pass::Inlining, inline_calls},
    {Pass::Fold, fold_constants},
    {Pass::CommonSubexpressions, share_common_subexpressions},
    {Pass::DeadCode, remove_dead_code},
    {Pass::Hoisting, hoist_invariants},
    {Pass::TopK, shorten_sorts},
    {Pass::Fusion, fuse_loops},
    {Pass::Remembering, remember_results},
    {Pass::InPlace, update_in_place},
    {Pass::Indexes, plan_indexes},
    {Pass::Batches, plan_batches},
};

void check([[maybe_unused]] const Block& function, [[maybe_unused]] std::string_view after) {
#ifndef NDEBUG
  if (const std::optional<std::string> problem = verify(function)) {
    std::fprintf(stderr, "The IR is broken after %s. %s\n", std::string(after).c_str(), problem->c_str());
    std::abort();
  }
#endif
}

}  // namespace

void optimize(PassContext context, Passes passes) {
  check(context.function, "lowering");
  if (!context.builder.wants_passes()) return;
  survey(context.function);
  for (const Row& row : kRows) {
    if (!passes.has(row.pass)) continue;
    if (row.run(context)) survey(context.function);
    check(context.function, kPassNames[static_cast<std::size_t>(row.pass)]);
  }
}

}  // namespace wcl::core::ir
