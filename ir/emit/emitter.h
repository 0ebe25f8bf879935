// From IR to bytecode, in one walk. A value's register is free again after its last use, or, if that is in a
// loop which the value comes from outside of, after that loop.
#pragma once

#include <bit>
#include <functional>

#include "ir/analysis.h"
#include "ir/emit/assembler.h"

namespace wcl::core::ir {

// Keeps its memory from one function to the next. It uses up each function's counts of uses.
class Emitter {
 public:
  // Is told of each closure and its code.
  using Observer = std::function<void(const Instruction& closure, const Chunk& code)>;

  // The chunks and plans are put in `arena`.
  explicit Emitter(Arena& arena);

  // The function's parameters arrive in the first registers. One that has none may take holes there instead.
  const Chunk* emit(Block& function, Loc loc, std::uint32_t holes = 0);

  Observer on_closure;

 private:
  // A value's `scratch`, once it is emitted.
  struct Home {
    Register reg;
    std::uint32_t loops;  // How many loops were open when it got the register.
  };
  // A loop that is being emitted.
  struct Loop {
    Register mark;              // Of scratch memory, if its rounds free their garbage.
    std::size_t first_expired;  // Its part of `expired_`.
  };
  struct Expired {
    Register reg;
    std::uint32_t loops;
  };
  // The registers and labels of one pipeline. Those that it has no need for are `None`.
  struct Rounds {
    const Pipeline& pipeline;
    Register window = Register::None;
    Register result = Register::None;
    Register keys = Register::None;
    Register worst = Register::None;  // The worst key that a `Top` keeps.
    Register mark = Register::None;
    Word source = 0;  // A sequence, or the size of a range.
    Word start = 0;
    Word step = 0;
    Label begin = Label::None;
    Label skip = Label::None;  // The round is over, and has kept nothing.
    Label again = Label::None;
    Label end = Label::None;
  };

  // Registers.
  static Home home_of(const Instruction& value) { return std::bit_cast<Home>(value.scratch); }
  void settle(Instruction& value, Register reg);
  // The value lies in a register that its loop owns.
  void lend(Instruction& value, Register reg) {
    ++value.uses;
    settle(value, reg);
  }
  Word word_of(const Instruction& value) {
    if (value.is_literal()) return code_.word_of(value.value);
    return Assembler::word_of(value.is(Op::Constant) ? Register{value.hole() - 1} : home_of(value).reg);
  }
  // Counts one use off.
  void release(Instruction& value) {
    assert(value.is(Op::Constant) || value.uses > 0);
    if (!value.is(Op::Constant) && --value.uses == 0) free_home_of(value);
  }
  void free_home_of(const Instruction& value);
  Word use(Instruction& value) {
    const Word word = word_of(value);
    release(value);
    return word;
  }

  // emitter.cpp
  const Chunk* emit_function(Block& function, std::span<const Operand> captures, Loc loc,
                             std::uint32_t holes);
  void emit_until(const Block& block, const Instruction* end);
  void emit_into(const Block& block, Register to);
  void emit_branch(const Block& condition, bool wanted, Label to);
  void emit_instruction(Instruction& instruction);
  Register emit_plain(Instruction& instruction, Register to);
  void emit_choice(const Instruction& choice, Register to);
  void emit_logic(const Instruction& logic, bool wanted, Label to);
  Register emit_structured(Instruction& instruction);
  Register emit_closure(Instruction& closure);
  void emit_once(const Instruction& once);
  void emit_remembered(Instruction& remembered, Register to);

  // loops.cpp
  Register emit_pipeline(Instruction& sink);
  void open_rounds(Rounds& rounds);
  void open_cells(const Block& block, std::uint32_t loops);
  void emit_round(Rounds& rounds);
  void emit_sink(Rounds& rounds, Register item);
  void emit_release(const Rounds& rounds, Register kept);
  void emit_probe(const Rounds& rounds);
  void close_rounds(Rounds& rounds);

  Arena& arena_;
  Assembler code_;
  Stack<Word> operands_;
  Stack<Loop> loops_;
  Stack<Expired> expired_;      // Registers that are free once only so many loops are open.
  Stack<Expired> cells_;        // Likewise, of each `Once`.
  Label absent_ = Label::None;  // Where a `Need` goes.
};

}  // namespace wcl::core::ir
