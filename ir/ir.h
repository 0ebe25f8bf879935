// The IR. A function is a block; a block has parameters, a line of instructions and a result; and an
// instruction may hold blocks of its own, such as the branches of a choice or the body of a loop.
//
// Each value is defined once, by an instruction or as a parameter, and no instruction changes an operand. A
// value may be used by the later instructions of its block, at any depth. `ir::verify` checks all that.
#pragma once

#include <array>
#include <cassert>
#include <cstdint>
#include <span>
#include <utility>

#include "ir/opcodes.h"
#include "runtime/source/source.h"
#include "runtime/value/containers.h"

namespace wcl::core {
struct Builtin;
enum class Intrinsic : std::uint8_t;
}  // namespace wcl::core

namespace wcl::core::ir {

struct Instruction;
struct Plan;

// An instruction stands for its result.
using Operand = Instruction*;
using Immediates = std::array<std::uint32_t, 3>;

struct Block {
  std::span<Instruction> parameters{};
  Instruction* first = nullptr;
  Instruction* last = nullptr;
  Operand result = nullptr;

  inline void append(Instruction* instruction);
  inline void prepend(Instruction* instruction);
  // Empties the block. Gives its instructions as a chain, which a pass walks with `pop` and puts back.
  Instruction* take() {
    last = nullptr;
    return std::exchange(first, nullptr);
  }
  inline Instruction* take_reversed();
};

// What is known of a value's type.
enum class Known : std::uint8_t { Nothing, Bool, Number, List, Sequence };

struct Instruction {
  Op op = Op::Constant;
  Known known = Known::Nothing;
  // A streamed collection is never built: its items go straight to its one user, which comes right after it.
  bool is_streamed = false;
  Loc loc = Loc::None;
  Immediates immediates{};
  std::uint32_t uses = 0;
  std::span<Operand> operands{};
  std::span<Block> blocks{};
  Instruction* next = nullptr;
  // Of a `Constant`. A `Closure` has its `Lambda` here, which gets its code from the emitter.
  Value value{};

  // `survey` sets these two: the traits of all that it runs, and a number that it shares with exactly those
  // instructions of its block which are sure to run if it does.
  std::uint32_t effects = 0;
  std::uint32_t stretch = 0;
  // A pass may use these two as it likes, and finds anything in them. The first also holds an `Alias`'s
  // value.
  Instruction* link = nullptr;
  std::uint64_t scratch = 0;
  Plan* plan = nullptr;  // Of the last operator of a pipeline, once it is planned.

  bool is(Op wanted) const { return op == wanted; }
  bool has(unsigned trait) const { return info_of(op).has(trait); }
  // A hole is a constant that stands for different literals in the expressions that share this code. It has
  // their type, and no pass may look at its value. Holes count from 1.
  std::uint32_t hole() const { return is(Op::Constant) ? immediates[0] : 0; }
  bool is_literal() const { return is(Op::Constant) && immediates[0] == 0; }
  // For the load of a `let` that is written as a lambda: what `Definitions` knows it by. Otherwise 0.
  std::uint32_t definition() const { return has(trait::kReads) ? immediates[2] : 0; }
  // Of a `Builtin`, `Finish` or `Update`.
  const Builtin& builtin() const;
  bool calls(Intrinsic intrinsic) const;
};

inline Instruction* pop(Instruction*& chain) { return std::exchange(chain, chain->next); }

inline void Block::append(Instruction* instruction) {
  instruction->next = nullptr;
  (last ? last->next : first) = instruction;
  last = instruction;
}

inline void Block::prepend(Instruction* instruction) {
  instruction->next = std::exchange(first, instruction);
  if (!last) last = instruction;
}

inline Instruction* Block::take_reversed() {
  Block reversed;
  for (Instruction* chain = take(); chain;) reversed.prepend(pop(chain));
  return reversed.first;
}

// Makes `old` an `Alias`. The caller leaves it out of its block, and calls `redirect` on all that follows.
inline void replace(Instruction* old, Operand with) {
  assert(old != with && !with->is(Op::Alias));
  with->uses += old->uses;
  old->op = Op::Alias;
  old->link = with;
}

inline void redirect(Operand& operand) {
  while (operand->is(Op::Alias)) operand = operand->link;
}
inline void redirect_operands(Instruction& instruction) {
  for (Operand& operand : instruction.operands) redirect(operand);
}

// Calls `see` on each instruction of the block at any depth, a holder before what it holds.
template <typename See>
void for_each_instruction(const Block& block, See&& see) {
  for (Instruction* instruction = block.first; instruction; instruction = instruction->next) {
    see(*instruction);
    for (const Block& inner : instruction->blocks) for_each_instruction(inner, see);
  }
}

// Calls `see` on each operand of the instruction and of those that it holds, and on its blocks' results.
template <typename See>
void for_each_use(Instruction& instruction, See&& see) {
  for (Operand& operand : instruction.operands) see(operand);
  for (Block& block : instruction.blocks) {
    for (Instruction* inner = block.first; inner; inner = inner->next) for_each_use(*inner, see);
    see(block.result);
  }
}

// Calls `see` on the block and on each one in it, the inner ones first.
template <typename See>
void for_each_block(Block& block, See&& see) {
  for (Instruction* instruction = block.first; instruction; instruction = instruction->next) {
    for (Block& inner : instruction->blocks) for_each_block(inner, see);
  }
  see(block);
}

}  // namespace wcl::core::ir
