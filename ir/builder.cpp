#include "ir/builder.h"

#include "ir/compute.h"
#include "runtime/fault/fault.h"

namespace wcl::core {
namespace {

// Folding must not build what a few lines of doubling can describe.
bool is_small(Value value) { return value.size() <= 256 && value.depth() <= 2; }

}  // namespace

Builder::Builder(Context& context, Passes passes)
    : context_(context),
      passes_(passes),
      instructions_(&context.heap.budget()),
      operands_(&context.heap.budget()),
      constants_(&context.heap.budget()),
      labels_(&context.heap.budget()),
      arguments_(&context.heap.budget()),
      is_used_(&context.heap.budget()) {}

void Builder::clear() {
  instructions_.clear();
  operands_.clear();
  constants_.clear();
  labels_.clear();
  is_reachable_ = true;
  may_hold_dead_code_ = false;
}

[[gnu::always_inline]] inline Operand Builder::append(Op op, Loc loc, std::span<const Operand> operands,
                                                      Immediates immediates, Label label) {
  if (!is_reachable_ && passes_.dead_code) return constant(Value());
  const OpInfo& info = info_of(op);
  const bool gives_number =
      info.has(trait::kNumber) || (op == Op::Add && (is_number(operands[0]) || is_number(operands[1])));
  if (info.has(trait::kAllocates) && !gives_number) ++allocations_;
  may_hold_dead_code_ |= !info.has(trait::kFails | trait::kEffect);
  instructions_.push_back({op, false, gives_number, loc, immediates, label,
                           static_cast<std::uint32_t>(operands_.size()),
                           static_cast<std::uint32_t>(operands.size())});
  operands_.append(operands);
  if (label != Label::None) state_of(label).is_reached = true;
  if (op == Op::Jump || op == Op::Repeat || op == Op::Fail) is_reachable_ = false;
  return static_cast<Operand>(instructions_.size() - 1);
}

[[gnu::noinline]] Value Builder::fold(Op op, std::span<const Operand> operands, Immediates immediates) {
  const Builtin* builtin = op == Op::Builtin ? &all_builtins()[immediates[2]] : nullptr;
  if (builtin && !builtin->is_foldable) return Value(Tag::Empty);
  arguments_.clear();
  for (const Operand operand : operands) {
    arguments_.push_back(value_of(operand));
    if (!is_small(arguments_.back())) return Value(Tag::Empty);
  }
  try {
    return builtin ? call_builtin(*builtin, context_, arguments_)
                   : compute(op, immediates[0], arguments_, context_);
  } catch (const Fault&) {
    // The run reports it, if it gets there.
    return Value(Tag::Empty);
  }
}

Operand Builder::emit(Op op, Loc loc, std::span<const Operand> operands, Immediates immediates) {
  if (passes_.fold && is_reachable_) {
    if ((info_of(op).has(trait::kPure) || op == Op::Builtin) && std::ranges::all_of(operands, is_constant)) {
      if (const Value folded = fold(op, operands, immediates); !folded.is(Tag::Empty))
        return constant(folded);
    }
    if (op == Op::CheckBool && !is_constant(operands[0]) &&
        info_of(instructions_[number_of(operands[0])].op).has(trait::kBool)) {
      return operands[0];
    }
  }
  return append(op, loc, operands, immediates, Label::None);
}

Label Builder::label() {
  labels_.push_back({false, 0});
  return static_cast<Label>(labels_.size() - 1);
}

void Builder::bind(Label label) {
  if (!state_of(label).is_reached) return;
  is_reachable_ = true;
  append(Op::Label, Loc::None, {}, {}, label);
}

Operand Builder::jump(Op op, Label to, Loc loc, std::initializer_list<Operand> operands) {
  return append(op, loc, operands, {}, to);
}

void Builder::jump_if(bool wanted, Operand condition, Label to, Loc loc, BoolUse use) {
  if (passes_.fold && is_constant(condition) && value_of(condition).is(Tag::Bool)) {
    if (value_of(condition).as_bool() == wanted) jump(Op::Jump, to);
    return;
  }
  append(wanted ? Op::JumpIfTrue : Op::JumpIfFalse, loc, {&condition, 1}, {static_cast<std::uint32_t>(use)},
         to);
}

Label Builder::begin_loop() {
  const Label begin = label();
  jump(Op::Begin, begin);
  return begin;
}

void Builder::end_loop(Label begin, Loc loc) {
  jump(Op::Repeat, begin, loc);
  state_of(begin).end = static_cast<std::uint32_t>(instructions_.size() - 1);
}

void Builder::set(Operand phi, Operand value) {
  if (is_constant(phi)) return;
  const Operand made = append(Op::Set, Loc::None, std::array{phi, value}, {}, Label::None);
  if (is_constant(made)) return;
  Immediates& sets = instructions_[number_of(phi)].immediates;
  sets = {sets[0] + 1, number_of(made)};
}

Operand Builder::merged(Operand phi) {
  if (is_constant(phi) || !passes_.fold) return phi;
  Instruction& instruction = instructions_[number_of(phi)];
  if (instruction.immediates[0] != 1) return phi;
  Instruction& only = instructions_[instruction.immediates[1]];
  instruction.is_dead = only.is_dead = true;
  return operands(only)[1];
}

void Builder::end_region(Region region, Operand result) {
  if (is_constant(region.mark)) return;
  const Op last = is_constant(result) ? Op::Move : instructions_[number_of(result)].op;
  const bool is_container = last == Op::Text || last == Op::List || last == Op::Map || last == Op::MapOfKeys;
  // The only thing that a lone `+` can allocate is its result.
  const std::uint32_t own = last == Op::Add && !is_number(result) && result > region.mark ? 1 : 0;
  if (is_container || allocations_ - region.allocations == own) {
    instructions_[number_of(region.mark)].is_dead = true;
  } else {
    emit(Op::Release, Loc::None, {region.mark, result});
  }
}

void Builder::remove_dead_code() {
  if (!passes_.dead_code || !may_hold_dead_code_) return;
  is_used_.clear();
  is_used_.extend_to(instructions_.size());
  // A loop reads its phis above their last `Set`, so those are found first.
  for (const Instruction& instruction : instructions_) {
    if (instruction.is_dead) continue;
    for (const Operand operand : operands(instruction).subspan(instruction.op == Op::Set ? 1 : 0)) {
      if (!is_constant(operand) && instructions_[number_of(operand)].op == Op::Phi)
        is_used_[number_of(operand)] = 1;
    }
  }
  Label next_label = Label::None;
  for (std::size_t i = instructions_.size(); i-- > 0;) {
    Instruction& instruction = instructions_[i];
    if (instruction.op == Op::Set) {
      instruction.is_dead |= is_used_[number_of(operands(instruction)[0])] == 0;
    } else if (instruction.op == Op::Jump) {
      instruction.is_dead = instruction.label == next_label;
    } else if (!info_of(instruction.op).has(trait::kFails | trait::kEffect | trait::kJumps)) {
      instruction.is_dead |= is_used_[i] == 0;
    }
    if (instruction.is_dead) continue;
    next_label = instruction.op == Op::Label ? instruction.label : Label::None;
    for (const Operand operand : operands(instruction)) {
      if (!is_constant(operand)) is_used_[number_of(operand)] = 1;
    }
  }
}

Value Builder::constant_result() const {
  for (const Instruction& instruction : instructions_) {
    if (instruction.is_dead || instruction.op == Op::Label) continue;
    if (instruction.op != Op::Return || !is_constant(operands(instruction)[0])) break;
    return value_of(operands(instruction)[0]);
  }
  return Value(Tag::Empty);
}

}  // namespace wcl::core
