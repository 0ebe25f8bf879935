// Wraps what a loop does not change in `Once`. It stays where it is, and runs the first time that a round
// gets there. So a loop of no rounds, or a branch that is never taken, still cannot fail.
#include <algorithm>
#include <bit>

#include "ir/analysis.h"
#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

// A value's `scratch` has a bit for each loop whose round it depends on. The outermost loop is at depth 1.
using Loops = std::uint64_t;
constexpr std::uint32_t kDeepest = 63;

Loops loop_at(std::uint32_t depth) { return Loops{1} << std::min(depth, kDeepest); }

Loops find_dependence(Block& block, std::uint32_t depth) {
  const auto of = [](const Instruction* value) { return value->is(Op::Constant) ? 0 : value->scratch; };
  for (Instruction& parameter : block.parameters) parameter.scratch = loop_at(depth);
  Loops all = 0;
  for (Instruction* instruction = block.first; instruction; instruction = instruction->next) {
    Loops loops = 0;
    for (Operand operand : instruction->operands) {
      loops |= of(operand);
      operand->link = instruction;
    }
    for (Block& inner : instruction->blocks)
      loops |= find_dependence(inner, depth + (instruction->has(trait::kLoops) ? 1 : 0));
    const bool must_run = (instruction->effects & (trait::kEffect | trait::kExits)) != 0;
    if (must_run || instruction->is(Op::Closure) || depth >= kDeepest) loops |= loop_at(depth);
    all |= instruction->scratch = loops & (loop_at(depth) * 2 - 1);
    instruction->link = nullptr;
  }
  return all | of(block.result);
}

class Hoisting {
 public:
  struct Position {
    std::uint32_t depth = 0;     // Of the innermost loop.
    std::uint32_t varies = 0;    // The innermost loop in each of whose rounds the block runs.
    std::uint32_t function = 0;  // The depth at which the innermost closure stands.
  };

  explicit Hoisting(Builder& builder) : builder_(builder) {}

  bool has_changed = false;

  // Before this, the `link` of a value with one use is its user. Going backwards, each instruction that is
  // wrapped gets its `Once` there instead, so that those which feed it alone can join it.
  void visit(Block& block, Position at) {
    for (Instruction* chain = block.take_reversed(); chain;) {
      Instruction* instruction = pop(chain);
      const std::uint32_t level = level_of(*instruction, at);
      Instruction* user =
          instruction->link && can_sink(*instruction, *instruction->link) ? instruction->link : nullptr;
      Instruction* once = user && user->link && level_of(*user, at) == level ? user->link : nullptr;
      if (level >= at.varies || (!once && is_better_streamed(*instruction, user))) {
        instruction->link = nullptr;
        block.prepend(instruction);
        visit_inner(*instruction, at);
        continue;
      }
      if (!once) instruction = wrap(*(once = instruction), at.depth - level, block);
      once->blocks[0].prepend(instruction);
      instruction->link = once;
      visit_inner(*instruction, {at.depth, level, at.function});
    }
  }

 private:
  static std::uint32_t level_of(const Instruction& instruction, Position at) {
    if (at.depth >= kDeepest) return at.depth;
    return std::max(at.function, static_cast<std::uint32_t>(std::bit_width(instruction.scratch | 1)) - 1);
  }

  static bool is_better_streamed(const Instruction& instruction, const Instruction* user) {
    return instruction.calls(Intrinsic::Range) && user && user->has(trait::kLoops) &&
           user->operands[0] == &instruction && !is_lookup(*user);
  }

  void visit_inner(Instruction& instruction, Position at) {
    if (instruction.has(trait::kLoops)) at = {at.depth + 1, at.depth + 1, at.function};
    if (instruction.is(Op::Closure)) at = {at.depth, at.depth, at.depth};
    for (Block& inner : instruction.blocks) visit(inner, at);
  }

  // The instruction itself becomes the `Once`, so that its users need no change. Gives its copy.
  Instruction* wrap(Instruction& instruction, std::uint32_t loops, Block& into) {
    Instruction* copy = builder_.arena().make(instruction);
    for (Operand operand : copy->operands) {
      if (operand->link == &instruction) operand->link = copy;
    }
    instruction.op = Op::Once;
    instruction.immediates = {loops};
    instruction.operands = {};
    instruction.blocks = {builder_.arena().make(Block{.result = copy}), 1};
    into.prepend(&instruction);
    has_changed = true;
    return copy;
  }

  Builder& builder_;
};

}  // namespace

bool hoist_invariants(PassContext& context) {
  find_dependence(context.function, 0);
  Hoisting hoisting(context.builder);
  hoisting.visit(context.function, {});
  return hoisting.has_changed;
}

}  // namespace wcl::core::ir
