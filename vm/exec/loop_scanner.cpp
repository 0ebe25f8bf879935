#include "vm/exec/loop_scanner.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "runtime/value/services.h"
#include "vm/exec/chain_union.h"
#include "vm/exec/shared_batches.h"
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

// The steps of a search up to the first that waits for its input. The first `known` do not.
std::span<const KernelStep> known_steps(const Kernel& search, std::span<const Value> inputs,
                                        std::size_t known = 0) {
  const std::span<const KernelStep> all = search.steps;
  while (known < all.size() && (all[known].kind < KernelOp::Gate || is_known(inputs[all[known].immediate])))
    ++known;
  return all.first(known);
}

bool lacks_keys(const Kernel& search, std::span<const KernelStep> known) {
  return known.size() < search.steps.size() && std::ranges::none_of(known, is_key, &KernelStep::kind);
}

std::uint32_t pop(KeyIndex& index, KeyIndex::Chains& chains) { return index.pop(chains); }
std::uint32_t pop(KeyIndex& /*first*/, ChainUnion& chains) { return chains.pop(); }
bool is_done(const KeyIndex& index, const KeyIndex::Chains& chains) { return index.is_done(chains); }
bool is_done(const KeyIndex& /*first*/, const ChainUnion& chains) { return chains.is_done(); }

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
  std::uint16_t alternative_steps_known;  // Like `steps_known`, for all alternatives together.
  bool follows_alternatives;              // `index` is then the first of theirs.
  union {
    ChainUnion alternatives;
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
  bool may_share = false;             // The last batch could have run on another thread.

  std::span<const Value> search_inputs() const {
    return operands.subspan(static_cast<std::size_t>(ProbeOperand::FirstInput), plan.search.inputs);
  }
  std::span<const Value> alternative_inputs(std::size_t way) const {
    std::size_t first = static_cast<std::size_t>(ProbeOperand::FirstInput) + plan.search.inputs;
    for (const Kernel& earlier : plan.alternatives.first(way)) first += earlier.inputs;
    return operands.subspan(first, plan.alternatives[way].inputs);
  }
  std::span<const KernelStep> known_alternative(std::size_t way) const {
    return known_steps(plan.alternatives[way], alternative_inputs(way));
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
    cursor.alternative_steps_known = 0;
    cursor.follows_alternatives = false;
    cursor.avoids_batches = plan.sink == Sink::None || speculation_.needs_flags();
    if (speculation_.is_watched()) return loop.hand_over(loop.size);
  }
  if (!plan.alternatives.empty() && search_alternatives(loop)) return true;
  if (!plan.search.steps.empty() && !cursor.follows_alternatives && search(loop)) return true;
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
  const Kernel& kernel = loop.plan.search;
  const std::span<const KernelStep> steps = known_steps(kernel, loop.search_inputs(), cursor.steps_known);
  if (cursor.warm_ups < kMostWarmUps && !cursor.index && lacks_keys(kernel, steps)) {
    ++cursor.warm_ups;
    return loop.hand_over(1);
  }
  if (steps.size() != cursor.steps_known || (cursor.index && cursor.version != cursor.index->version()))
    choose_index(loop, steps);
  if (!cursor.index) return false;
  const bool has_all_keys = steps.size() == kernel.steps.size();
  if (has_all_keys && cursor.index->is_nearly_done(cursor.chains)) cursor.avoids_batches = true;
  return follow_index(loop, cursor.chains, has_all_keys);
}

bool LoopScanner::search_alternatives(Loop& loop) {
  Cursor& cursor = loop.cursor;
  if (cursor.index && !cursor.follows_alternatives) return false;
  std::size_t known = 0;
  bool has_all_keys = true;
  for (std::size_t way = 0; way < loop.plan.alternatives.size(); ++way) {
    const std::span<const KernelStep> steps = loop.known_alternative(way);
    if (lacks_keys(loop.plan.alternatives[way], steps)) {
      assert(!cursor.follows_alternatives);
      if (cursor.warm_ups == kMostWarmUps) return false;
      ++cursor.warm_ups;
      return loop.hand_over(1);
    }
    known += steps.size();
    has_all_keys &= steps.size() == loop.plan.alternatives[way].steps.size();
  }
  if (std::exchange(cursor.alternative_steps_known, static_cast<std::uint16_t>(known)) != known ||
      (cursor.index && cursor.version != cursor.alternatives.version()))
    choose_indexes(loop);
  return cursor.index && follow_index(loop, cursor.alternatives, has_all_keys);
}

