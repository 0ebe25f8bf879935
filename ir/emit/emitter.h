// From IR to bytecode: registers by linear scan, then words.
#pragma once

#include "ir/builder.h"
#include "ir/emit/bytecode.h"
#include "runtime/memory/stack.h"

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

  struct Size {
    std::uint32_t most_words;
    std::uint32_t constants;
  };

  Size find_lives(const Builder& function);

  Arena& arena_;
  Stack<Life> lives_;
  Stack<Loop> loops_;
  Stack<std::uint32_t> free_;
  Stack<std::uint32_t> targets_;  // For each label.
};

}  // namespace wcl::core
