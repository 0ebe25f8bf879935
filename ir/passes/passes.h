#pragma once

namespace wcl::core {

// The optimisations. With any of them off, a document has the same value.
struct Passes {
  bool fold = true;       // Constant operands, constant attributes nearby, and branches on constants.
  bool dead_code = true;  // Unused instructions that cannot fail, and unreachable ones.
  bool inlining = true;   // Lambdas, where they are written or named at the call.
  bool fusion = true;     // One loop for a chain of `range`, `map`, `filter` and what consumes them.
  bool indexes = true;    // A query's first `==` goes through an index.
  bool slots = true;      // Names whose place is certain need no search, and blocks of literals no instance.

  static constexpr Passes none() { return {false, false, false, false, false, false}; }
};

}  // namespace wcl::core
