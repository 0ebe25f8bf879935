// Compiled code: 32-bit words, laid out as `OpInfo` says. An operand is a signed offset in bytes, into the
// frame's registers, or if it is negative to a constant that lies before the chunk.
#pragma once

#include <cassert>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "ir/opcodes.h"
#include "runtime/source/source.h"
#include "runtime/value/value.h"

namespace wcl::core {

struct Item;

using Word = std::uint32_t;

inline constexpr std::uint32_t kMaxRegisters = 1U << 24;

// In shared code, a place from this one on stands for one of its site's places.
inline constexpr Word kFirstSitePlace = 0xFFFF'FF00;

// Its constants lie before it, and its words after it.
//
// A chunk of no words is a site: one of several expressions that share their code. It is followed by the
// address of that code, by its `constants` literals, which the code takes in its first registers, and by its
// places.
struct Chunk {
  std::uint32_t words;
  std::uint32_t constants;
  std::uint32_t registers;
  Loc loc;

  static constexpr std::size_t kLiteralsOffset = 24;

  bool is_site() const { return words == 0; }
  // The chunk that holds the code.
  const Chunk& shared() const {
    return is_site() ? **reinterpret_cast<const Chunk* const*>(this + 1) : *this;
  }
  std::span<const Value> literals() const {
    assert(is_site());
    return {reinterpret_cast<const Value*>(reinterpret_cast<const char*>(this) + kLiteralsOffset), constants};
  }
  // The place that a word of the code stands for.
  Loc place(Word word) const {
    if (word < kFirstSitePlace || !is_site()) return static_cast<Loc>(word);
    return reinterpret_cast<const Loc*>(literals().data() + constants)[word - kFirstSitePlace];
  }

  const Word* code() const {
    assert(!is_site());
    return reinterpret_cast<const Word*>(this + 1);
  }
  const Value& constant(Word operand) const {
    return *reinterpret_cast<const Value*>(reinterpret_cast<const char*>(this) +
                                           static_cast<std::int32_t>(operand));
  }
};

// Its arguments arrive in the first registers.
struct Lambda {
  const Chunk* code;
  std::string_view text;
  std::span<const Name* const> parameters;
  const Item* let = nullptr;  // The one that is written as this lambda.
};

inline Op op_of(const Word* instruction) { return static_cast<Op>(*instruction & 0xFF); }
inline std::uint32_t result_of(const Word* instruction) { return *instruction >> 8; }
inline bool is_constant_operand(Word operand) { return static_cast<std::int32_t>(operand) < 0; }

// Its end is the next instruction.
inline std::span<const Word> operands_of(const Word* instruction) {
  const OpInfo& info = info_of(op_of(instruction));
  return {instruction + info.operands_at,
          info.operands == kAnyCount ? instruction[info.count_at] : static_cast<Word>(info.operands)};
}

inline const Word* next_instruction(const Word* instruction) {
  const std::span<const Word> operands = operands_of(instruction);
  return operands.data() + operands.size();
}

// What is wrong with the chunk, or nothing.
std::optional<std::string> verify(const Chunk& chunk);

}  // namespace wcl::core
