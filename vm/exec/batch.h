// Runs a kernel on a batch of items. It only speculates, as ir/plan.h describes: a lane that fails, or needs
// a slot that has no value yet, becomes unsure, and nothing is reported.
#pragma once

#include <bitset>
#include <memory>
#include <vector>

#include "ir/plan.h"
#include "stdlib/builtin.h"
#include "vm/exec/lanes.h"

namespace wcl::core {

class Speculation;

// What the steps for an index tell of.
class KeyObserver {
 public:
  // Neither is told of unsure lanes.
  virtual void see_key(Lanes<std::int64_t> hashes, LaneSet lanes) = 0;
  virtual void see_guard(std::size_t step, const LaneVector& values, LaneSet lanes) = 0;

 protected:
  ~KeyObserver() = default;
};

class Batch {
 public:
  // What happens after a lane has become unsure.
  enum class Mode : std::uint8_t { StopThere, GoOn };

  // Without a `speculation`, a lane is unsure wherever it `needs_worker`, and the batch may run on any
  // thread.
  Batch(Context& context, Speculation* speculation);
  ~Batch();

  // Starts on a kernel, for about `expected` items. The inputs and the items' dictionaries must stay alive,
  // and no bytecode may run, until its last batch is done.
  void start(std::span<const KernelStep> steps, std::span<const Value> inputs, Mode mode,
             std::uint32_t expected, KeyObserver* observer = nullptr);
  // Room for the items, if they must be converted.
  LaneRoom& item_room() { return room_of(0); }
  void run(const LaneVector& items, std::uint32_t count);

  // These are about the last batch. With `Mode::StopThere` a selection ends before the first unsure lane.
  std::uint32_t first_unsure() const { return first_unsure_; }  // The batch's size if there is none.
  bool is_unsure(Lane lane) const { return unsure_[lane]; }
  LaneSet selection(SelectionId id) const;
  const LaneVector& vector(VectorId id) const { return vectors_[static_cast<std::size_t>(id)]; }
  // Whether it was given up for the memory that it took. The bytecode frees garbage item by item.
  bool is_too_large() const { return is_too_large_; }
  // Whether it has met a block, or given a builtin something long, of which the worker may have an index.
  bool needs_worker() const { return needs_worker_; }
  LaneRoom& spare_room();

 private:
  struct Storage;
  // The results of a step for the entries of a dictionary. Those that were not needed yet are unset.
  struct DictionaryResults {
    const Value* dictionary = nullptr;
    Vector<Value> results;
    std::array<Value, KernelStep::kMostOperands> constants{};  // The other operands.
    std::size_t ready = 0;                                     // How many of the results are.
    bool is_useless = false;
  };

  LaneRoom& room_of(std::size_t vector);
  Lane* lanes_of(std::size_t selection);
  void give_up(Lane lane);
  const LaneVector& operand(const KernelStep& step, std::size_t number) const {
    return vectors_[step.operands[number]];
  }

  void run_step(const KernelStep& step, LaneSet lanes);
  LaneSet select(const KernelStep& step, LaneSet lanes);
  LaneVector merge(const KernelStep& step);
  void observe(const KernelStep& step, LaneSet lanes);
  LaneVector apply(const KernelStep& step, LaneSet lanes);
  std::optional<LaneVector> read_members(const KernelStep& step, LaneSet lanes);
  std::optional<LaneVector> compare_bools(const KernelStep& step, LaneSet lanes);
  std::optional<LaneVector> compare_texts(const KernelStep& step, LaneSet lanes);
  std::size_t only_coded_operand(const KernelStep& step) const;
  // `operation` takes the operands of one lane, and gives `kUnset` if it is unsure.
  template <typename Operation>
  LaneVector each_lane(const KernelStep& step, LaneSet lanes, Operation operation);
  template <typename Operation>
  std::optional<LaneVector> each_code(const KernelStep& step, LaneSet lanes, Operation operation);
  Value apply_to_one(const KernelStep& step, std::span<const Value> operands);

  Context& context_;
  Speculation* speculation_;
  std::unique_ptr<Storage> storage_;  // Null until the first kernel starts.
  std::vector<LaneVector> vectors_;
  std::vector<LaneSet> selections_;
  std::vector<DictionaryResults> by_code_;  // For each step.

  std::span<const KernelStep> steps_;
  std::span<const Value> inputs_;
  Mode mode_ = Mode::StopThere;
  std::uint32_t expected_ = 0;
  KeyObserver* observer_ = nullptr;

  std::bitset<kLanes> unsure_;
  std::uint32_t first_unsure_ = 0;
  std::uint32_t count_ = 0;
  std::size_t current_step_ = 0;
  const char* start_ = nullptr;  // The top of the heap when the batch began.
  std::uint64_t most_memory_ = 0;
  bool is_too_large_ = false;
  bool needs_worker_ = false;
};

}  // namespace wcl::core
