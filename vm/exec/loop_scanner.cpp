#include "vm/exec/loop_scanner.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "vm/exec/speculation.h"

namespace wcl::core {
namespace {

using Form = LaneVector::Form;
using Sink = ScanPlan::Sink;

// Fewer items are not worth a batch.
constexpr std::uint32_t kLeastBatch = 20;
// The bytecode gets this many items to compute the inputs that a plan waits for.
constexpr std::uint8_t kMostWarmUps = 2;
// If the batches that a list keeps alive average more than this for an item, they hold too much garbage.
constexpr std::uint64_t kMostKeptBytes = 192;

Value operand_at(std::span<const Value> operands, ProbeOperand which) {
  return operands[static_cast<std::size_t>(which)];
}

bool is_known(Value input) { return input.tag() < Tag::Empty; }

}  // namespace

// What a loop keeps in its registers from one `Probe` to the next.
struct LoopScanner::Cursor {
  Value window;
  Value is_exhausted;
  KeyIndex* index;
  std::uint32_t version;     // Of the index.
  std::uint8_t steps_known;  // How many steps of the search `index` was chosen for.
  std::uint8_t warm_ups;
  std::uint8_t setbacks;  // Batches in a row that achieved little.
  bool avoids_batches;
  std::uint32_t sieved_first;  // `passed` has a bit for each item from here to `sieved_end`.
  std::uint32_t sieved_end;
  union {
    KeyIndex::Chains chains;
    std::array<std::uint64_t, kLanes / 64> passed;
  };
};

// One `Probe`.
struct LoopScanner::Loop {
  Cursor& cursor;
  Value& accumulator;
  const ScanPlan& plan;
  std::span<const Value> operands;
  Value source;
  std::uint32_t size;
  std::uint32_t position;
  const Value* dictionary = nullptr;  // The one that `codes_seen_` is for.

