// Carries out the plan of a long loop, at each `Op::Probe`. It skips the items that an index rules out, does
// what it can of the others in batches, and leaves the loop's window on the next items for the bytecode.
#pragma once

#include <span>
#include <string>

#include "vm/exec/batch.h"
#include "vm/exec/key_index.h"

namespace wcl::core {

// The items that a loop's bytecode is to do next, as its first register holds them.
struct Window {
  std::uint32_t position;
  std::uint32_t end;

  static Window in(Value reg) {
    return {static_cast<std::uint32_t>(reg.bits()), static_cast<std::uint32_t>(reg.bits() >> 32)};
  }
  Value to_register() const {
    return Value::integer(static_cast<std::int64_t>(std::uint64_t{end} << 32 | position));
  }
};

// The number of items in the source of a loop, which is a sequence or the size of a range.
inline std::uint32_t size_of_source(Value source) {
  return source.is(Tag::Int) ? static_cast<std::uint32_t>(source.bits()) : source.size();
}

class LoopScanner {
 public:
  LoopScanner(Scratch& scratch, Context& context, Speculation& speculation)
      : scratch_(scratch),
        heap_(scratch.heap()),
        services_(*context.services),
        speculation_(speculation),
        batch_(context, &speculation) {}

  // Whether an index has already told that no item is left, though the window has not reached the end.
  static bool is_exhausted(const Value* registers) {
    return Window::in(registers[0]).end != 0 && registers[1].as_bool();
  }
  // `registers` are the loop's `kCursorRegisters`, and `operands` those of the `Probe`. The window must be
  // used up, and items must be left. False if none is left for the bytecode.
  bool advance(Value* registers, Value& accumulator, std::span<const Value> operands);
  // Whether the loop that has these registers, and has just been advanced, follows an index.
  static bool is_indexed(const Value* registers);

 private:
  struct Cursor;
  struct Loop;

  // Each of these gives whether it has opened the window. If not, it has moved the position.
  bool search(Loop& loop);
  bool search_alternatives(Loop& loop);
  // `chains` are the cursor's, of either kind.
  template <typename Chains>
  bool follow_index(Loop& loop, Chains& chains, bool may_batch);
  bool run_batches(Loop& loop);
  bool sieve(Loop& loop);

  KeyIndex* index_for(const Loop& loop, std::span<const KernelStep> steps, std::span<const Value> inputs);
  void choose_index(Loop& loop, std::span<const KernelStep> steps);
  void choose_indexes(Loop& loop);
  template <typename Chains>
  void batch_candidates(Loop& loop, Chains& chains);
  static LaneVector items_at(const Loop& loop, std::uint32_t first, std::uint32_t count, LaneRoom& room);
  // Does what it can of the remaining batches on threads, if they are worth it.
  void share_batches(Loop& loop);
  // Runs one batch and adds its results to the accumulator. Gives how many of its first items that has done.
  std::uint32_t run_and_sink(Loop& loop, const LaneVector& items, std::uint32_t count);
  // False, with the accumulator unchanged, if the bytecode must do these lanes.
  bool sink(Loop& loop, const LaneVector& results, LaneSet lanes);
  void make_room(Loop& loop);
  LaneSet first_of_each_code(Loop& loop, const LaneVector& items, LaneSet lanes);
  bool add_up(Value& total, const LaneVector& numbers, LaneSet lanes);
  void collect(Value& list, const LaneVector& items, LaneSet lanes);

  Scratch& scratch_;
  Heap& heap_;
  Services& services_;
  Speculation& speculation_;
  Batch batch_;
  std::string parameters_;
  Vector<std::uint8_t> codes_seen_{&heap_.budget()};
};

}  // namespace wcl::core
