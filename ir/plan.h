// How a long loop can skip the interpreter. A kernel does to a batch of items what the loop's blocks do to
// one, but only speculates: it evaluates no slot and reports nothing. An item whose fate it cannot tell is
// unsure, and goes to the loop's bytecode, which is therefore the only source of diagnostics.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "ir/opcodes.h"
#include "runtime/value/value.h"

namespace wcl::core {

// A vector has a value for each lane of a batch, and a selection is a set of lanes. The first vector holds
// the items, and the first selection all lanes.
enum class VectorId : std::uint8_t { Items };
enum class SelectionId : std::uint8_t { All };

// Each step works on the lanes of its selection.
enum class KernelOp : std::uint8_t {
  // These give a vector.
  Input,  // The input numbered by the immediate. While that is unset, the lanes are unsure.
  Apply,  // An operation of the IR on the operands.
  Truth,  // Whether each lane is in the selection that is its operand.
  Merge,  // Its operands are two selections, each followed by the vector that holds for it.
  // These give a selection.
  Where,    // The lanes whose operand is the bool in the immediate.
  Present,  // The lanes whose operand is not absent.
  Except,   // The lanes that are not in the selection that is its operand.
  // Lanes whose operand is a long list are unsure, since the bytecode may remember their result.
  Short,
  // The rest are for an index. Each ends the kernel while the input numbered by its immediate is not known.
  Gate,
  Key,    // Its operand must equal the input.
  Among,  // Its operand must equal an element of the input, if that is a list.
  Guard,  // Its operand is ordered against the input, which fails unless both are numbers or both strings.
};

inline bool is_key(KernelOp kind) { return kind == KernelOp::Key || kind == KernelOp::Among; }

struct KernelStep {
  static constexpr std::size_t kMostOperands = 9;

  KernelOp kind;
  Op op{};
  std::uint8_t result = 0;
  SelectionId lanes{};
  std::uint16_t immediate = 0;
  std::uint8_t operand_count = 0;
  std::array<std::uint8_t, kMostOperands> operands{};
};
// Two kernels are compared by their bytes.
static_assert(std::has_unique_object_representations_v<KernelStep>);

struct Kernel {
  static constexpr std::size_t kMostSteps = 120;
  static constexpr std::size_t kMostKeys = 4;

  std::span<const KernelStep> steps{};
  std::uint32_t inputs = 0;
  // The lanes that have come through, and what their items have become.
  SelectionId survivors{};
  VectorId results{};
};

struct ScanPlan {
  static constexpr std::size_t kMostAlternatives = 4;

  // What is done with the survivors of a batch.
  enum class Sink : std::uint8_t { None, Collect, Thin, Total, Count, Sieve };

  // The conditions up to the last key of a lookup. It has no steps if the loop is no lookup.
  Kernel search{};
  // For a condition with `||` or `contains`: a search for each way to pass it. An item that all of them rule
  // out cannot pass. Their inputs follow those of `search`.
  std::span<const Kernel> alternatives{};
  Kernel batch{};
  Sink sink = Sink::None;  // A sieve hands its survivors to the bytecode.
};

// A shorter loop ignores its plan.
inline constexpr std::uint32_t kLongLoop = 24;
// Whether work on this source may be worth remembering. An int is the end of a range.
inline bool is_long(Value source) {
  constexpr std::uint32_t kLongText = 1024;
  if (source.is(Tag::Int)) return source.as_int() >= kLongLoop;
  return !source.is(Tag::Row) && source.size() >= (source.is_text() ? kLongText : kLongLoop);
}

// The registers in which a planned loop keeps its place. The first one holds the window.
inline constexpr std::uint32_t kCursorRegisters = 12;

// The operands of `Op::Probe`. The inputs of the searches follow, and then those of the batch.
enum class ProbeOperand : std::uint8_t { Window, Accumulator, Plan, Source, Start, Step, FirstInput };

}  // namespace wcl::core
