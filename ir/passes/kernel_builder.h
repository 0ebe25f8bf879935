// Translates the blocks of a loop into a kernel, for the two passes that plan loops.
#pragma once

#include <boost/container/small_vector.hpp>
#include <optional>

#include "ir/builder.h"
#include "ir/plan.h"

namespace wcl::core::ir {

// The plan of a pipeline, and the values that its kernels take. Those are read from their registers as they
// are, so they count as no uses, and a `Once` inside the loop is unset until a round has reached it.
struct Plan {
  ScanPlan scan{};
  std::span<Operand> search_inputs{};
  std::span<Operand> batch_inputs{};  // Null stands for the loop's accumulator.
};

Plan& plan_of(Instruction& sink, Builder& builder);

// Once it meets what a kernel cannot do, it is stuck, and what it gives from then on means nothing.
class KernelBuilder {
 public:
  // How far the builder has come.
  struct Checkpoint {
    std::size_t steps = 0;
    std::size_t inputs = 0;
    SelectionId lanes{};
  };

  bool is_stuck() const { return is_stuck_; }
  Checkpoint checkpoint() const { return {steps_.size(), inputs_.size(), lanes_}; }
  // The kernel as it was at the checkpoint.
  Kernel finish(Checkpoint end, VectorId results, Builder& builder, std::span<Operand>& inputs) const;

  void bind(const Instruction& value, VectorId vector) { vectors_.emplace_back(&value, vector); }
  // Whether the kernel computes the value. Any other is the same for all items.
  bool computes(const Instruction* value) const { return find(value).has_value(); }
  // From here on, the input stands for the value.
  void substitute(const Instruction& value, Operand input) { substitutes_.emplace_back(&value, input); }
  Operand input_for(Operand value) const;

  // Each of these adds steps for the current lanes.
  void add(Instruction& instruction);
  VectorId vector_of(Operand value);
  VectorId evaluate(const Block& block);
  VectorId apply(Op op, std::uint32_t immediate, std::span<const VectorId> operands);
  // A step that waits for an input, and tests the vector against it.
  void add_gate(KernelOp kind, Operand input, VectorId vector = {});
  // These three narrow the current lanes.
  void keep_where(VectorId condition, bool wanted);
  void keep_where(const Block& condition, bool wanted);
  void keep_present(VectorId vector);

 private:
  std::optional<VectorId> find(const Instruction* value) const;
  std::uint16_t input_number(Operand value);
  std::uint8_t push(KernelOp kind, std::uint32_t immediate, std::span<const std::uint8_t> operands = {},
                    Op op = {});
  void keep_where(const Instruction& logic, bool wanted);
  SelectionId except(SelectionId all, SelectionId unwanted);
  VectorId merge(SelectionId first_lanes, VectorId first, SelectionId second_lanes, VectorId second);
  VectorId choose(std::span<const Block> blocks);
  VectorId or_else(const Instruction& instruction);
  VectorId operate(const Instruction& instruction);

  boost::container::small_vector<KernelStep, 16> steps_;
  boost::container::small_vector<Operand, 8> inputs_;
  boost::container::small_vector<std::pair<const Instruction*, VectorId>, 16> vectors_;
  boost::container::small_vector<std::pair<const Instruction*, Operand>, 2> substitutes_;
  SelectionId lanes_ = SelectionId::All;
  std::uint8_t last_vector_ = 0;
  std::uint8_t last_selection_ = 0;
  bool is_stuck_ = false;
};

}  // namespace wcl::core::ir
