// What several passes need to know about a function.
#pragma once

#include <boost/container/small_vector.hpp>

#include "ir/ir.h"

namespace wcl::core::ir {

// What a function has anywhere in it, as bits. A pass that looks for none of these need not run.
enum Feature : unsigned { kAnyCode = 1, kLoop = 2, kFold = 4, kSort = 8, kBuiltinCall = 16 };

// Brings `uses`, `effects` and `stretch` of each instruction up to date, and gives the function's features.
// No `Alias` may be left.
unsigned survey(Block& function);

// Whether `producer` may be put off until just before `user`. That changes at most which of two errors is
// reported. Both must have been surveyed.
inline bool can_sink(const Instruction& producer, const Instruction& user) {
  return producer.uses == 1 && producer.stretch == user.stretch && !producer.is(Op::Constant) &&
         !producer.is(Op::Parameter) && (producer.effects & (trait::kEffect | trait::kExits)) == 0;
}

// Whether it is a filter or a quantifier that tests its items for equality with something other than a
// literal. An index on its source is then likely to be of use.
bool is_lookup(const Instruction& instruction);

// A collection operator, with the streamed ones that feed it. It runs as one loop.
struct Pipeline {
  explicit Pipeline(Instruction& last);

  Operand source;  // A list, or a streamed `Range`.
  // The `Transform`s, `Project`s and `Filter`s in order. The last one may be `sink`.
  boost::container::small_vector<Instruction*, 4> stages;
  Instruction* sink;

  bool is_range() const { return source->is_streamed; }
};

inline bool is_stage(const Instruction& instruction) {
  return instruction.is(Op::Transform) || instruction.is(Op::Project) || instruction.is(Op::Filter);
}

}  // namespace wcl::core::ir
