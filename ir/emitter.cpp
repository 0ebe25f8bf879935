#include "ir/emitter.h"

#include <cassert>
#include <utility>

#include "runtime/fault.h"

namespace wcl::core {
namespace {

constexpr std::uint32_t kMoveWords = 2;

// Whether the instruction before a `Set` gives its value, and so may write the phi's register itself.
bool follows_its_value(const Builder& function, std::uint32_t set) {
  const Operand value = function.operands(function.instructions()[set])[1];
  return !is_constant(value) && number_of(value) + 1 == set &&
         function.instructions()[set - 1].op > Op::Move &&
         !info_of(function.instructions()[set - 1].op).has(trait::kJumps);
}

}  // namespace

Emitter::Emitter(Arena& arena)
    : arena_(arena),
      lives_(&arena.budget()),
      loops_(&arena.budget()),
      free_(&arena.budget()),
      targets_(&arena.budget()) {}

std::uint32_t Emitter::find_lives(const Builder& function) {
  const std::span<const Instruction> instructions = function.instructions();
  if (lives_.size() < instructions.size()) lives_.resize(instructions.size());
  loops_.clear();
  constants_ = 0;
  std::uint32_t words = 0;
  for (std::uint32_t i = 0; i < instructions.size(); ++i) {
    const Instruction& instruction = instructions[i];
    lives_[i] = {i, kNone, kNone, kNone};
    while (!loops_.empty() && loops_.back().end < i) loops_.pop_back();
    if (instruction.is_dead) continue;
    if (instruction.op == Op::Begin) loops_.push_back({i, function.end_of(instruction.label)});
    if (instruction.op >= Op::Move)
      words += info_of(instruction.op).operands_at() + instruction.operand_count;
    if (instruction.op == Op::Set) words += kMoveWords;
    for (const Operand operand : function.operands(instruction)) {
      if (is_constant(operand)) {
        ++constants_;
        continue;
      }
      // A value from outside a loop lives until that loop's end.
      std::uint32_t until = i;
      for (auto loop = loops_.rbegin(); loop != loops_.rend() && loop->begin > number_of(operand); ++loop)
        until = loop->end;
      std::uint32_t& last_use = lives_[number_of(operand)].last_use;
      last_use = std::max(last_use, until);
    }
  }
  return words;
}

std::uint32_t Emitter::take_register() {
  if (free_.empty()) return registers_++;
  const std::uint32_t reg = free_.back();
  free_.pop_back();
  return reg;
}

const Chunk* Emitter::emit(const Builder& function, Loc loc) {
  const std::span<const Instruction> instructions = function.instructions();
  const std::size_t most_words = find_lives(function);
  if (constants_ >= kMaxRegisters * 8) fail(Code::E057, "this expression has too many constants");
  auto* constants = static_cast<Value*>(
      arena_.allocate(constants_ * sizeof(Value) + sizeof(Chunk) + most_words * sizeof(Word)));
  auto* chunk = reinterpret_cast<Chunk*>(constants + constants_);
  Word* const code = const_cast<Word*>(chunk->code());
  Word* out = code;
  registers_ = 0;
  free_.clear();
  if (targets_.size() < function.label_count()) targets_.resize(function.label_count());
  const auto put_operand = [&](Operand operand) {
    if (!is_constant(operand)) {
      *out++ = lives_[number_of(operand)].reg * Word{sizeof(Value)};
      return;
    }
    *out++ = static_cast<Word>(reinterpret_cast<char*>(constants) - reinterpret_cast<char*>(chunk));
    *constants++ = function.value_of(operand);
  };

  for (std::uint32_t i = 0; i < instructions.size(); ++i) {
    const Instruction& instruction = instructions[i];
    Life& life = lives_[i];
    // An instruction reads all of its operands before it writes, so their registers are free for its result.
    for (std::uint32_t ended = life.first_expiring; ended != kNone; ended = lives_[ended].next_expiring)
      free_.push_back(lives_[ended].reg);
    if (instruction.is_dead) continue;
    const OpInfo& info = info_of(instruction.op);
    const std::span<const Operand> operands = function.operands(instruction);
    if (info.has(trait::kResult)) {
      if (life.last_use == i + 1 && instructions[i + 1].op == Op::Set && follows_its_value(function, i + 1)) {
        life.reg = lives_[number_of(function.operands(instructions[i + 1])[0])].reg;
      } else {
        life.reg = instruction.op == Op::Parameter ? registers_++ : take_register();
        if (const std::uint32_t end = std::max(life.last_use, i + 1); end < instructions.size())
          life.next_expiring = std::exchange(lives_[end].first_expiring, i);
      }
    }
    if (instruction.op == Op::Set) {
      const std::uint32_t phi = lives_[number_of(operands[0])].reg;
      if (!is_constant(operands[1]) && lives_[number_of(operands[1])].reg == phi) continue;
      *out++ = static_cast<Word>(Op::Move) | phi << 8;
      put_operand(operands[1]);
    } else if (instruction.op >= Op::Move) {
      *out++ = static_cast<Word>(instruction.op) | (info.has(trait::kResult) ? life.reg << 8 : 0);
      if (info.has(trait::kFails)) *out++ = static_cast<Word>(instruction.loc);
      for (unsigned n = 0; n < info.immediates; ++n) *out++ = instruction.immediates[n];
      if (info.has(trait::kJumps)) *out++ = static_cast<Word>(instruction.label);
      if (info.operands == kAnyCount) *out++ = instruction.operand_count;
      for (const Operand operand : operands) put_operand(operand);
    } else if (info.has(trait::kJumps)) {
      targets_[static_cast<std::size_t>(instruction.label)] = static_cast<std::uint32_t>(out - code);
    }
  }
  if (registers_ >= kMaxRegisters) fail(Code::E057, "this expression has too many parts");
  if (function.label_count() != 0) {
    for (Word* at = code; at != out; at = const_cast<Word*>(next_instruction(at))) {
      const OpInfo& info = info_of(op_of(at));
      if (info.has(trait::kJumps)) at[info.target_at()] = targets_[at[info.target_at()]];
    }
  }
  *chunk = {static_cast<std::uint32_t>(out - code), constants_, registers_, loc};
  assert(!verify(*chunk));
  return chunk;
}

}  // namespace wcl::core
