#include "ir/passes/kernel_builder.h"

#include <algorithm>

namespace wcl::core::ir {
namespace {

template <typename... Ids>
std::array<std::uint8_t, sizeof...(Ids)> numbers(Ids... ids) {
  return {static_cast<std::uint8_t>(ids)...};
}

bool is_logic(const Instruction& instruction) {
  return instruction.is(Op::All) || instruction.is(Op::Any) || instruction.is(Op::Attempt);
}

}  // namespace

Plan& plan_of(Instruction& sink, Builder& builder) {
  if (!sink.plan) sink.plan = builder.arena().make<Plan>();
  return *sink.plan;
}

Kernel KernelBuilder::finish(Checkpoint end, VectorId results, Builder& builder,
                             std::span<Operand>& inputs) const {
  inputs = builder.arena().copy(std::span(inputs_.data(), end.inputs));
  return {builder.heap().copy(std::span(steps_.data(), end.steps)), static_cast<std::uint32_t>(end.inputs),
          end.lanes, results};
}

std::optional<VectorId> KernelBuilder::find(const Instruction* value) const {
  for (const auto& [known, vector] : vectors_) {
    if (known == value) return vector;
  }
  return std::nullopt;
}

Operand KernelBuilder::input_for(Operand value) const {
  for (const auto& [known, input] : substitutes_) {
    if (known == value) return input;
  }
  return value;
}

std::uint16_t KernelBuilder::input_number(Operand value) {
  value = input_for(value);
  const auto number = static_cast<std::uint16_t>(std::ranges::find(inputs_, value) - inputs_.begin());
  if (number == inputs_.size() && !is_stuck_) inputs_.push_back(value);
  return number;
}

std::uint8_t KernelBuilder::push(KernelOp kind, std::uint32_t immediate,
                                 std::span<const std::uint8_t> operands, Op op) {
  is_stuck_ |= steps_.size() == Kernel::kMostSteps || operands.size() > KernelStep::kMostOperands;
  if (is_stuck_) return 0;
  const std::uint8_t result = kind <= KernelOp::Merge    ? ++last_vector_
                              : kind <= KernelOp::Except ? ++last_selection_
                                                         : 0;
  KernelStep step{kind,
                  op,
                  result,
                  lanes_,
                  static_cast<std::uint16_t>(immediate),
                  static_cast<std::uint8_t>(operands.size())};
  std::ranges::copy(operands, step.operands.begin());
  steps_.push_back(step);
  return result;
}

VectorId KernelBuilder::vector_of(Operand value) {
  if (const std::optional<VectorId> known = find(value)) return *known;
  return VectorId{push(KernelOp::Input, input_number(value))};
}

void KernelBuilder::add_gate(KernelOp kind, Operand input, VectorId vector) {
  push(kind, input_number(input), numbers(vector));
}

VectorId KernelBuilder::apply(Op op, std::uint32_t immediate, std::span<const VectorId> operands) {
  boost::container::small_vector<std::uint8_t, KernelStep::kMostOperands> ids;
  for (const VectorId operand : operands) ids.push_back(static_cast<std::uint8_t>(operand));
  return VectorId{push(KernelOp::Apply, immediate, {ids.data(), ids.size()}, op)};
}

VectorId KernelBuilder::operate(const Instruction& instruction) {
  const bool is_access = instruction.is(Op::Member) || instruction.is(Op::Index);
  const bool is_builtin = instruction.is(Op::Builtin) && instruction.builtin().is_pure;
  is_stuck_ |= !instruction.has(trait::kPure) && !is_access && !is_builtin;
  boost::container::small_vector<VectorId, KernelStep::kMostOperands> operands;
  for (std::size_t i = 0; i < instruction.operands.size() && !is_stuck_; ++i)
    operands.push_back(vector_of(instruction.operands[i]));
  constexpr std::uint32_t kMatter =
      Viewpoint::kLenient | Viewpoint::kNoOwn | Viewpoint::kHeader | Viewpoint::kArgument;
  const std::uint32_t immediate =
      is_access ? instruction.immediates[0] & kMatter : instruction.immediates[is_builtin ? 2 : 0];
  return apply(instruction.op, immediate, {operands.data(), operands.size()});
}

void KernelBuilder::add(Instruction& instruction) {
  if (is_stuck_) return;
  const SelectionId before = lanes_;
  switch (instruction.op) {
    case Op::Peek:
    case Op::PeekMember: return;
    case Op::Need: return keep_present(vector_of(instruction.operands[0]));
    case Op::Once: return bind(instruction, vector_of(&instruction));
    case Op::Choose:
      is_stuck_ |=
          (instruction.effects & trait::kExits) != 0 || instruction.blocks.size() > Kernel::kMostSteps;
      return bind(instruction, is_stuck_ ? VectorId() : choose(instruction.blocks));
    case Op::OrElse: return bind(instruction, or_else(instruction));
    case Op::Remembered:
      push(KernelOp::Short, 0, numbers(vector_of(instruction.operands[0])));
      return bind(instruction, evaluate(instruction.blocks[0]));
    case Op::All:
    case Op::Any:
    case Op::Attempt: {
      keep_where(instruction, true);
      const SelectionId passed = std::exchange(lanes_, before);
      return bind(instruction, VectorId{push(KernelOp::Truth, 0, numbers(passed))});
    }
    default: return bind(instruction, operate(instruction));
  }
}

VectorId KernelBuilder::evaluate(const Block& block) {
  for (Instruction* each = block.first; each && !is_stuck_; each = each->next) add(*each);
  return vector_of(block.result);
}

SelectionId KernelBuilder::except(SelectionId all, SelectionId unwanted) {
  lanes_ = all;
  return SelectionId{push(KernelOp::Except, 0, numbers(unwanted))};
}

VectorId KernelBuilder::merge(SelectionId first_lanes, VectorId first, SelectionId second_lanes,
                              VectorId second) {
  return VectorId{push(KernelOp::Merge, 0, numbers(first_lanes, first, second_lanes, second))};
}

VectorId KernelBuilder::choose(std::span<const Block> blocks) {
  if (blocks.size() == 1 || is_stuck_) return evaluate(blocks[0]);
  const SelectionId all = lanes_;
  keep_where(blocks[0], true);
  const SelectionId taken = lanes_;
  const VectorId first = evaluate(blocks[1]);
  const SelectionId others = lanes_ = except(all, taken);
  const VectorId second = choose(blocks.subspan(2));
  lanes_ = all;
  return merge(taken, first, others, second);
}

VectorId KernelBuilder::or_else(const Instruction& instruction) {
  is_stuck_ |= (instruction.effects & trait::kExits) != 0;
  const SelectionId all = lanes_;
  const VectorId first = vector_of(instruction.operands[0]);
  keep_present(first);
  const SelectionId present = lanes_;
  const SelectionId absent = lanes_ = except(all, present);
  const VectorId second = evaluate(instruction.blocks[0]);
  lanes_ = all;
  return merge(present, first, absent, second);
}

void KernelBuilder::keep_present(VectorId vector) {
  lanes_ = SelectionId{push(KernelOp::Present, 0, numbers(vector))};
}

void KernelBuilder::keep_where(VectorId condition, bool wanted) {
  lanes_ = SelectionId{push(KernelOp::Where, wanted ? 1 : 0, numbers(condition))};
}

void KernelBuilder::keep_where(const Block& condition, bool wanted) {
  const Instruction* logic =
      condition.result == condition.last && is_logic(*condition.last) ? condition.last : nullptr;
  if (!logic) return keep_where(evaluate(condition), wanted);
  for (Instruction* each = condition.first; each != logic; each = each->next) add(*each);
  keep_where(*logic, wanted);
}

void KernelBuilder::keep_where(const Instruction& logic, bool wanted) {
  is_stuck_ |= (logic.effects & trait::kExits) != 0;
  const SelectionId all = lanes_;
  // The lanes that go through all of its blocks have this result.
  const bool undecided = !logic.is(Op::Any);
  for (std::size_t i = 0; i < logic.blocks.size() && !is_stuck_; ++i) keep_where(logic.blocks[i], undecided);
  if (wanted != undecided) lanes_ = except(all, lanes_);
}

}  // namespace wcl::core::ir
