// The words, constants, labels and registers of one chunk, while it is being written.
#pragma once

#include <span>

#include "ir/emit/bytecode.h"
#include "ir/ir.h"
#include "runtime/memory/arena.h"
#include "runtime/memory/stack.h"

namespace wcl::core::ir {

enum class Register : std::uint32_t { None = kNone };
enum class Label : std::uint32_t { None = kNone };

// Keeps its memory from one chunk to the next.
class Assembler {
 public:
  explicit Assembler(Budget& budget)
      : words_(&budget), constants_(&budget), free_(&budget), labels_(&budget) {}

  void start();
  const Chunk* finish(Arena& arena, Loc loc);

  Register take_register() {
    if (free_.empty()) return take_fresh_registers(1);
    const Register taken = free_.back();
    free_.pop_back();
    return taken;
  }
  // They lie side by side, and the first is given.
  Register take_fresh_registers(std::uint32_t count) {
    return Register{std::exchange(registers_, registers_ + count)};
  }
  void free_register(Register unused) { free_.push_back(unused); }

  // An operand's word.
  static Word word_of(Register from) {
    assert(from != Register::None);
    return static_cast<Word>(from) * Word{sizeof(Value)};
  }
  Word word_of(Value constant) {
    constants_.push_back(constant);
    return 0 - static_cast<Word>(constants_.size() * sizeof(Value));
  }

  Label label() {
    labels_.push_back(kNone);
    return static_cast<Label>(labels_.size() - 1);
  }
  void bind(Label label) { labels_[static_cast<std::size_t>(label)] = static_cast<Word>(size_); }

  // What an instruction has beside its operands. Its `OpInfo` says which of these count.
  struct Head {
    Op op;
    Register result{};
    Loc loc = Loc::None;
    Immediates immediates{};
    Label target = Label::None;
  };
  void put(const Head& head, std::span<const Word> operands);
  void put(const Head& head, std::initializer_list<Word> operands = {}) { put(head, std::span(operands)); }
  void move(Register to, Word from) {
    if (from != word_of(to)) put({Op::Move, to}, {from});
  }
  void jump(Label to) { put({.op = Op::Jump, .target = to}); }

 private:
  Stack<Word> words_;  // Only the first `size_` count.
  std::size_t size_ = 0;
  Stack<Value> constants_;
  Stack<Register> free_;
  Stack<Word> labels_;  // Where each is bound.
  std::uint32_t registers_ = 0;
};

}  // namespace wcl::core::ir
