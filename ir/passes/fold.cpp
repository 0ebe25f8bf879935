// Computes what has constant operands, and takes the branches whose conditions are constant. The builder does
// the first as it goes; this finds what inlining has exposed. What would fail is left for the run.
#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

bool always_gives(const Block& condition, bool wanted) {
  return !condition.first && condition.result->is_literal() && condition.result->value.as_bool() == wanted;
}

class Folding {
 public:
  explicit Folding(Builder& builder) : builder_(builder) {}

  bool has_changed = false;

  void visit(Block& block) {
    for (Instruction* chain = block.take(); chain;) {
      Instruction* instruction = pop(chain);
      redirect_operands(*instruction);
      for (Block& inner : instruction->blocks) visit(inner);
      if (Operand folded = fold(*instruction, block)) {
        replace(instruction, folded);
        has_changed = true;
      } else {
        block.append(instruction);
      }
    }
    redirect(block.result);
  }

 private:
  // Null if the instruction stays.
  Operand fold(Instruction& instruction, Block& into) {
    switch (instruction.op) {
      case Op::Choose: prune_choices(instruction); break;
      case Op::All:
      case Op::Any: prune_conditions(instruction); break;
      case Op::Attempt:
        if (instruction.blocks[0].first) return nullptr;
        break;
      default:
        if (tests_keys(instruction)) return nullptr;
        return builder_.fold(instruction.op, instruction.operands, instruction.immediates);
    }
    if (instruction.blocks.size() > 1) return nullptr;
    for (Instruction* chain = instruction.blocks[0].take(); chain;) into.append(pop(chain));
    return instruction.blocks[0].result;
  }

  void prune_choices(Instruction& choice) {
    const std::span<Block> blocks = choice.blocks;
    std::size_t kept = 0;
    std::size_t at = 0;
    for (; at + 1 < blocks.size() && !always_gives(blocks[at], true); at += 2) {
      if (always_gives(blocks[at], false)) continue;
      blocks[kept++] = blocks[at];
      blocks[kept++] = blocks[at + 1];
    }
    blocks[kept++] = blocks[std::min(at + 1, blocks.size() - 1)];
    keep_first(choice, kept);
  }

  void prune_conditions(Instruction& logic) {
    const bool decides = logic.is(Op::Any);
    std::size_t kept = 0;
    for (const Block& block : logic.blocks) {
      if (always_gives(block, !decides) && (kept > 0 || &block != &logic.blocks.back())) continue;
      logic.blocks[kept++] = block;
      if (always_gives(block, decides)) break;
    }
    keep_first(logic, kept);
  }

  void keep_first(Instruction& instruction, std::size_t count) {
    has_changed |= count != instruction.blocks.size();
    instruction.blocks = instruction.blocks.first(count);
  }

  // Turns `contains(keys(map), key)` into a look at the map itself. The call of `keys` is then dead.
  bool tests_keys(Instruction& call) {
    if (!call.calls(Intrinsic::Contains) || !call.operands[0]->calls(Intrinsic::Keys)) return false;
    Instruction& keys = *call.operands[0];
    if (keys.uses != 1 || keys.stretch != call.stretch) return false;
    call.op = Op::HasKey;
    call.loc = keys.loc;
    call.operands[0] = keys.operands[0];
    keys.op = Op::Absent;
    keys.known = Known::Bool;
    return has_changed = true;
  }

  Builder& builder_;
};

}  // namespace

bool fold_constants(PassContext& context) {
  Folding folding(context.builder);
  folding.visit(context.function);
  return folding.has_changed;
}

}  // namespace wcl::core::ir
