// Finds the keys of a lookup: the tests for equality that an item must pass, between something of the item
// and something that is the same for all items.
//
// An index only rules out the items that are sure to fail a test, and to get there without an error. The
// loop still runs its whole condition on the rest, in order, so an index neither hides a failure nor adds
// one.
#include "ir/analysis.h"
#include "ir/passes/kernel_builder.h"
#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

class KeyFinder {
 public:
  KernelBuilder kernel;
  KernelBuilder::Checkpoint after_last_key;

  // Adds the tests that an item passes if the block gives `wanted`.
  void require(const Block& block, bool wanted) {
    Instruction* test = block.result;
    const Instruction* end = nullptr;
    const auto is_last = [&] { return test->uses == 1 && (end ? test->next == end : test == block.last); };
    for (; is_last() && test->is(Op::Not); test = test->operands[0]) {
      end = test;
      wanted = !wanted;
    }
    const bool ends_in_test = is_last();
    for (Instruction* each = block.first; each != (ends_in_test ? test : end); each = each->next) add(*each);
    if (ends_in_test && (require_parts(*test, wanted) || require_comparison(*test, wanted))) return;
    if (ends_in_test) kernel.add(*test);
    kernel.keep_where(kernel.vector_of(test), wanted);
  }

 private:
  // The input that a value stands for, if it is the same for all items, or else null.
  Operand input_of(Operand value) const { return kernel.computes(value) ? nullptr : kernel.input_for(value); }

  // A gate waits until its input is set and present. From there on, the instruction is known to do nothing.
  void add(Instruction& instruction) {
    if (kernel.is_stuck()) return;
    const bool tests_presence = instruction.is(Op::Need) || instruction.is(Op::OrElse);
    Operand input = instruction.is(Op::Once) ? &instruction
                    : tests_presence         ? input_of(instruction.operands[0])
                                             : nullptr;
    if (!input) return kernel.add(instruction);
    kernel.add_gate(KernelOp::Gate, input);
    if (instruction.is(Op::OrElse)) kernel.substitute(instruction, input);
  }

  bool require_parts(const Instruction& logic, bool wanted) {
    if (!(wanted ? logic.is(Op::All) || logic.is(Op::Attempt) : logic.is(Op::Any))) return false;
    if ((logic.effects & trait::kExits) != 0) return false;
    for (std::size_t i = 0; i < logic.blocks.size() && !kernel.is_stuck(); ++i)
      require(logic.blocks[i], wanted);
    return true;
  }

  bool require_comparison(const Instruction& test, bool wanted) {
    const bool is_order = test.op >= Op::Less && test.op <= Op::GreaterEqual;
    const bool cannot_fail = test.is(Op::Equal) || test.is(Op::NotEqual) ||
                             (test.is(Op::Test) && static_cast<Op>(test.immediates[0]) != Op::Match);
    if (!is_order && !cannot_fail) return false;
    Operand left = input_of(test.operands[0]);
    Operand right = input_of(test.operands[1]);
    if (!left == !right) return false;
    Operand input = left ? left : right;
    const bool is_key = test.is(wanted ? Op::Equal : Op::NotEqual) && keys_ < Kernel::kMostKeys;
    // A test against a literal is the same in each lookup, so the index can apply it.
    if (!is_key && input->is_literal()) return false;
    const VectorId own = kernel.vector_of(test.operands[left ? 1 : 0]);
    if (is_key || is_order) kernel.add_gate(is_key ? KernelOp::Key : KernelOp::Guard, input, own);
    if (is_key && !kernel.is_stuck()) {
      ++keys_;
      after_last_key = kernel.checkpoint();
    }
    return true;
  }

  std::size_t keys_ = 0;
};

void plan_index(Instruction& sink, Builder& builder) {
  const Pipeline pipeline(sink);
  if (pipeline.is_range()) return;
  KeyFinder finder;
  const auto require = [&](const Block& condition, bool wanted) {
    finder.kernel.bind(condition.parameters[0], VectorId::Items);
    finder.require(condition, wanted);
  };
  for (const Instruction* stage : pipeline.stages) {
    if (!stage->is(Op::Filter)) break;
    require(stage->blocks[0], true);
  }
  if (sink.is(Op::Quantify)) require(sink.blocks[0], sink.immediates[2] != 0);
  if (finder.after_last_key.steps == 0) return;
  Plan& plan = plan_of(sink, builder);
  plan.scan.search =
      finder.kernel.finish(finder.after_last_key, VectorId::Items, builder, plan.search_inputs);
}

}  // namespace

bool plan_indexes(PassContext& context) {
  for_each_instruction(context.function, [&](Instruction& instruction) {
    if (instruction.has(trait::kLoops) && !instruction.is_streamed) plan_index(instruction, context.builder);
  });
  return false;
}

}  // namespace wcl::core::ir
