// Lets a fold merge into its accumulator in place, where nothing else can see that map.
#include <algorithm>

#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

class Accumulator {
 public:
  explicit Accumulator(Instruction& fold, Budget& budget)
      : accumulator_(&fold.blocks[0].parameters[0]), merges_(&budget) {
    if (find_merges(fold.blocks[0])) count_reads(fold.blocks[0]);
  }

  // Empty unless each use of the accumulator is known to be harmless.
  std::span<Instruction* const> private_merges() const {
    return {merges_.data(), harmless_ == accumulator_->uses && is_private_ ? merges_.size() : 0};
  }

 private:
  // Whether the block ends by giving the accumulator, or a merge onto it. A merge is the last thing in its
  // round, so nothing reads the map that it has changed. All must be of one builtin.
  bool find_merges(const Block& block) {
    Instruction* result = block.result;
    if (result == accumulator_) return ++harmless_ != 0;
    is_private_ &= result == block.last && result->uses == 1;
    if (is_private_ && result->is(Op::Choose)) {
      for (std::size_t i = 1; i < result->blocks.size(); i += 2) find_merges(result->blocks[i]);
      return find_merges(result->blocks.back());
    }
    is_private_ &= result->is(Op::Builtin) && result->builtin().update && result->operands.size() == 2 &&
                   result->operands[0] == accumulator_ &&
                   (merges_.empty() || &merges_[0]->builtin() == &result->builtin());
    if (is_private_) merges_.push_back(result);
    harmless_ += is_private_ ? 1 : 0;
    return is_private_;
  }

  // An inner loop may keep an index under the map's address, and a closure may keep the map.
  void count_reads(const Block& block) {
    for (const Instruction* each = block.first; each; each = each->next) {
      const bool only_reads = each->is(Op::Member) || each->is(Op::Index) || each->is(Op::HasKey) ||
                              each->is(Op::PeekMember) || each->is(Op::Absent) || each->is(Op::OwnFunction) ||
                              (each->is(Op::Builtin) && !each->builtin().keeps_first_argument);
      if (only_reads && !each->operands.empty() && each->operands[0] == accumulator_) ++harmless_;
      if (each->has(trait::kLoops) || each->is(Op::Closure)) continue;
      for (const Block& inner : each->blocks) count_reads(inner);
    }
  }

  const Instruction* accumulator_;
  Stack<Instruction*> merges_;
  std::uint32_t harmless_ = 0;
  bool is_private_ = true;
};

}  // namespace

bool update_in_place(PassContext& context) {
  bool has_changed = false;
  for_each_instruction(context.function, [&](Instruction& fold) {
    if (!fold.is(Op::Fold)) return;
    const Accumulator accumulator(fold, context.builder.heap().budget());
    for (Instruction* merge : accumulator.private_merges()) {
      merge->op = Op::Update;
      merge->operands =
          context.builder.arena().copy(std::array{merge->operands[0], merge->operands[1], fold.operands[1]});
      has_changed = true;
    }
  });
  return has_changed;
}

}  // namespace wcl::core::ir
