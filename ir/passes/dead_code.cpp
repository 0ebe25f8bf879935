// Drops the instructions whose results nothing uses, unless they could fail.
#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

bool is_harmless(const Instruction& instruction) {
  constexpr unsigned kMatters = trait::kFails | trait::kEffect | trait::kReads | trait::kExits;
  // These two can only run out of memory.
  return (instruction.effects & kMatters) == 0 || instruction.is(Op::Closure) || instruction.is(Op::Reshape);
}

bool sweep(Block& block) {
  bool has_changed = false;
  for (Instruction* chain = block.take_reversed(); chain;) {
    Instruction* instruction = pop(chain);
    if (instruction->uses == 0 && is_harmless(*instruction)) {
      for_each_use(*instruction, [](Operand operand) { --operand->uses; });
      has_changed = true;
      continue;
    }
    for (Block& inner : instruction->blocks) has_changed |= sweep(inner);
    block.prepend(instruction);
  }
  return has_changed;
}

}  // namespace

bool remove_dead_code(PassContext& context) { return sweep(context.function); }

}  // namespace wcl::core::ir
