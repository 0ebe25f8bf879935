// The operators on lanes that all hold ints, all floats or all strings.
#pragma once

#include <optional>

#include "ir/opcodes.h"
#include "runtime/value/heap.h"
#include "vm/exec/lanes.h"

namespace wcl::core {

// Nothing if the operands have other types, or if any lane would fail. The caller then does each lane by
// itself. The two `spare` rooms are for converting the operands.
std::optional<LaneVector> compute_numbers(Op op, const LaneVector& left, const LaneVector& right,
                                          LaneSet lanes, LaneRoom& result, std::span<LaneRoom, 2> spare);

// `+` on short strings, and nothing for any other operands.
std::optional<LaneVector> join_texts(Heap& heap, const LaneVector& left, const LaneVector& right,
                                     LaneSet lanes, LaneRoom& result, std::span<LaneRoom, 2> spare);

}  // namespace wcl::core
