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
  unsigned features = kAnyCode;  // It can change only a function that has one of these.
};

constexpr Row kRows[] = {
    {Pass::Inlining, inline_calls},
    {Pass::Fold, fold_constants},
    {Pass::CommonSubexpressions, share_common_subexpressions},
    {Pass::DeadCode, remove_dead_code},
    {Pass::Hoisting, hoist_invariants, kLoop},
    {Pass::TopK, shorten_sorts, kSort},
    {Pass::Fusion, fuse_loops, kLoop | kBuiltinCall},
    {Pass::Remembering, remember_results, kLoop | kBuiltinCall},
    {Pass::InPlace, update_in_place, kFold},
    {Pass::Indexes, plan_indexes, kLoop},
    {Pass::Batches, plan_batches, kLoop},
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
  unsigned features = survey(context.function);
  for (const Row& row : kRows) {
    if (!passes.has(row.pass) || (features & row.features) == 0) continue;
    if (row.run(context)) features = survey(context.function);
    check(context.function, kPassNames[static_cast<std::size_t>(row.pass)]);
  }
}

}  // namespace wcl::core::ir
