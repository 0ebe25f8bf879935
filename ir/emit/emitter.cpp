#include "ir/emit/emitter.h"

#include <cassert>
#include <utility>

#include "runtime/fault/fault.h"

namespace wcl::core {
namespace {

constexpr std::uint32_t kMoveWords = 2;
// The most that stands before an instruction's operands.
constexpr std::uint32_t kHeadWords = 7;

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

Emitter::Size Emitter::find_lives(const Builder& function) {
  const std::span<const Instruction> instructions = function.instructions();
  lives_.extend_to(instructions.size());
  Life* const lives = lives_.data();
  loops_.clear();
  std::uint32_t constants = 0;
  std::uint32_t words = 0;
  for (std::uint32_t i = 0; i < instructions.size(); ++i) {
    const Instruction& instruction = instructions[i];
    lives[i] = {i, kNone, kNone, kNone};
    while (!loops_.empty() && loops_.back().end < i) loops_.pop_back();
    if (instruction.is_dead) continue;
    if (instruction.op == Op::Begin) loops_.push_back({i, function.end_of(instruction.label)});
    if (instruction.op >= Op::Move) words += info_of(instruction.op).operands_at + instruction.operand_count;
    if (instruction.op == Op::Set) words += kMoveWords;
    for (const Operand operand : function.operands(instruction)) {
      if (is_constant(operand)) {
        ++constants;
        continue;
      }
      // A value from outside a loop lives until that loop's end.
      std::uint32_t until = i;
      for (std::size_t open = loops_.size(); open > 0 && loops_[open - 1].begin > number_of(operand); --open)
        until = loops_[open - 1].end;
      std::uint32_t& last_use = lives[number_of(operand)].last_use;
      last_use = std::max(last_use, until);
    }
  }
  return {words, constants};
}

const Chunk* Emitter::emit(const Builder& function, Loc loc) {
  const std::span<const Instruction> instructions = function.instructions();
  const auto [most_words, constant_count] = find_lives(function);
  if (constant_count >= kMaxRegisters * 8) fail(Code::E057, "this expression has too many constants");
  auto* constants = static_cast<Value*>(arena_.allocate(constant_count * sizeof(Value) + sizeof(Chunk) +
                                                        (most_words + kHeadWords) * sizeof(Word)));
  auto* chunk = reinterpret_cast<Chunk*>(constants + constant_count);
  Word* const code = const_cast<Word*>(chunk->code());
  Word* out = code;
  targets_.extend_to(function.label_count());
  free_.extend_to(instructions.size());
  Life* const lives = lives_.data();
  std::uint32_t* const no_free = free_.data();
  std::uint32_t* free = no_free;
  std::uint32_t registers = 0;
  const auto put_operand = [&](Operand operand) __attribute__((always_inline)) {
    if (!is_constant(operand)) {
      *out++ = lives[number_of(operand)].reg * Word{sizeof(Value)};
      return;
    }
    *out++ = static_cast<Word>(reinterpret_cast<char*>(constants) - reinterpret_cast<char*>(chunk));
    *constants++ = function.value_of(operand);
  };

  for (std::uint32_t i = 0; i < instructions.size(); ++i) {
    const Instruction& instruction = instructions[i];
    Life& life = lives[i];
    // An instruction reads all of its operands before it writes, so their registers are free for its result.
    for (std::uint32_t ended = life.first_expiring; ended != kNone; ended = lives[ended].next_expiring)
      *free++ = lives[ended].reg;
    if (instruction.is_dead) continue;
    const Op op = instruction.op;
    const OpInfo& info = info_of(op);
    const std::span<const Operand> operands = function.operands(instruction);
    std::uint32_t result = 0;
    if (info.has(trait::kResult)) {
      if (life.last_use == i + 1 && instructions[i + 1].op == Op::Set && follows_its_value(function, i + 1)) {
        result = lives[number_of(function.operands(instructions[i + 1])[0])].reg;
      } else {
        result = op == Op::Parameter || free == no_free ? registers++ : *--free;
        if (const std::uint32_t end = std::max(life.last_use, i + 1); end < instructions.size())
          life.next_expiring = std::exchange(lives[end].first_expiring, i);
      }
      life.reg = result;
    }
    if (op >= Op::Move) {
      // A part that this operation lacks is overwritten by the next.
      out[0] = static_cast<Word>(op) | result << 8;
      out[1] = static_cast<Word>(instruction.loc);
      std::memcpy(out + info.immediates_at, &instruction.immediates, sizeof(Immediates));
      out[info.target_at] = static_cast<Word>(instruction.label);
      out[info.count_at] = instruction.operand_count;
      out += info.operands_at;
      for (const Operand operand : operands) put_operand(operand);
    } else if (op == Op::Set) {
      const std::uint32_t phi = lives[number_of(operands[0])].reg;
      if (!is_constant(operands[1]) && lives[number_of(operands[1])].reg == phi) continue;
      *out++ = static_cast<Word>(Op::Move) | phi << 8;
      put_operand(operands[1]);
    } else if (info.has(trait::kJumps)) {
      targets_[static_cast<std::size_t>(instruction.label)] = static_cast<std::uint32_t>(out - code);
    }
  }
  if (registers >= kMaxRegisters) fail(Code::E057, "this expression has too many parts");
  if (function.label_count() != 0) {
    for (Word* at = code; at != out; at = const_cast<Word*>(next_instruction(at))) {
      const OpInfo& info = info_of(op_of(at));
      if (info.has(trait::kJumps)) at[info.target_at] = targets_[at[info.target_at]];
    }
  }
  *chunk = {static_cast<std::uint32_t>(out - code), constant_count, registers, loc};
  arena_.rewind(reinterpret_cast<char*>(out + chunk->words % 2));
  assert(!verify(*chunk));
  return chunk;
}

}  // namespace wcl::core
