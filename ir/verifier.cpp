#include "ir/verifier.h"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <vector>

#include "ir/analysis.h"

namespace wcl::core::ir {
namespace {

bool has_its_blocks(const Instruction& instruction) {
  const std::span<const Block> blocks = instruction.blocks;
  const auto each_takes = [&](std::size_t count) {
    return std::ranges::all_of(blocks, [&](const Block& block) { return block.parameters.size() == count; });
  };
  switch (instruction.op) {
    case Op::Choose: return blocks.size() % 2 == 1 && each_takes(0);
    case Op::All:
    case Op::Any: return !blocks.empty() && each_takes(0);
    case Op::OrElse:
    case Op::Attempt:
    case Op::Once:
    case Op::Remembered: return blocks.size() == 1 && each_takes(0);
    case Op::Closure: return blocks.size() == 1;
    case Op::Fold: return blocks.size() == 1 && each_takes(2);
    case Op::Thin:
    case Op::Total:
    case Op::Count: return blocks.empty();
    default: return blocks.size() == (instruction.has(trait::kLoops) ? 1 : 0) && each_takes(1);
  }
}

class Verifier {
 public:
  // What stands around a block, within its function.
  struct Surroundings {
    std::uint32_t loops = 0;
    bool is_attempted = false;
  };

  std::optional<std::string> problem;

  void visit(const Block& block, Surroundings around) {
    std::vector<const Instruction*> defined;
    const auto define = [&](const Instruction& value) {
      require(values_.emplace(&value, Facts()).second, value, "it is defined twice");
      defined.push_back(&value);
    };
    for (const Instruction& parameter : block.parameters) define(parameter);
    for (const Instruction* instruction = block.first; instruction; instruction = instruction->next) {
      check(*instruction, around);
      require(instruction->next || instruction == block.last, *instruction, "its block ends elsewhere");
      define(*instruction);
    }
    use(*block.result);
    for (const Instruction* value : defined) {
      Facts& facts = values_[value];
      facts.is_visible = false;
      require(facts.uses == value->uses, *value, "its count of uses is wrong");
    }
  }

 private:
  struct Facts {
    bool is_visible = true;
    std::uint32_t uses = 0;
  };

  void require(bool holds, const Instruction& instruction, const char* otherwise) {
    if (!holds && !problem) problem = fmt::format("{}: {}", info_of(instruction.op).name, otherwise);
  }

  void use(const Instruction& value) {
    if (value.is(Op::Constant)) return;
    const auto known = values_.find(&value);
    require(known != values_.end() && known->second.is_visible, value, "it is used where it is not defined");
    require(value.has(trait::kResult), value, "it is used, and has no result");
    if (known != values_.end()) ++known->second.uses;
  }

  void check(const Instruction& instruction, Surroundings around) {
    const int count = info_of(instruction.op).operands;
    require(is_ir(instruction.op) && (instruction.op < Op::Constant || instruction.op > Op::Alias),
            instruction, "it cannot stand in a block");
    require(count == kAnyCount || std::cmp_equal(count, instruction.operands.size()), instruction,
            "its number of operands is wrong");
    require(has_its_blocks(instruction), instruction, "its blocks are wrong");
    require(!instruction.is(Op::Need) || around.is_attempted, instruction, "no attempt is around it");
    require(!instruction.is(Op::Once) || instruction.immediates[0] - 1 < around.loops, instruction,
            "too few loops are around it");
    require(!instruction.is(Op::Range) || instruction.is_streamed, instruction, "it is not streamed");
    const Instruction* user = instruction.next;
    require(!instruction.is_streamed ||
                ((is_stage(instruction) || instruction.is(Op::Range)) && instruction.uses == 1 && user &&
                 user->has(trait::kLoops) && user->operands[0] == &instruction),
            instruction, "it cannot be streamed to what follows it");
    for (Operand operand : instruction.operands) use(*operand);
    if (instruction.has(trait::kLoops)) around = {around.loops + 1, false};
    if (instruction.is(Op::Closure)) around = {};
    if (instruction.is(Op::Once) || instruction.is(Op::Remembered)) around.is_attempted = false;
    if (instruction.is(Op::Attempt)) around.is_attempted = true;
    for (const Block& block : instruction.blocks) visit(block, around);
  }

  std::unordered_map<const Instruction*, Facts> values_;
};

}  // namespace

std::optional<std::string> verify(const Block& function) {
  Verifier verifier;
  verifier.visit(function, {});
  return verifier.problem;
}

}  // namespace wcl::core::ir
