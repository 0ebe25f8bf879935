// Records how one thunk came by its value: for each value on the way, the instruction that made it and the
// values that went into it. The tracer is on, so the bytecode does every round of a loop itself.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "vm/exec/observer.h"
#include "vm/store/call_stack.h"
#include "vm/store/member.h"

namespace wcl::core {

// A way into a value.
struct Projection {
  enum class Kind : std::uint8_t {
    Key,
    Index,
    Capture,  // Of a closure.
    Shape     // Only what it is and how large, and none of its parts.
  };

  Kind kind;
  std::uint32_t index = 0;
  std::string_view key{};

  auto operator<=>(const Projection&) const = default;
};

enum class FlowId : std::uint32_t {};

struct Flow {
  enum class Kind : std::uint8_t {
    Made,     // By the instruction, from its operands and the members that it read. With no instruction, from
              // the inputs.
    Part,     // Of the first input. Any other input chose it.
    List,     // Its inputs are its elements.
    Guarded,  // The first input, which holds because of the others.
    Looped    // The first input, which a loop built. The second is what decided the loop's rounds.
  };

  Kind kind = Kind::Made;
  std::vector<FlowId> inputs{};
  Value value{};
  const Word* pc = nullptr;
  Projection projection{};
  // A range of the reads that the tracer noted.
  std::uint32_t first_read = 0;
  std::uint32_t end_read = 0;
  Loc loc = Loc::None;  // Of the instruction.
};

// It keeps every value alive, so it gives up on a computation that is too large for that.
class Dataflow final : public Observer {
 public:
  // The tracer fills `reads` meanwhile.
  Dataflow(Heap& heap, CallStack& stack, const Vector<Member>& reads);

  void before(const Word* pc) override;

  // Nothing if it has given up, or the thunk failed.
  std::optional<FlowId> result() const { return result_; }
  const Flow& operator[](FlowId id) const { return flows_[static_cast<std::size_t>(id)]; }

 private:
  // A stretch of code that a condition or a loop governs.
  struct Region {
    const Word* begin;
    const Word* end;
    FlowId cause;
    std::vector<std::uint32_t> results;  // The registers that it decides.
    bool is_loop;
  };
  // What is known of one frame of the call stack.
  struct Activation {
    std::vector<FlowId> registers;
    FlowId function{};
    std::vector<Region> regions{};
    // The instruction that was shown last, which has been done once another is shown.
    const Word* pc = nullptr;
    std::vector<FlowId> operands{};
    std::uint32_t first_read = 0;
    std::optional<FlowId> returned{};  // By the call that it began.
  };

  void enter(const Frame& frame);
  void begin(Activation& own, const Frame& frame, const Word* pc);
  void complete(Activation& own, const Frame& frame, const Word* next);
  FlowId result_of_instruction(Activation& own, Value value);
  void open_condition(Activation& own, const Chunk& chunk);
  void open_loop(Activation& own, const Chunk& chunk);
  void close_regions(Activation& own, const Word* pc);

  FlowId add(Flow flow);
  FlowId part(FlowId whole, Projection projection, Value value = {});
  FlowId wrap(Flow::Kind kind, FlowId inner, FlowId cause);
  Flow& at(FlowId id) { return flows_[static_cast<std::size_t>(id)]; }

  Heap& heap_;
  CallStack& stack_;
  const Vector<Member>& reads_;
  std::uint64_t most_memory_;
  std::uint64_t steps_left_;
  std::vector<Flow> flows_;  // The first stands for nothing.
  std::vector<Activation> activations_;
  std::optional<FlowId> result_;
};

}  // namespace wcl::core
