// Makes the instructions of one function at a time. It folds constants as it goes, since most functions are
// a few straight instructions that no pass will see.
#pragma once

#include <initializer_list>
#include <span>

#include "ir/ir.h"
#include "runtime/memory/stack.h"
#include "stdlib/builtin.h"

namespace wcl::core::ir {

class Builder {
 public:
  // Folded values are made in the heap of `context`.
  Builder(Context& context, bool folds);

  // Frees all instructions, and starts a function.
  void clear();
  // Whether the function has something that a pass could improve.
  bool wants_passes() const { return wants_passes_; }
  void ask_for_passes() { wants_passes_ = true; }

  Operand constant(Value value) {
    Instruction* made = new (arena_.array<Instruction>(1)) Instruction;
    made->value = value;
    made->known = known_type_of(value);
    return made;
  }
  // `number` counts from 1, and `example` is one of the literals that it stands for.
  Operand hole(Value example, std::uint32_t number);

  // Appends an instruction to the current block, unless it folds.
  Operand emit(Op op, Loc loc, std::span<const Operand> operands, Immediates immediates = {});
  Operand emit(Op op, Loc loc, std::initializer_list<Operand> operands = {}, Immediates immediates = {}) {
    return emit(op, loc, std::span(operands), immediates);
  }
  // `known` is what the slot is sure to hold, or else no value that a document could see.
  Operand emit_load(Op op, Immediates slot, Value known) {
    if (folds_ && known.tag() < Tag::Empty) return constant(known);
    auto* made = new (arena_.array<Instruction>(1)) Instruction{.op = op, .immediates = slot};
    current_->append(made);
    return made;
  }
  // Appends an instruction that holds blocks.
  Operand emit_with(Op op, Loc loc, std::initializer_list<Operand> operands, std::span<const Block> blocks,
                    Immediates immediates = {});
  Operand emit_with(Op op, Loc loc, std::initializer_list<Operand> operands, const Block& block,
                    Immediates immediates = {}) {
    return emit_with(op, loc, operands, {&block, 1}, immediates);
  }

  // Builds a block. `fill` takes its parameters if it has any, emits its instructions, and gives its result.
  template <typename Fill>
  Block block(std::size_t parameters, Fill fill) {
    Block made{make_parameters(parameters)};
    Block* outer = std::exchange(current_, &made);
    made.result = fill(made.parameters);
    ++made.result->uses;
    current_ = outer;
    return made;
  }
  template <typename Fill>
  Block block(Fill fill) {
    return block(0, [&](std::span<Instruction> /*none*/) { return fill(); });
  }
  Block* current() const { return current_; }
  // Gives the block that was current before.
  Block* continue_in(Block* block) { return std::exchange(current_, block); }

  // For passes: an instruction that is in no block yet.
  Instruction* make(Op op, Loc loc, std::span<const Operand> operands, Immediates immediates = {},
                    std::span<const Block> blocks = {});
  std::span<Instruction> make_parameters(std::size_t count);
  // A simpler value that is the same as the instruction's, or null.
  Operand fold(Op op, std::span<const Operand> operands, Immediates immediates);

  // It lasts as long as the function's instructions.
  Arena& arena() { return arena_; }
  // It lasts as long as the program.
  Heap& heap() const { return context_.heap; }

 private:
  static Known known_type_of(Value value) {
    if (value.is_number()) return Known::Number;
    return value.is(Tag::Bool) ? Known::Bool : value.is(Tag::List) ? Known::List : Known::Nothing;
  }
  Operand compute_constant(Op op, std::span<const Operand> operands, Immediates immediates);

  Context& context_;
  bool folds_;
  bool wants_passes_ = false;
  Arena arena_;
  char* start_;
  Block* current_ = nullptr;
  Stack<Value> arguments_;
};

}  // namespace wcl::core::ir
