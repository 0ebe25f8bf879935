// Uses an earlier result in place of an instruction that would compute the same again.
#include <algorithm>

#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

// Only so many earlier results are tried, which keeps the pass linear.
constexpr std::size_t kWindow = 48;

bool are_same_constants(const Instruction& left, const Instruction& right) {
  if (!left.is(Op::Constant) || !right.is(Op::Constant) || left.hole() != right.hole()) return false;
  const Value a = left.value;
  const Value b = right.value;
  return a.tag() == b.tag() && a.size() == b.size() &&
         (a.is_text() ? a.text() == b.text() : a.bits() == b.bits());
}

bool are_alike(Instruction& later, Instruction& earlier);

// Each value of `later` gets its counterpart in `earlier` as its `link`.
bool are_alike(Block& later, Block& earlier) {
  for (std::size_t i = 0; i < later.parameters.size(); ++i) later.parameters[i].link = &earlier.parameters[i];
  Instruction* other = earlier.first;
  for (Instruction* own = later.first; own; own = own->next, other = other->next) {
    if (!other || !are_alike(*own, *other)) return false;
    own->link = other;
  }
  return !other && (later.result == earlier.result || later.result->link == earlier.result ||
                    are_same_constants(*later.result, *earlier.result));
}

bool are_alike(Instruction& later, Instruction& earlier) {
  const auto is_same = [](const Instruction* own, const Instruction* other) {
    return own == other || own->link == other || are_same_constants(*own, *other);
  };
  // Two closures are two functions, which `==` tells apart.
  return later.op == earlier.op && !later.is(Op::Closure) &&
         std::equal(later.immediates.begin(), later.immediates.begin() + info_of(later.op).immediates,
                    earlier.immediates.begin()) &&
         std::ranges::equal(later.operands, earlier.operands, is_same) &&
         std::ranges::equal(later.blocks, earlier.blocks, [](Block& a, Block& b) { return are_alike(a, b); });
}

class Sharing {
 public:
  explicit Sharing(Budget& budget) : available_(&budget) { available_.reserve(kWindow); }

  bool has_changed = false;

  void visit(Block& block) {
    const std::size_t outer = available_.size();
    for (Instruction* chain = block.take(); chain;) {
      Instruction* instruction = pop(chain);
      redirect_operands(*instruction);
      for (Block& inner : instruction->blocks) visit(inner);
      // A range is better streamed twice than built once.
      const bool may_share = (instruction->effects & (trait::kEffect | trait::kExits)) == 0 &&
                             !instruction->calls(Intrinsic::Range);
      if (Operand earlier = may_share ? find(*instruction) : nullptr) {
        replace(instruction, earlier);
        has_changed = true;
        continue;
      }
      if (may_share) available_.push_back(instruction);
      block.append(instruction);
    }
    redirect(block.result);
    available_.truncate(outer);
  }

 private:
  // The links that a comparison leaves behind are only read inside the instruction that it was about.
  Operand find(Instruction& instruction) {
    for (std::size_t i = available_.size(); i > 0 && available_.size() - i < kWindow; --i) {
      if (available_[i - 1]->is(instruction.op) && are_alike(instruction, *available_[i - 1]))
        return available_[i - 1];
    }
    return nullptr;
  }

  Stack<Instruction*> available_;
};

}  // namespace

bool share_common_subexpressions(PassContext& context) {
  Sharing sharing(context.builder.heap().budget());
  sharing.visit(context.function);
  return sharing.has_changed;
}

}  // namespace wcl::core::ir
