#include "ir/analysis.h"

#include <algorithm>

#include "stdlib/builtin.h"

namespace wcl::core::ir {
namespace {

class Survey {
 public:
  // Gives the traits of all that the block runs.
  unsigned visit(Block& block) {
    unsigned effects = 0;
    std::uint32_t stretch = ++stretches_;
    for (Instruction& parameter : block.parameters) parameter.uses = 0;
    for (Instruction* instruction = block.first; instruction; instruction = instruction->next) {
      for (Operand operand : instruction->operands) ++operand->uses;
      unsigned inner = 0;
      for (Block& held : instruction->blocks) inner |= visit(held);
      if (instruction->is(Op::Attempt)) inner &= ~trait::kExits;
      if (instruction->is(Op::Closure)) inner = 0;
      const unsigned traits = info_of(instruction->op).traits;
      instruction->effects = traits | inner;
      if ((traits & trait::kLooks) != 0) look_closer(*instruction);
      instruction->uses = 0;
      instruction->stretch = stretch;
      if ((instruction->effects & trait::kExits) != 0) stretch = ++stretches_;
      effects |= instruction->effects;
    }
    ++block.result->uses;
    return effects;
  }

  unsigned features = kAnyCode;

 private:
  // Loops and calls are among the instructions that look at the document.
  void look_closer(Instruction& instruction) {
    if (instruction.has(trait::kLoops)) {
      features |= kLoop | (instruction.is(Op::Fold) ? kFold : 0U) | (instruction.is(Op::Sort) ? kSort : 0U);
    } else if (instruction.is(Op::Builtin)) {
      const Builtin& builtin = instruction.builtin();
      if (!builtin.is_pure) instruction.effects |= trait::kSituated;
      features |= kBuiltinCall | (builtin.intrinsic == Intrinsic::Sort ? kSort : 0U);
    } else if (instruction.is(Op::Finish)) {
      features |= kBuiltinCall;
    }
  }

  std::uint32_t stretches_ = 0;
};

}  // namespace

const Builtin& Instruction::builtin() const {
  assert(is(Op::Builtin) || is(Op::Finish) || is(Op::Update));
  return all_builtins()[immediates[2]];
}

bool Instruction::calls(Intrinsic intrinsic) const {
  return is(Op::Builtin) && builtin().intrinsic == intrinsic && operands.size() >= builtin().min_arguments &&
         operands.size() <= builtin().max_arguments;
}

unsigned survey(Block& function) {
  Survey surveyor;
  surveyor.visit(function);
  return surveyor.features;
}

bool is_lookup(const Instruction& instruction) {
  if (!instruction.is(Op::Filter) && !instruction.is(Op::Quantify)) return false;
  bool has_key = false;
  for_each_instruction(instruction.blocks[0], [&](const Instruction& inner) {
    has_key |= (inner.is(Op::Equal) || (inner.is(Op::NotEqual) && instruction.is(Op::Quantify))) &&
               std::ranges::none_of(inner.operands, &Instruction::is_literal);
  });
  return has_key;
}

Pipeline::Pipeline(Instruction& last) : source(last.operands[0]), sink(&last) {
  assert(last.has(trait::kLoops));
  if (is_stage(last)) stages.push_back(&last);
  for (; source->is_streamed && !source->is(Op::Range); source = source->operands[0])
    stages.push_back(source);
  std::ranges::reverse(stages);
}

}  // namespace wcl::core::ir