  std::span<const Value> search_inputs() const {
    return operands.subspan(static_cast<std::size_t>(ProbeOperand::FirstInput), plan.search.inputs);
  }
  std::span<const Value> batch_inputs() const { return operands.last(plan.batch.inputs); }
  // Leaves up to `count` items to the bytecode.
  bool hand_over(std::uint64_t count) {
    cursor.window =
        Window{position, static_cast<std::uint32_t>(std::min<std::uint64_t>(size, position + count))}
            .to_register();
    return position < size;
  }
  // The longer batches have been of no use, the more the bytecode does before the next is tried.
  bool fall_back(bool was_useful) {
    cursor.setbacks = was_useful ? 0 : static_cast<std::uint8_t>(std::min(cursor.setbacks + 1, 15));
    return hand_over(std::uint64_t{1} << cursor.setbacks * 2);
  }
};

bool LoopScanner::advance(Value* registers, Value& accumulator, std::span<const Value> operands) {
  static_assert(sizeof(Cursor) <= kCursorRegisters * sizeof(Value));
  Cursor& cursor = *reinterpret_cast<Cursor*>(registers);
  const Value source = operand_at(operands, ProbeOperand::Source);
  const ScanPlan& plan = *operand_at(operands, ProbeOperand::Plan).pointer<const ScanPlan>();
  Loop loop{cursor,
            accumulator,
            plan,
            operands,
            source,
            size_of_source(source),
            Window::in(cursor.window).position};
  assert(loop.position == Window::in(cursor.window).end && loop.position < loop.size);
  if (loop.position == 0) {
    cursor.is_exhausted = Value::boolean(false);
    cursor.index = nullptr;
    cursor.steps_known = cursor.warm_ups = cursor.setbacks = 0;
    cursor.sieved_first = cursor.sieved_end = 0;
    cursor.avoids_batches = plan.sink == Sink::None || speculation_.needs_flags();
    if (speculation_.is_watched()) return loop.hand_over(loop.size);
  }
  if (!plan.search.steps.empty() && search(loop)) return true;
  if (cursor.avoids_batches || loop.size - loop.position < kLeastBatch) return loop.hand_over(loop.size);
  if (cursor.warm_ups < kMostWarmUps && !std::ranges::all_of(loop.batch_inputs(), &Value::is_ready)) {
    ++cursor.warm_ups;
    return loop.hand_over(1);
  }
  return plan.sink == Sink::Sieve ? sieve(loop) : run_batches(loop);
}

bool LoopScanner::is_indexed(const Value* registers) {
  return reinterpret_cast<const Cursor*>(registers)->index != nullptr;
}

bool LoopScanner::search(Loop& loop) {
  Cursor& cursor = loop.cursor;
  const std::span<const KernelStep> all = loop.plan.search.steps;
  const std::span<const Value> inputs = loop.search_inputs();
  std::size_t known = cursor.steps_known;
  while (known < all.size() && (all[known].kind < KernelOp::Gate || is_known(inputs[all[known].immediate])))
    ++known;
  const std::span<const KernelStep> steps = all.first(known);
  if (known < all.size() && cursor.warm_ups < kMostWarmUps && !cursor.index &&
      std::ranges::find(steps, KernelOp::Key, &KernelStep::kind) == steps.end()) {
    ++cursor.warm_ups;
    return loop.hand_over(1);
  }
  if (known != cursor.steps_known || (cursor.index && cursor.version != cursor.index->version()))
    choose_index(loop, steps);
  return cursor.index && follow_index(loop);
}

// The index for these steps and `parameters_`, brought up to date. Null while scanning is cheaper.
KeyIndex* LoopScanner::index_for(const Loop& loop, std::span<const KernelStep> steps) {
  if (const Indexes::Attachment* leads = scratch_.indexes().leads_attachment_of(loop.source)) {
    KeyIndex* index = static_cast<const KeyIndexes*>(leads)->find(steps, parameters_);
    if (index && index->is_complete_for(loop.size)) return index;
  }
  std::unique_ptr<Indexes::Attachment>& attached = scratch_.indexes().attachment_of(loop.source);
  if (!attached) attached = std::make_unique<KeyIndexes>();
  KeyIndex* index = static_cast<KeyIndexes&>(*attached).find(steps, parameters_, loop.size, heap_.budget());
  if (index && !index->is_complete_for(loop.size))
    index->update(loop.source, loop.search_inputs(), batch_, scratch_);
  return index;
}

void LoopScanner::choose_index(Loop& loop, std::span<const KernelStep> steps) {
  Cursor& cursor = loop.cursor;
  cursor.steps_known = static_cast<std::uint8_t>(steps.size());
  cursor.index = nullptr;
  cursor.sieved_end = 0;
  const std::span<const Value> inputs = loop.search_inputs();
  parameters_.clear();
  for (const KernelStep& step : steps) {
    if (step.kind != KernelOp::Input) continue;
    const Value input = inputs[step.immediate];
    // An unset input only makes lanes unsure, and a shape lasts as long as the program.
    const Value stand_in = input.is(Tag::Internal) ? Value::symbol(input.pointer<Name>())
                           : input.is_ready()      ? input
                                                   : Value::symbol(nullptr);
    if (!speculation_.append_identity(stand_in, parameters_)) return;
  }
  KeyIndex* index = index_for(loop, steps);
  if (!index || !index->open(inputs, heap_, cursor.chains)) return;
  cursor.index = index;
  cursor.version = index->version();
  cursor.sieved_first = std::min(index->size(), loop.size);
}

// While there is an index, `sieved_first` is the first item that its chains know nothing of.
bool LoopScanner::follow_index(Loop& loop) {
  Cursor& cursor = loop.cursor;
  const bool has_all_keys = cursor.steps_known == loop.plan.search.steps.size();
  if (has_all_keys && cursor.index->is_nearly_done(cursor.chains)) cursor.avoids_batches = true;
  if (has_all_keys && !cursor.avoids_batches && loop.plan.sink != Sink::Sieve) batch_candidates(loop);
  std::uint32_t candidate = 0;
  do candidate = cursor.index->pop(cursor.chains);
  while (candidate < loop.position);
  loop.position = std::max(loop.position, std::min(candidate, cursor.sieved_first));
  cursor.is_exhausted =
      Value::boolean(cursor.sieved_first == loop.size && cursor.index->is_done(cursor.chains));
  if (candidate < cursor.sieved_first) return loop.hand_over(1);
  cursor.avoids_batches = true;
  return loop.hand_over(loop.size);
}

// Stops at the first batch that is short or unsure, and leaves the rest to the bytecode.
void LoopScanner::batch_candidates(Loop& loop) {
  Cursor& cursor = loop.cursor;
  std::array<std::uint32_t, kLanes> rows;
  for (bool is_started = false; !cursor.avoids_batches; is_started = true) {
    KeyIndex::Chains chains = cursor.chains;
    std::uint32_t count = 0;
    while (count < kLanes && (rows[count] = cursor.index->pop(chains)) < cursor.sieved_first)
      count += rows[count] < loop.position ? 0 : 1;
    cursor.avoids_batches = count < kLeastBatch;
    if (cursor.avoids_batches) return;
    if (!is_started) batch_.start(loop.plan.batch.steps, loop.batch_inputs(), Batch::Mode::StopThere, count);
    LaneVector items{Form::Rows, rows.data(), loop.source};
    if (!loop.source.is(Tag::Table)) {
      Value* const values = batch_.item_room().values.data();
      for (std::uint32_t i = 0; i < count; ++i) values[i] = loop.source.items()[rows[i]];
      items = {Form::Values, values};
    }
    const std::uint32_t done = run_and_sink(loop, items, count);
    if (done != 0) loop.position = rows[done - 1] + 1;
    if (done == count) cursor.chains = chains;
    cursor.avoids_batches |= done < kLanes;
  }
}

LaneVector LoopScanner::items_at(const Loop& loop, std::uint32_t first, std::uint32_t count) {
  if (!loop.source.is(Tag::Int)) return items_from(loop.source, first);
  const std::uint64_t step = operand_at(loop.operands, ProbeOperand::Step).bits();
  const std::uint64_t start = operand_at(loop.operands, ProbeOperand::Start).bits() + first * step;
  auto* const numbers = batch_.item_room().as<std::uint64_t>();
  for (std::uint32_t i = 0; i < count; ++i) numbers[i] = start + i * step;
  return {Form::Ints, numbers};
}

bool LoopScanner::run_batches(Loop& loop) {
  const std::uint32_t first = loop.position;
  const std::uint64_t used = heap_.budget().used();
  batch_.start(loop.plan.batch.steps, loop.batch_inputs(), Batch::Mode::StopThere, loop.size - first);
  while (loop.position < loop.size) {
    const std::uint32_t count = batch_size_at(loop.position, loop.size);
    const std::uint32_t done = run_and_sink(loop, items_at(loop, loop.position, count), count);
    loop.position += done;
    loop.cursor.avoids_batches |=
        heap_.budget().used() > used + (loop.position - first + 20 * kLanes) * kMostKeptBytes;
    if (done < count || loop.cursor.avoids_batches)
      return loop.fall_back(loop.position - first >= kLanes / 4);
  }
  return false;
}

bool LoopScanner::sieve(Loop& loop) {
  Cursor& cursor = loop.cursor;
  // A quantifier is often decided by its first items.
  if (loop.position == 0) return loop.hand_over(kLeastBatch / 2);
  for (const std::uint32_t first = loop.position; loop.position < loop.size;) {
    for (; loop.position < cursor.sieved_end; ++loop.position) {
      const std::uint32_t bit = loop.position - cursor.sieved_first;
      const std::uint64_t rest = cursor.passed[bit / 64] >> bit % 64;
      if (rest % 2 != 0) return loop.hand_over(static_cast<std::uint64_t>(std::countr_one(rest)));
      if (rest == 0) loop.position = std::min(cursor.sieved_end - 1, loop.position + 63 - bit % 64);
    }
    if (loop.position == loop.size) break;
    if (loop.position < first + kLanes)
      batch_.start(loop.plan.batch.steps, loop.batch_inputs(), Batch::Mode::GoOn, kLanes);
    const std::uint32_t count = batch_size_at(loop.position, loop.size);
    const Scratch::Mark mark = scratch_.mark();
    batch_.run(items_at(loop, loop.position, count), count);
    scratch_.release(mark);
    const LaneSet survivors = batch_.selection(loop.plan.batch.survivors);
    cursor.avoids_batches = batch_.is_too_large();
    cursor.passed = {};
    const auto pass = [&](Lane lane) { cursor.passed[lane / 64] |= std::uint64_t{1} << lane % 64; };
    std::ranges::for_each(survivors, pass);
    for (auto lane = static_cast<Lane>(batch_.first_unsure()); lane < count; ++lane) {
      if (batch_.is_unsure(lane)) pass(lane);
    }
    std::uint32_t passed = 0;
    for (const std::uint64_t word : cursor.passed) passed += static_cast<std::uint32_t>(std::popcount(word));
    if (passed > count / 2) {
      cursor.setbacks = std::max<std::uint8_t>(cursor.setbacks, 4);
      return loop.fall_back(false);
    }
    cursor.setbacks = 0;
    cursor.sieved_first = loop.position;
    cursor.sieved_end = loop.position + count;
  }
  return false;
}

std::uint32_t LoopScanner::run_and_sink(Loop& loop, const LaneVector& items, std::uint32_t count) {
  const Scratch::Mark mark = scratch_.mark();
  batch_.run(items, count);
  loop.cursor.avoids_batches |= batch_.is_too_large();
  const LaneSet lanes = batch_.selection(loop.plan.batch.survivors);
  const LaneVector& results = batch_.vector(loop.plan.batch.results);
  const bool collects = loop.plan.sink == Sink::Collect || loop.plan.sink == Sink::Thin;
  const bool needs_batch =
      collects && loop.plan.batch.results != VectorId::Items && results.form == Form::Values &&
      !std::ranges::all_of(lanes, [&](Lane lane) { return results.array<Value>()[lane].is_scalar(); });
  if (!needs_batch) scratch_.release(mark);
  if (lanes.empty()) return batch_.first_unsure();
  if (loop.plan.sink == Sink::Count)
    loop.accumulator = Value::integer(loop.accumulator.as_int() + std::ssize(lanes));
  if (collects)
    collect(loop.accumulator, results,
            loop.plan.sink == Sink::Thin ? first_of_each_code(loop, results, lanes) : lanes);
  return loop.plan.sink != Sink::Total || add_up(loop.accumulator, results, lanes) ? batch_.first_unsure()
                                                                                   : 0;
}

// Leaves out the lanes whose entry of a dictionary an earlier lane of this `Probe` has had.
LaneSet LoopScanner::first_of_each_code(Loop& loop, const LaneVector& items, LaneSet lanes) {
  if (items.form != Form::Coded || items.dictionary.size() > loop.size - loop.position) return lanes;
  if (std::exchange(loop.dictionary, items.dictionary.data()) != items.dictionary.data())
    codes_seen_.assign(items.dictionary.size(), 0);
  Lane* const first = batch_.spare_room().as<Lane>();
  Lane* out = first;
  for (const Lane lane : lanes) {
    if (std::exchange(codes_seen_[items.array<std::uint32_t>()[lane]], 1) == 0) *out++ = lane;
  }
  return {first, out};
}

// In order, as the bytecode would. False, with the total unchanged, if that would fail.
bool LoopScanner::add_up(Value& total, const LaneVector& numbers, LaneSet lanes) {
  if (const auto ints = total.is(Tag::Int) ? numbers.ints(lanes, batch_.spare_room()) : std::nullopt) {
    std::int64_t sum = total.as_int();
    for (const Lane lane : lanes) {
      if (__builtin_add_overflow(sum, (*ints)[lane], &sum)) return false;
    }
    total = Value::integer(sum);
    return true;
  }
  // The bytecode adds up the ints before the first float.
  if (total.is(Tag::Int) && !numbers[lanes[0]].is(Tag::Float)) return false;
  double sum = total.as_number();
  for (const Lane lane : lanes) {
    const Value number = numbers[lane];
    if (!number.is_number()) return false;
    sum += number.as_number();
  }
  if (std::isfinite(sum)) total = Value::floating(sum);
  return std::isfinite(sum);
}

void LoopScanner::collect(Value& list, const LaneVector& items, LaneSet lanes) {
  Contents contents;
  contents.add_elements_of(list);
  const std::size_t size = list.size() + lanes.size();
  Value* const elements = extend_private_list(heap_, list, lanes.size());
  Value* out = elements + list.size();
  if (items.form == Form::Ints) {
    for (const Lane lane : lanes) *out++ = Value::integer(items.array<std::int64_t>()[lane]);
  } else {
    for (const Lane lane : lanes) contents.add(*out++ = items[lane]);
  }
  list = contents.wrap(Tag::List, elements, size).with(Value::kGrowable);
}

}  // namespace wcl::core
