// From IR to bytecode: registers by linear scan, then words.
#pragma once

#include "ir/builder.h"
#include "ir/bytecode.h"

namespace wcl::core {

// Keeps its memory from one function to the next.
class Emitter {
 public:
  explicit Emitter(Arena& arena);

  const Chunk* emit(const Builder& function, Loc loc);

 private:
  // What is known of one instruction.
  struct Life {
    std::uint32_t last_use;
    std::uint32_t reg;
    std::uint32_t first_expiring;  // The values whose last use is here, as a chain.
    std::uint32_t next_expiring;
  };
  struct Loop {
    std::uint32_t begin;
    std::uint32_t end;
  };

  // Gives the number of words, and counts the constants.
  std::uint32_t find_lives(const Builder& function);
  std::uint32_t take_register();

  Arena& arena_;
  Vector<Life> lives_;
  Vector<Loop> loops_;
  Vector<std::uint32_t> free_;
  Vector<std::uint32_t> targets_;  // For each label.
  std::uint32_t registers_ = 0;
  std::uint32_t constants_ = 0;
};

}  // namespace wcl::core