// The index for these steps and inputs, brought up to date. Null while scanning is cheaper.
KeyIndex* LoopScanner::index_for(const Loop& loop, std::span<const KernelStep> steps,
                                 std::span<const Value> inputs) {
  parameters_.clear();
  for (const KernelStep& step : steps) {
    if (step.kind != KernelOp::Input) continue;
    const Value input = inputs[step.immediate];
    // An unset input only makes lanes unsure, and a shape lasts as long as the program.
    const Value stand_in = input.is(Tag::Internal) ? Value::symbol(input.pointer<Name>())
                           : input.is_ready()      ? input
                                                   : Value::symbol(nullptr);
    if (!speculation_.append_identity(stand_in, parameters_)) return nullptr;
  }
  if (const Indexes::Attachment* leads = scratch_.indexes().leads_attachment_of(loop.source)) {
    KeyIndex* index = static_cast<const KeyIndexes*>(leads)->find(steps, parameters_);
    if (index && index->is_complete_for(loop.size)) return index;
  }
  std::unique_ptr<Indexes::Attachment>& attached = scratch_.indexes().attachment_of(loop.source);
  if (!attached) attached = std::make_unique<KeyIndexes>();
  KeyIndex* index = static_cast<KeyIndexes&>(*attached).find(steps, parameters_, loop.size, heap_.budget());
  if (index && !index->is_complete_for(loop.size)) index->update(loop.source, inputs, batch_, scratch_);
  return index;
}

void LoopScanner::choose_index(Loop& loop, std::span<const KernelStep> steps) {
  Cursor& cursor = loop.cursor;
  cursor.steps_known = static_cast<std::uint8_t>(steps.size());
  cursor.index = nullptr;
  cursor.sieved_end = 0;
  const std::span<const Value> inputs = loop.search_inputs();
  KeyIndex* index = index_for(loop, steps, inputs);
  if (!index || !index->open(inputs, heap_, cursor.chains)) return;
  cursor.index = index;
  cursor.version = index->version();
  cursor.sieved_first = std::min(index->size(), loop.size);
}

void LoopScanner::choose_indexes(Loop& loop) {
  Cursor& cursor = loop.cursor;
  cursor.index = nullptr;
  cursor.follows_alternatives = false;
  cursor.sieved_end = 0;
  // Two ways may share an index, so none is opened before all are up to date.
  std::array<KeyIndex*, ScanPlan::kMostAlternatives> indexes{};
  const std::size_t ways = loop.plan.alternatives.size();
  for (std::size_t way = 0; way < ways; ++way)
    indexes[way] = index_for(loop, loop.known_alternative(way), loop.alternative_inputs(way));
  cursor.alternatives.clear();
  std::uint32_t indexed = loop.size;
  for (std::size_t way = 0; way < ways; ++way) {
    if (!indexes[way] || !cursor.alternatives.add(*indexes[way], loop.known_alternative(way),
                                                  loop.alternative_inputs(way), heap_))
      return;
    indexed = std::min(indexed, indexes[way]->size());
  }
  cursor.index = indexes[0];
  cursor.follows_alternatives = true;
  cursor.version = cursor.alternatives.version();
  cursor.sieved_first = indexed;
}

// While there is an index, `sieved_first` is the first item that its chains know nothing of.
template <typename Chains>
bool LoopScanner::follow_index(Loop& loop, Chains& chains, bool may_batch) {
  Cursor& cursor = loop.cursor;
  if (may_batch && !cursor.avoids_batches && loop.plan.sink != Sink::Sieve) batch_candidates(loop, chains);
  std::uint32_t candidate = 0;
  do candidate = pop(*cursor.index, chains);
  while (candidate < loop.position);
  loop.position = std::max(loop.position, std::min(candidate, cursor.sieved_first));
  cursor.is_exhausted = Value::boolean(cursor.sieved_first == loop.size && is_done(*cursor.index, chains));
  if (candidate < cursor.sieved_first) return loop.hand_over(1);
  cursor.avoids_batches = true;
  return loop.hand_over(loop.size);
}

// Stops at the first batch that is short or unsure, and leaves the rest to the bytecode.
template <typename Chains>
void LoopScanner::batch_candidates(Loop& loop, Chains& chains) {
  Cursor& cursor = loop.cursor;
  std::array<std::uint32_t, kLanes> rows;
  for (bool is_started = false; !cursor.avoids_batches; is_started = true) {
    Chains ahead = chains;
    std::uint32_t count = 0;
    while (count < kLanes && (rows[count] = pop(*cursor.index, ahead)) < cursor.sieved_first)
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
    if (done == count) chains = ahead;
    cursor.avoids_batches |= done < kLanes;
  }
}

LaneVector LoopScanner::items_at(const Loop& loop, std::uint32_t first, std::uint32_t count, LaneRoom& room) {
  if (!loop.source.is(Tag::Int)) return items_from(loop.source, first);
  const std::uint64_t step = operand_at(loop.operands, ProbeOperand::Step).bits();
  const std::uint64_t start = operand_at(loop.operands, ProbeOperand::Start).bits() + first * step;
  auto* const numbers = room.as<std::uint64_t>();
  for (std::uint32_t i = 0; i < count; ++i) numbers[i] = start + i * step;
  return {Form::Ints, numbers};
}

