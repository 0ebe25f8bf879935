// The IR: a line of instructions in SSA form. An instruction is its own result; where paths meet, each
// sets a phi. Jumps go forward, but for the `Repeat` that ends a loop. The builder folds as it goes.
#pragma once

#include <array>
#include <initializer_list>
#include <span>

#include "ir/opcodes.h"
#include "ir/passes/passes.h"
#include "runtime/memory/stack.h"
#include "runtime/source/source.h"
#include "stdlib/builtin.h"

namespace wcl::core {

// An instruction's number; or, below 0, the complement of a constant's.
enum class Operand : std::int32_t {};
enum class Label : std::uint32_t { None = kNone };

using Immediates = std::array<std::uint32_t, 3>;

struct Instruction {
  Op op;
  bool is_dead;
  bool is_number;
  Loc loc;
  Immediates immediates;  // A phi keeps here how often it is set, and where last.
  Label label;
  std::uint32_t first_operand;
  std::uint32_t operand_count;
};

inline bool is_constant(Operand operand) { return static_cast<std::int32_t>(operand) < 0; }
inline std::uint32_t number_of(Operand operand) {
  const auto bits = static_cast<std::uint32_t>(operand);
  return is_constant(operand) ? ~bits : bits;
}

// Holds one function at a time, and keeps its memory for the next.
class Builder {
 public:
  Builder(Context& context, Passes passes);
  void clear();

  Operand constant(Value value) {
    constants_.push_back(value);
    return static_cast<Operand>(-static_cast<std::int32_t>(constants_.size()));
  }
  Value value_of(Operand constant) const { return constants_[number_of(constant)]; }

  Operand emit(Op op, Loc loc, std::span<const Operand> operands, Immediates immediates = {});
  Operand emit(Op op, Loc loc, std::initializer_list<Operand> operands = {}, Immediates immediates = {}) {
    return emit(op, loc, std::span(operands), immediates);
  }

  Label label();
  void bind(Label label);
  Operand jump(Op op, Label to, Loc loc = Loc::None, std::initializer_list<Operand> operands = {});
  void jump_if(bool wanted, Operand condition, Label to, Loc loc, BoolUse use);
  Label begin_loop();
  void end_loop(Label begin, Loc loc);

  Operand phi() { return emit(Op::Phi, Loc::None); }
  Operand phi(Operand first) {
    const Operand made = phi();
    set(made, first);
    return made;
  }
  void set(Operand phi, Operand value);
  // Once the paths have met: the phi, or its value if only one path set it.
  Operand merged(Operand phi);

  // What is allocated between these two is freed if the result is a scalar.
  struct Region {
    Operand mark;
    std::uint32_t allocations;
  };
  Region begin_region() { return {emit(Op::Mark, Loc::None), allocations_}; }
  void end_region(Region region, Operand result);

  // Drops unused instructions that cannot fail, and jumps to the next instruction.
  void remove_dead_code();
  // The function's value, if it does nothing but return a constant; else Tag::Empty.
  Value constant_result() const;

  std::span<const Instruction> instructions() const { return instructions_; }
  std::span<const Operand> operands(const Instruction& instruction) const {
    return {operands_.data() + instruction.first_operand, instruction.operand_count};
  }
  std::size_t constant_count() const { return constants_.size(); }
  std::size_t label_count() const { return labels_.size(); }
  // For the label of a loop: the number of its last instruction.
  std::uint32_t end_of(Label loop) const { return labels_[static_cast<std::size_t>(loop)].end; }

 private:
  struct LabelState {
    bool is_reached;
    std::uint32_t end;
  };

  Operand append(Op op, Loc loc, std::span<const Operand> operands, Immediates immediates, Label label);
  // Tag::Empty if it is left for the run.
  Value fold(Op op, std::span<const Operand> operands, Immediates immediates);
  bool is_number(Operand operand) const {
    return is_constant(operand) ? value_of(operand).is_number() : instructions_[number_of(operand)].is_number;
  }
  LabelState& state_of(Label label) { return labels_[static_cast<std::size_t>(label)]; }

  Context& context_;
  Passes passes_;
  Stack<Instruction> instructions_;
  Stack<Operand> operands_;
  Stack<Value> constants_;
  Stack<LabelState> labels_;
  Stack<Value> arguments_;
  Stack<std::uint8_t> is_used_;
  std::uint32_t allocations_ = 0;
  bool is_reachable_ = true;
  bool may_hold_dead_code_ = false;
};

}  // namespace wcl::core
