#include "vm/exec/batch.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "runtime/text/short_text.h"
#include "runtime/value/operators.h"
#include "vm/exec/inline_cache.h"
#include "vm/exec/lane_arithmetic.h"
#include "vm/exec/speculation.h"
#include "vm/store/prefetch.h"
#include "vm/store/step.h"

namespace wcl::core {
namespace {

using Form = LaneVector::Form;

// What one batch may allocate.
constexpr std::uint64_t kMostBytes = 8 << 20;

// The rows of one table that a list holds, as such.
std::optional<LaneVector> as_rows(const LaneVector& vector, LaneSet lanes, LaneRoom& room) {
  if (vector.form == Form::Rows) return vector;
  const Value first = vector[lanes[0]];
  if (vector.form != Form::Values || !first.is(Tag::Row)) return std::nullopt;
  for (const Lane lane : lanes) {
    const Value row = vector.array<Value>()[lane];
    if (!row.is(Tag::Row) || row.bits() != first.bits()) return std::nullopt;
    room.as<std::uint32_t>()[lane] = row.size();
  }
  return LaneVector{Form::Rows, room.as<std::uint32_t>(),
                    Value(Tag::Table, &first.as_table(), 0, first.depth() + 1, first.flags())};
}

// Writes the lanes for which `keeps` holds to `out`. They are marked first, since a store whose place depends
// on each test would hold up the loads of the next.
template <typename Keeps>
LaneSet keep_lanes(LaneSet lanes, Lane* const first, Keeps keeps) {
  Lane* out = first;
  for (std::size_t at = 0; at < lanes.size(); at += 64) {
    const LaneSet some = lanes.subspan(at, std::min<std::size_t>(64, lanes.size() - at));
    std::uint64_t marks = 0;
    for (std::size_t i = some.size(); i-- > 0;) marks = marks * 2 + (keeps(some[i]) ? 1 : 0);
    for (; marks != 0; marks &= marks - 1) *out++ = some[static_cast<std::size_t>(std::countr_zero(marks))];
  }
  return {first, out};
}

}  // namespace

struct Batch::Storage {
  std::array<LaneRoom, 2> spare;
  std::vector<std::unique_ptr<LaneRoom>> rooms{Kernel::kMostSteps + 1};
  std::vector<std::unique_ptr<std::array<Lane, kLanes>>> lanes{Kernel::kMostSteps + 1};
};

Batch::Batch(Context& context, Speculation* speculation) : context_(context), speculation_(speculation) {}
Batch::~Batch() = default;

LaneRoom& Batch::spare_room() { return storage_->spare[0]; }

LaneRoom& Batch::room_of(std::size_t vector) {
  std::unique_ptr<LaneRoom>& room = storage_->rooms[vector];
  if (!room) room = std::make_unique<LaneRoom>();
  return *room;
}

Lane* Batch::lanes_of(std::size_t selection) {
  auto& lanes = storage_->lanes[selection];
  if (!lanes) lanes = std::make_unique_for_overwrite<std::array<Lane, kLanes>>();
  return lanes->data();
}

void Batch::start(std::span<const KernelStep> steps, std::span<const Value> inputs, Mode mode,
                  std::uint32_t expected, KeyObserver* observer) {
  if (!storage_) {
    storage_ = std::make_unique_for_overwrite<Storage>();
    std::iota(lanes_of(0), lanes_of(0) + kLanes, Lane{0});
    vectors_.resize(Kernel::kMostSteps + 1);
    selections_.resize(Kernel::kMostSteps + 1);
  }
  steps_ = steps;
  inputs_ = inputs;
  mode_ = mode;
  expected_ = expected;
  observer_ = observer;
  while (by_code_.size() < steps.size())
    by_code_.push_back({nullptr, Vector<Value>(&context_.heap.budget())});
  for (DictionaryResults& known : std::span(by_code_).first(steps.size())) {
    known.dictionary = nullptr;
    known.is_useless = false;
  }
}

void Batch::give_up(Lane lane) {
  unsure_[lane] = true;
  first_unsure_ = std::min<std::uint32_t>(first_unsure_, lane);
}

LaneSet Batch::selection(SelectionId id) const {
  const LaneSet lanes = selections_[static_cast<std::size_t>(id)];
  if (mode_ == Mode::GoOn || first_unsure_ == count_) return lanes;
  return {lanes.begin(), std::ranges::lower_bound(lanes, first_unsure_)};
}

void Batch::run(const LaneVector& items, std::uint32_t count) {
  assert(count > 0 && count <= kLanes);
  Heap& heap = context_.heap;
  heap.tick(count);
  vectors_[0] = items;
  selections_[0] = {lanes_of(0), count};
  unsure_.reset();
  first_unsure_ = count_ = count;
  most_memory_ = heap.budget().used() + kMostBytes;
  is_too_large_ = needs_worker_ = false;
  start_ = heap.top();
  std::optional<CallStack::Speculating> speculating;
  if (speculation_) speculating.emplace(speculation_->stack());
  for (current_step_ = 0; current_step_ < steps_.size(); ++current_step_)
    run_step(steps_[current_step_], selection(steps_[current_step_].lanes));
}

void Batch::run_step(const KernelStep& step, LaneSet lanes) {
  LaneVector& result = vectors_[step.result];
  switch (step.kind) {
    case KernelOp::Input:
      result = {.constant = inputs_[step.immediate]};
      for (const Lane lane : result.constant.is_ready() ? LaneSet() : lanes) give_up(lane);
      return;
    case KernelOp::Apply: result = lanes.empty() ? LaneVector() : apply(step, lanes); return;
    case KernelOp::Truth: {
      bool* const out = room_of(step.result).as<bool>();
      std::fill_n(out, count_, false);
      for (const Lane lane : selection(SelectionId{step.operands[0]})) out[lane] = true;
      result = {Form::Bools, out};
      return;
    }
    case KernelOp::Merge: result = merge(step); return;
    case KernelOp::Where:
    case KernelOp::Present:
    case KernelOp::Except: selections_[step.result] = select(step, lanes); return;
    case KernelOp::Short:
      for (const Lane lane : lanes) {
        if (is_long(operand(step, 0)[lane])) give_up(lane);
      }
      return;
    case KernelOp::Gate: return;
    case KernelOp::Key:
    case KernelOp::Among:
    case KernelOp::Guard: return observe(step, lanes);
  }
}

LaneSet Batch::select(const KernelStep& step, LaneSet lanes) {
  Lane* const out = lanes_of(step.result);
  if (step.kind == KernelOp::Except) {
    std::array<bool, kLanes> is_unwanted{};
    for (const Lane lane : selection(SelectionId{step.operands[0]})) is_unwanted[lane] = true;
    return keep_lanes(lanes, out, [&](Lane lane) { return !is_unwanted[lane]; });
  }
  const LaneVector& tested = operand(step, 0);
  if (step.kind == KernelOp::Present) {
    if (tested.form != Form::Values && tested.form != Form::Coded && tested.form != Form::Constant)
      return lanes;
    const Lanes<Value> values = tested.values(lanes, spare_room());
    return keep_lanes(lanes, out, [values](Lane lane) { return !values[lane].is(Tag::Empty); });
  }
  const bool wanted = step.immediate != 0;
  if (tested.form == Form::Bools)
    return keep_lanes(lanes, out,
                      [bools = tested.array<bool>(), wanted](Lane lane) { return bools[lane] == wanted; });
  const auto where = [&](auto value_at) {
    unsigned odd_bits = 0;
    const LaneSet kept = keep_lanes(lanes, out, [&odd_bits, value_at, wanted](Lane lane) {
      const Value& value = value_at(lane);
      odd_bits |= static_cast<unsigned>(value.tag()) ^ static_cast<unsigned>(Tag::Bool);
      return value.bits() == (wanted ? 1U : 0U);
    });
    for (const Lane lane : odd_bits == 0 ? LaneSet() : lanes) {
      if (!value_at(lane).is(Tag::Bool)) give_up(lane);
    }
    return kept;
  };
  if (tested.form == Form::Coded) {
    return where([entries = tested.dictionary.data(), codes = tested.array<std::uint32_t>()](
                     Lane lane) -> const Value& { return entries[codes[lane]]; });
  }
  return where(
      [values = tested.values(lanes, spare_room())](Lane lane) -> const Value& { return values[lane]; });
}

LaneVector Batch::merge(const KernelStep& step) {
  const std::array<LaneSet, 2> lanes{selection(SelectionId{step.operands[0]}),
                                     selection(SelectionId{step.operands[2]})};
  const std::array<const LaneVector*, 2> parts{&operand(step, 1), &operand(step, 3)};
  if (lanes[0].empty() || lanes[1].empty()) return *parts[lanes[0].empty() ? 1 : 0];
  LaneRoom& room = room_of(step.result);
  const std::array ints{parts[0]->ints(lanes[0], storage_->spare[0]),
                        parts[1]->ints(lanes[1], storage_->spare[1])};
  for (std::size_t i = 0; i < 2; ++i) {
    if (ints[0] && ints[1]) {
      for (const Lane lane : lanes[i]) room.as<std::int64_t>()[lane] = (*ints[i])[lane];
    } else {
      for (const Lane lane : lanes[i]) room.values[lane] = (*parts[i])[lane];
    }
  }
  return {ints[0] && ints[1] ? Form::Ints : Form::Values, room.values.data()};
}

void Batch::observe(const KernelStep& step, LaneSet lanes) {
  // A key's step has no result, so its hashes go to a room that no vector has.
  KernelStep hashing = step;
  hashing.result = Kernel::kMostSteps;
  const auto hash = [&](std::span<const Value> key) {
    return Value::integer(static_cast<std::int64_t>(hash_value(context_.heap, key[0])));
  };
  const bool has_keys = is_key(step.kind) && !lanes.empty();
  const LaneVector seen = has_keys ? each_lane(hashing, lanes, hash) : operand(step, 0);
  Lane* const sure = lanes_of(Kernel::kMostSteps);
  if (first_unsure_ != count_)
    lanes = {sure, std::ranges::copy_if(lanes, sure, [&](Lane lane) { return !unsure_[lane]; }).out};
  if (lanes.empty()) return;
  if (has_keys) return observer_->see_key(*seen.ints(lanes, spare_room()), lanes);
  observer_->see_guard(current_step_, seen, lanes);
}

LaneVector Batch::apply(const KernelStep& step, LaneSet lanes) {
  const bool is_access = step.op == Op::Member || step.op == Op::Index;
  if (const auto members = is_access ? read_members(step, lanes) : std::nullopt) return *members;
  if (step.op == Op::CheckBool && operand(step, 0).form == Form::Bools) return operand(step, 0);
  if (step.operand_count == 2) {
    const Op op = step.op == Op::Test ? static_cast<Op>(step.immediate) : step.op;
    if (const auto numbers = compute_numbers(op, operand(step, 0), operand(step, 1), lanes,
                                             room_of(step.result), storage_->spare))
      return *numbers;
  }
  if (const auto joined = step.op == Op::Add ? join_texts(context_.heap, operand(step, 0), operand(step, 1),
                                                          lanes, room_of(step.result), storage_->spare)
                                             : std::nullopt)
    return *joined;
  if (step.op == Op::Equal || step.op == Op::NotEqual) {
    if (const std::optional<LaneVector> answers = compare_bools(step, lanes)) return *answers;
    if (const std::optional<LaneVector> answers = compare_texts(step, lanes)) return *answers;
    return each_lane(step, lanes, [&](std::span<const Value> sides) {
      if (!sides[0].is(Tag::String) || !sides[1].is(Tag::String) || sides[0].size() > kShortText)
        return apply_to_one(step, sides);
      return Value::boolean(same_text(sides[0].text(), sides[1].text()) == (step.op == Op::Equal));
    });
  }
  return each_lane(step, lanes,
                   [&](std::span<const Value> operands) { return apply_to_one(step, operands); });
}

// `==` or `!=` between bools in each lane and one bool.
std::optional<LaneVector> Batch::compare_bools(const KernelStep& step, LaneSet lanes) {
  const bool is_first = operand(step, 0).form == Form::Constant;
  const LaneVector& one = operand(step, is_first ? 0 : 1);
  if (one.form != Form::Constant || !one.constant.is(Tag::Bool)) return std::nullopt;
  const Lanes<Value> values = operand(step, is_first ? 1 : 0).values(lanes, spare_room());
  const bool wanted = one.constant.as_bool() == (step.op == Op::Equal);
  bool* const out = room_of(step.result).as<bool>();
  bool are_bools = true;
  for (const Lane lane : lanes) {
    are_bools &= values[lane].is(Tag::Bool);
    out[lane] = values[lane].as_bool() == wanted;
  }
  return are_bools ? std::optional(LaneVector{Form::Bools, out}) : std::nullopt;
}

// `==` or `!=` between strings in each lane and one short string.
std::optional<LaneVector> Batch::compare_texts(const KernelStep& step, LaneSet lanes) {
  const bool is_first = operand(step, 0).form == Form::Constant;
  const LaneVector& one = operand(step, is_first ? 0 : 1);
  const LaneVector& many = operand(step, is_first ? 1 : 0);
  // A small dictionary is better compared once for all batches.
  const bool is_many =
      many.form == Form::Values || (many.form == Form::Coded && many.dictionary.size() > expected_);
  if (one.form != Form::Constant || !one.constant.is(Tag::String) || one.constant.size() > kShortText ||
      !is_many)
    return std::nullopt;
  const Lanes<Value> texts = many.values(lanes, spare_room());
  bool* const out = room_of(step.result).as<bool>();
  const std::string_view wanted = one.constant.text();
  const bool if_same = step.op == Op::Equal;
  for (const Lane lane : lanes) {
    if (!texts[lane].is(Tag::String)) return std::nullopt;
    out[lane] = same_text(texts[lane].text(), wanted) == if_same;
  }
  return LaneVector{Form::Bools, out};
}

// The same member of each lane's object, where that is a column or has one position in most objects.
std::optional<LaneVector> Batch::read_members(const KernelStep& step, LaneSet lanes) {
  const LaneVector& objects = operand(step, 0);
  const Value key = operand(step, 1).constant;
  if (operand(step, 1).form != Form::Constant || (step.op == Op::Index && !key.is_text()))
    return std::nullopt;
  LaneRoom& room = room_of(step.result);
  if (const std::optional<LaneVector> rows = as_rows(objects, lanes, spare_room())) {
    const std::uint32_t column =
        rows->constant.as_table().shape->find(key.is_text() ? key.text() : key.as_symbol().text);
    return column == kNone ? std::nullopt : std::optional(read_column(*rows, column, lanes, room));
  }
  if (objects.form != Form::Values || step.op == Op::Index) return std::nullopt;
  const std::span<const Value> all(objects.array<Value>(), count_);
  const bool is_dense = speculation_ && lanes.size() == count_ && first_unsure_ == count_;
  InlineCache cache{};
  for (const Lane lane : lanes) {
    if (is_dense) prefetch_elements(all, lane, speculation_->stack().territory());
    Value& member = room.values[lane];
    if (cache.name && cache.read(all[lane], member)) continue;
    member = unsure_[lane] ? kUnset : apply_to_one(step, std::array{all[lane], key});
    if (member.is_ready()) {
      cache.point_at(all[lane], &key.as_symbol());
      continue;
    }
    give_up(lane);
    if (mode_ == Mode::StopThere) break;
  }
  return LaneVector{Form::Values, room.values.data()};
}

// The number of operands, unless one of them is from a dictionary and the others are constants.
std::size_t Batch::only_coded_operand(const KernelStep& step) const {
  std::size_t coded = step.operand_count;
  for (std::size_t i = 0; i < step.operand_count; ++i) {
    if (operand(step, i).form == Form::Constant) continue;
    if (operand(step, i).form != Form::Coded || coded != step.operand_count) return step.operand_count;
    coded = i;
  }
  return coded;
}

// With one operand from a dictionary and constants otherwise, each entry is computed once.
template <typename Operation>
std::optional<LaneVector> Batch::each_code(const KernelStep& step, LaneSet lanes, Operation operation) {
  std::array<Value, KernelStep::kMostOperands> operands;
  for (std::size_t i = 0; i < step.operand_count; ++i) operands[i] = operand(step, i).constant;
  const std::size_t coded = only_coded_operand(step);
  DictionaryResults& known = by_code_[current_step_];
  if (coded == step.operand_count || known.is_useless) return std::nullopt;
  const LaneVector& from = operand(step, coded);
  if (from.dictionary.size() > expected_) return std::nullopt;
  const auto is_same = [](Value a, Value b) {
    return a.tag() == b.tag() && a.size() == b.size() && a.bits() == b.bits();
  };
  if (!known.dictionary) {
    known.dictionary = from.dictionary.data();
    known.constants = operands;
    known.results.assign(from.dictionary.size(), kUnset);
    known.ready = 0;
  }
  // A choice may give another dictionary or constant in each batch.
  if (known.dictionary != from.dictionary.data() || !std::ranges::equal(known.constants, operands, is_same))
    return std::nullopt;
  const std::uint32_t* const codes = from.array<std::uint32_t>();
  Value* const results = known.results.data();
  for (const Lane lane : known.ready == known.results.size() ? LaneSet() : lanes) {
    Value& result = results[codes[lane]];
    if (result.is_ready()) [[likely]]
      continue;
    operands[coded] = from.dictionary[codes[lane]];
    const Value made =
        result.is(Tag::Failed) ? kUnset : operation(std::span(operands).first(step.operand_count));
    // What a batch allocates does not last until the next one.
    known.is_useless = made.is_ready() && !made.is_scalar() && !made.is(Tag::Empty) &&
                       context_.heap.allocated_since(start_, made.pointer<char>());
    known.is_useless |= made.is_text() && step.op != Op::Member && step.op != Op::Index;
    if (known.is_useless) return std::nullopt;
    result = made.is_ready() ? made : kFailed;
    known.ready += made.is_ready() ? 1U : 0U;
    if (!made.is_ready()) give_up(lane);
  }
  return LaneVector{Form::Coded, codes, {}, known.results};
}

template <typename Operation>
LaneVector Batch::each_lane(const KernelStep& step, LaneSet lanes, Operation operation) {
  const auto checked = [&](std::span<const Value> operands) {
    return std::ranges::all_of(operands, &Value::is_ready) ? operation(operands) : kUnset;
  };
  if (const std::optional<LaneVector> coded = each_code(step, lanes, checked)) return *coded;
  LaneRoom& room = room_of(step.result);
  std::array<Value, KernelStep::kMostOperands> operands;
  // The candidates of a lookup mostly have one code for their key.
  const std::size_t coded = only_coded_operand(step);
  const std::uint32_t* const codes =
      coded == step.operand_count ? nullptr : operand(step, coded).array<std::uint32_t>();
  std::uint32_t previous = kNone;  // A lane that has a result.
  const std::size_t count = step.operand_count;
  // Most operations have two operands, and unpacking those in a loop of their own is faster.
  std::array<Lanes<Value>, 2> unpacked{};
  const std::size_t unpacked_count = codes ? 0 : std::min(count, unpacked.size());
  for (std::size_t i = 0; i < unpacked_count; ++i)
    unpacked[i] = operand(step, i).values(lanes, storage_->spare[i]);
  for (const Lane lane : lanes) {
    if (codes && previous != kNone && codes[lane] == codes[previous]) {
      room.values[lane] = room.values[previous];
      continue;
    }
    room.values[lane] = kUnset;
    if (!unsure_[lane]) {
      for (std::size_t i = 0; i < count; ++i)
        operands[i] = i < unpacked_count ? unpacked[i][lane] : operand(step, i)[lane];
      room.values[lane] = checked(std::span(operands).first(count));
    }
    previous = room.values[lane].is_ready() ? lane : kNone;
    if (previous != kNone) [[likely]]
      continue;
    give_up(lane);
    if (mode_ == Mode::StopThere) break;
  }
  return {Form::Values, room.values.data()};
}

Value Batch::apply_to_one(const KernelStep& step, std::span<const Value> operands) {
  for (const Value& one : operands) {
    if (!one.has(Value::kHoldsBlock) && (step.op != Op::Builtin || one.is_scalar() || !is_long(one)))
        [[likely]]
      continue;
    needs_worker_ = true;
    if (!speculation_) return kUnset;
  }
  const bool is_lenient = (step.immediate & Viewpoint::kLenient) != 0;
  if (step.op == Op::Member) {
    const Name& name = operands[1].as_symbol();
    const Value found = operands[0].is(Tag::Block)
                            ? speculation_->member(operands[0], &name, name.text, step.immediate)
                            : Speculation::member_of_value(operands[0], name.text);
    return found.is(Tag::Empty) && !is_lenient ? kUnset : found;
  }
  if (step.op == Op::Index) {
    const Value object = operands[0];
    const Value index = operands[1];
    if (object.is(Tag::List) || object.is(Tag::Table))
      return index.is(Tag::Int) && index.bits() < object.size()
                 ? Sequence(object)[static_cast<std::uint32_t>(index.bits())]
                 : kUnset;
    if (!index.is_text() || (!object.is_map() && !object.is(Tag::Block))) return kUnset;
    context_.heap.tick_bytes(index.size());
    const Value found = object.is(Tag::Block) ? speculation_->member(object, index.text(), step.immediate)
                                              : Fields(object).find(index.text());
    return found.is(Tag::Empty) && !is_lenient ? Value() : found;
  }
  // Other threads draw on the budget too, but it is the faster of the two to ask.
  is_too_large_ |=
      context_.heap.budget().used() > most_memory_ && context_.heap.bytes_since(start_) > kMostBytes;
  if (is_too_large_ || lint_for(step.op, operands)) return kUnset;
  try {
    if (step.op != Op::Builtin) return compute(step.op, step.immediate, operands, context_);
    const Builtin& builtin = all_builtins()[step.immediate];
    const auto must_open = [&](Value argument) {
      return builtin.opens == Opens::Everything ? argument.has(Value::kHoldsBlock) : argument.is(Tag::Block);
    };
    if (builtin.opens != Opens::Nothing && std::ranges::any_of(operands, must_open)) return kUnset;
    return call_builtin(builtin, context_, operands);
  } catch (const Fault& fault) {
    // If a limit is really reached, the bytecode reaches it too.
    is_too_large_ |= fault.is_fatal();
    if (fault.is_fatal()) context_.heap.budget().check_clock();
    return kUnset;
  }
}

}  // namespace wcl::core
