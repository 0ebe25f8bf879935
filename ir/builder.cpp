#include "ir/builder.h"

#include <algorithm>

#include "ir/compute.h"
#include "runtime/fault/fault.h"

namespace wcl::core::ir {
namespace {

// Folding must not build what a few lines of doubling can describe.
bool is_small(Value value) { return value.size() <= 256 && value.depth() <= 2; }

bool is_sequence(const Instruction& value) { return value.known >= Known::List; }

bool may_fold(Op op, std::span<const Operand> operands) {
  return (operands[0]->is(Op::Constant) && operands.back()->is(Op::Constant)) || is_sequence(*operands[0]) ||
         op == Op::CheckBool || op == Op::CheckFunction;
}

[[gnu::always_inline]] inline Known known_result_of(const Instruction& instruction) {
  const OpInfo& info = info_of(instruction.op);
  if (info.has(trait::kBool | trait::kNumber | trait::kList))
    return info.has(trait::kBool) ? Known::Bool : info.has(trait::kList) ? Known::List : Known::Number;
  switch (instruction.op) {
    case Op::Add:
      return instruction.operands[0]->known == Known::Number ||
                     instruction.operands[1]->known == Known::Number
                 ? Known::Number
                 : Known::Nothing;
    case Op::Reshape: return Known::Sequence;
    case Op::Once:
    case Op::Remembered: return instruction.blocks[0].result->known;
    case Op::Builtin:
    case Op::Finish:
      switch (instruction.builtin().gives) {
        case Gives::Bool: return Known::Bool;
        case Gives::Number: return Known::Number;
        case Gives::List: return Known::List;
        default: return Known::Nothing;
      }
    default: return Known::Nothing;
  }
}

}  // namespace

Builder::Builder(Context& context, bool folds)
    : context_(context),
      folds_(folds),
      arena_(context.heap.budget()),
      start_(static_cast<char*>(arena_.allocate(1)) + alignof(Value)),
      arguments_(&context.heap.budget()) {}

void Builder::clear() {
  arena_.rewind(start_);
  wants_passes_ = false;
  current_ = nullptr;
}

Operand Builder::hole(Value example, std::uint32_t number) {
  assert(number != 0);
  Operand made = constant(example);
  made->immediates[0] = number;
  return made;
}

std::span<Instruction> Builder::make_parameters(std::size_t count) {
  const std::span<Instruction> parameters(arena_.array<Instruction>(count), count);
  for (Instruction& parameter : parameters) new (&parameter) Instruction{Op::Parameter};
  return parameters;
}

Instruction* Builder::make(Op op, Loc loc, std::span<const Operand> operands, Immediates immediates,
                           std::span<const Block> blocks) {
  assert(is_ir(op));
  auto* made = new (arena_.allocate(sizeof(Instruction) + operands.size_bytes()))
      Instruction{op, Known::Nothing, false, loc, immediates};
  made->operands = {reinterpret_cast<Operand*>(made + 1), operands.size()};
  for (std::size_t i = 0; i < operands.size(); ++i) ++(made->operands[i] = operands[i])->uses;
  if (!blocks.empty()) made->blocks = arena_.copy(blocks);
  made->known = known_result_of(*made);
  return made;
}

Operand Builder::emit(Op op, Loc loc, std::span<const Operand> operands, Immediates immediates) {
  // Nothing folds unless its operands are constants, or the first is a sequence or is being checked.
  if (folds_ && (operands.empty() ? info_of(op).has(trait::kAllocates) : may_fold(op, operands))) {
    if (Operand folded = fold(op, operands, immediates)) return folded;
  }
  Instruction* made = make(op, loc, operands, immediates);
  if (op == Op::Builtin ? made->builtin().scans : op == Op::Call) wants_passes_ = true;
  current_->append(made);
  return made;
}

Operand Builder::emit_with(Op op, Loc loc, std::initializer_list<Operand> operands,
                           std::span<const Block> blocks, Immediates immediates) {
  const bool is_test = op == Op::Choose || op == Op::All || op == Op::Any;
  wants_passes_ |= op == Op::Closure || info_of(op).has(trait::kLoops);
  for (std::size_t i = 0; is_test && i + (op == Op::Choose ? 1 : 0) < blocks.size();
       i += op == Op::Choose ? 2 : 1)
    wants_passes_ |= blocks[i].result->is_literal();
  Instruction* made = make(op, loc, operands, immediates, blocks);
  current_->append(made);
  return made;
}

Operand Builder::fold(Op op, std::span<const Operand> operands, Immediates immediates) {
  if (!info_of(op).has(trait::kPure) && op != Op::Builtin && op != Op::Reshape) return nullptr;
  if (op != Op::Reshape && std::ranges::all_of(operands, &Instruction::is_literal))
    return compute_constant(op, operands, immediates);
  switch (op) {
    case Op::CheckBool: return operands[0]->known == Known::Bool ? operands[0] : nullptr;
    case Op::Iterate:
      if (operands[0]->is(Op::Reshape)) return operands[0]->operands[0];
      return operands[0]->known == Known::List ? operands[0] : nullptr;
    case Op::Reshape: return operands[1]->known == Known::List ? operands[0] : nullptr;
    case Op::OwnFunction: return is_sequence(*operands[0]) ? constant(Value(Tag::Empty)) : nullptr;
    case Op::CheckFunction: return operands[0]->is(Op::Closure) ? operands[0] : nullptr;
    default: return nullptr;
  }
}

Operand Builder::compute_constant(Op op, std::span<const Operand> operands, Immediates immediates) {
  const Builtin* builtin = op == Op::Builtin ? &all_builtins()[immediates[2]] : nullptr;
  if (builtin && !builtin->is_foldable) return nullptr;
  arguments_.clear();
  for (Operand operand : operands) {
    if (!is_small(arguments_.push_back(operand->value))) return nullptr;
  }
  if (lint_for(op, arguments_)) return nullptr;
  try {
    return constant(builtin ? call_builtin(*builtin, context_, arguments_)
                            : compute(op, immediates[0], arguments_, context_));
  } catch (const Fault&) {
    // The run reports it, if it gets there.
    return nullptr;
  }
}

}  // namespace wcl::core::ir
