// Follows one part of a member's value back through its dataflow, to the parts of members that it was made
// from.
#pragma once

#include <vector>

#include "runtime/value/path.h"
#include "vm/inspect/probe.h"

namespace wcl::core {

struct PartRead {
  Member member;
  std::vector<PathStep> path{};  // Within its value.
};

struct Slice {
  // In the order of their first reading. Many parts of one member are given as the part that holds them all.
  std::vector<PartRead> reads;
  Loc map = Loc::None;  // Of the map in the member's code, or in a lambda, that has the part as an entry.
};

// Runs the member's code again. Where it cannot tell which part of an input counted, all of that input does,
// and for a very long computation all that was read.
Slice slice(const Probe& probe, const PartRead& part);

}  // namespace wcl::core