bool LoopScanner::run_batches(Loop& loop) {
  const std::uint32_t first = loop.position;
  const std::uint64_t used = heap_.budget().used();
  batch_.start(loop.plan.batch.steps, loop.batch_inputs(), Batch::Mode::StopThere, loop.size - first);
  while (loop.position < loop.size) {
    make_room(loop);
    const std::uint32_t count = batch_size_at(loop.position, loop.size);
    const std::uint32_t done =
        run_and_sink(loop, items_at(loop, loop.position, count, batch_.item_room()), count);
    loop.position += done;
    loop.cursor.avoids_batches |=
        heap_.budget().used() > used + (loop.position - first + 20 * kLanes) * kMostKeptBytes;
    if (done < count || loop.cursor.avoids_batches)
      return loop.fall_back(loop.position - first >= kLanes / 4);
    // Threads get one try, since all that they have done past an unsure item is wasted.
    if (loop.position == kLanes && loop.may_share) share_batches(loop);
  }
  return false;
}

void LoopScanner::share_batches(Loop& loop) {
  const unsigned threads = threads_for(loop.plan.batch, loop.size - loop.position, services_.jobs());
  if (threads < 2 || loop.plan.sink == Sink::Thin) return;
  const SharedBatches batches{loop.plan.batch,
                              loop.batch_inputs(),
                              [&](std::uint32_t first, std::uint32_t count, LaneRoom& room) {
                                return items_at(loop, first, count, room);
                              },
                              loop.source,
                              loop.position,
                              loop.size,
                              loop.plan.sink != Sink::Count};
  run_on_threads(batches, threads, heap_.budget(),
                 [&](std::uint32_t size, const LaneVector& results, LaneSet lanes) {
                   heap_.tick(size);
                   make_room(loop);
                   if (!sink(loop, results, lanes)) return false;
                   loop.position += size;
                   return true;
                 });
}

// A list that doubles leaves as much garbage as it holds. So a long one is moved to the room that it will
// need if items go on passing as they have, in steps of at most eight times its size.
void LoopScanner::make_room(Loop& loop) {
  Value& list = loop.accumulator;
  if (loop.plan.sink != Sink::Collect || list.size() < 4 * kLanes) return;
  const std::uint64_t size = list.size();
  const std::uint64_t most = size + loop.size - loop.position;
  if (list.pointer<Capacity>()[-1].room >= std::min(most, size + kLanes)) return;
  std::uint64_t room = size * loop.size / loop.position * 17 / 16 + kLanes;
  while (room > 8 * size) room /= 8;
  room = std::min(std::max(room, 2 * size), most);
  const Budget& budget = heap_.budget();
  if (budget.used() + 4 * bytes_of<Value>(room) > budget.limits().max_memory) return;
  auto* const moved = allocate_growable<Value>(heap_, list.size(), static_cast<std::size_t>(room));
  std::ranges::copy(list.items(), moved);
  list = Value(Tag::List, moved, list.size(), list.depth(), list.flags());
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
    batch_.run(items_at(loop, loop.position, count, batch_.item_room()), count);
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
  loop.may_share = !batch_.needs_worker() && (!needs_batch || heap_.top() == mark.top);
  if (!needs_batch) scratch_.release(mark);
  return sink(loop, results, lanes) ? batch_.first_unsure() : 0;
}

bool LoopScanner::sink(Loop& loop, const LaneVector& results, LaneSet lanes) {
  if (lanes.empty()) return true;
  switch (loop.plan.sink) {
    case Sink::Total: return add_up(loop.accumulator, results, lanes);
    case Sink::Count: loop.accumulator = Value::integer(loop.accumulator.as_int() + std::ssize(lanes)); break;
    case Sink::Thin: collect(loop.accumulator, results, first_of_each_code(loop, results, lanes)); break;
    default: collect(loop.accumulator, results, lanes);
  }
  return true;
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
    const std::int64_t* const ints = items.array<std::int64_t>();
    for (const Lane lane : lanes) *out++ = Value::integer(ints[lane]);
  } else if (items.form == Form::Rows && !lanes.empty()) {
    const LaneVector rows = items;
    const Sequence table(rows.constant);
    for (const Lane lane : lanes) *out++ = table[rows.row_at(lane)];
    contents.add(out[-1]);
  } else {
    for (const Lane lane : lanes) contents.add(*out++ = items[lane]);
  }
  list = contents.wrap(Tag::List, elements, size).with(Value::kGrowable);
}

}  // namespace wcl::core
