#include "vm/inspect/dataflow.h"

#include <algorithm>

#include "vm/exec/loop_scanner.h"

namespace wcl::core {
namespace {

using Way = Projection::Kind;

constexpr std::uint64_t kMostSteps = 250'000;
// About what the flows of one instruction and of its constants take.
constexpr std::uint64_t kStepBytes = 256;

const Word* target_of(const Word* jump, const Chunk& chunk) {
  return chunk.code() + jump[info_of(op_of(jump)).target_at];
}

bool has_result(const Word* pc) { return info_of(op_of(pc)).has(trait::kResult); }

// The key or index by which `Member` or `Index` reads a map or a list.
std::optional<Projection> projection_of(Value object, Value step) {
  if (object.is_map() && (step.is_text() || step.is(Tag::Symbol)))
    return Projection{Way::Key, 0, step.is_text() ? step.text() : step.as_symbol().text};
  if (!object.is_sequence() || object.is(Tag::Tensor) || !step.is(Tag::Int)) return std::nullopt;
  return Projection{Way::Index,
                    static_cast<std::uint32_t>(step.as_int() + (step.as_int() < 0 ? object.size() : 0))};
}

}  // namespace

// The values that it keeps and its own flows may each take a part of the memory that is left.
Dataflow::Dataflow(Heap& heap, CallStack& stack, const Vector<Member>& reads)
    : heap_(heap), stack_(stack), reads_(reads), flows_(1) {
  const std::uint64_t used = heap.budget().used();
  const std::uint64_t share =
      std::min((heap.budget().limits().max_memory - used) / 8, kMostSteps * kStepBytes);
  most_memory_ = used + share;
  steps_left_ = share / kStepBytes;
}

FlowId Dataflow::add(Flow flow) {
  flows_.push_back(std::move(flow));
  return static_cast<FlowId>(flows_.size() - 1);
}

FlowId Dataflow::part(FlowId whole, Projection projection, Value value) {
  return add({Flow::Kind::Part, {whole}, value, nullptr, projection});
}

FlowId Dataflow::wrap(Flow::Kind kind, FlowId inner, FlowId cause) {
  return add({kind, {inner, cause}, at(inner).value});
}

void Dataflow::before(const Word* pc) {
  if (heap_.budget().used() > most_memory_) steps_left_ = 0;
  if (steps_left_ == 0) return;
  --steps_left_;
  heap_.pin();
  const Frame& frame = stack_.top();
  if (activations_.size() > stack_.frames().size()) activations_.resize(stack_.frames().size());
  // The slots that an instruction waits for get their frames together, and only the last has started.
  while (activations_.size() < stack_.frames().size()) enter(stack_.frames()[activations_.size()]);
  Activation& own = activations_.back();
  if (own.pc && own.pc != pc) complete(own, frame, pc);
  close_regions(own, pc);
  begin(own, frame, pc);
}

void Dataflow::enter(const Frame& frame) {
  Activation fresh{std::vector<FlowId>(frame.chunk->registers)};
  for (std::uint32_t i = 0; frame.site->is_site() && i < frame.site->literals().size(); ++i)
    fresh.registers[i] = add({.value = frame.site->literals()[i]});
  if (!frame.target.slot) {
    const Activation& caller = activations_.back();
    const Op op = op_of(caller.pc);
    std::span<const FlowId> given = caller.operands;
    if (op != Op::Builtin) fresh.function = given[0], given = given.subspan(1);
    const std::size_t count = op == Op::Eval ? given.size() / 2
                              : frame.function
                                  ? static_cast<const Lambda*>(frame.function->lambda)->parameters.size()
                                  : given.size();
    for (std::uint32_t i = 0; i < count; ++i) {
      fresh.registers[i] = op == Op::Eval          ? given[2 * i + 1]
                           : count == given.size() ? given[i]
                                                   : part(given[0], {Way::Index, i}, frame.registers[i]);
    }
  }
  activations_.push_back(std::move(fresh));
}

void Dataflow::begin(Activation& own, const Frame& frame, const Word* pc) {
  own.pc = pc;
  own.first_read = static_cast<std::uint32_t>(reads_.size());
  own.returned.reset();
  own.operands.clear();
  for (const Word word : operands_of(pc)) {
    own.operands.push_back(is_constant_operand(word) ? add({.value = frame.chunk->constant(word)})
                                                     : own.registers[word / sizeof(Value)]);
  }
  switch (op_of(pc)) {
    case Op::JumpIfFalse:
    case Op::JumpIfTrue:
    case Op::JumpIfEmpty:
    case Op::JumpUnlessEmpty: return open_condition(own, *frame.chunk);
    case Op::Open: return open_loop(own, *frame.chunk);
    case Op::Return: {
      const FlowId result = own.operands[0];
      const bool is_call = !frame.target.slot;
      activations_.pop_back();
      if (is_call) activations_.back().returned = result;
      if (activations_.empty()) result_ = result;
      return;
    }
    default: return;
  }
}

// It governs the code up to where all the ways from it have met again, and the last instruction there gives
// the result.
void Dataflow::open_condition(Activation& own, const Chunk& chunk) {
  const bool tests_presence = op_of(own.pc) == Op::JumpIfEmpty || op_of(own.pc) == Op::JumpUnlessEmpty;
  Region region{own.pc,
                target_of(own.pc, chunk),
                tests_presence ? part(own.operands[0], {Way::Shape}) : own.operands[0],
                {},
                false};
  const Word* last = own.pc;
  for (const Word* at = own.pc; at < region.end; at = next_instruction(at)) {
    heap_.tick();
    if (info_of(op_of(at)).has(trait::kJumps)) region.end = std::max(region.end, target_of(at, chunk));
    last = at;
  }
  if (has_result(last)) region.results.push_back(result_of(last));
  const auto loop = std::ranges::find(own.regions.rbegin(), own.regions.rend(), true, &Region::is_loop);
  if (loop != own.regions.rend()) at(loop->cause).inputs.push_back(region.cause);
  own.regions.push_back(std::move(region));
}

// Its results are the registers that are set before its first round. `some` and `every` set theirs once more
// after the last.
void Dataflow::open_loop(Activation& own, const Chunk& chunk) {
  const FlowId size = part(own.operands[0], {Way::Shape});
  Region region{own.pc, nullptr, add({.inputs = {size}}), {}, true};
  const Word* at = next_instruction(own.pc);
  for (; op_of(at) != Op::Next && op_of(at) != Op::Step; at = next_instruction(at)) {
    if (has_result(at)) region.results.push_back(result_of(at));
  }
  region.end = target_of(at, chunk);
  if (op_of(region.end) == Op::Probe) region.end = next_instruction(region.end);
  if (op_of(region.end) == Op::Move && std::ranges::count(region.results, result_of(region.end)) > 0)
    region.end = next_instruction(region.end);
  own.regions.push_back(std::move(region));
}

void Dataflow::close_regions(Activation& own, const Word* pc) {
  for (; !own.regions.empty() && (pc < own.regions.back().begin || pc >= own.regions.back().end);
       own.regions.pop_back()) {
    const Region& region = own.regions.back();
    if (pc < region.begin) continue;
    for (const std::uint32_t result : region.results)
      own.registers[result] = wrap(region.is_loop ? Flow::Kind::Looped : Flow::Kind::Guarded,
                                   own.registers[result], region.cause);
  }
}

void Dataflow::complete(Activation& own, const Frame& frame, const Word* next) {
  const Value* registers = frame.registers;
  if (op_of(own.pc) == Op::Append) {
    FlowId element = own.operands[1];
    for (auto region = own.regions.rbegin(); region != own.regions.rend() && !region->is_loop; ++region)
      element = wrap(Flow::Kind::Guarded, element, region->cause);
    Flow& list = at(own.operands[0]);
    list.inputs.push_back(element);
    list.value = registers[operands_of(own.pc)[0] / sizeof(Value)];
    return;
  }
  if (!has_result(own.pc) || next != next_instruction(own.pc)) return;
  const Value value = registers[result_of(own.pc)];
  if (op_of(own.pc) == Op::Next) {
    const std::uint32_t position = Window::in(registers[operands_of(own.pc)[0] / sizeof(Value)]).position - 1;
    own.registers[result_of(own.pc)] = part(own.operands[1], {Way::Index, position}, value);
  } else {
    own.registers[result_of(own.pc)] = result_of_instruction(own, value);
  }
}

FlowId Dataflow::result_of_instruction(Activation& own, Value value) {
  std::vector<FlowId>& operands = own.operands;
  if (own.returned) {
    if (op_of(own.pc) == Op::Builtin) return *own.returned;
    return wrap(Flow::Kind::Guarded, *own.returned, part(operands[0], {Way::Shape}));
  }
  switch (op_of(own.pc)) {
    case Op::Move:
    case Op::Iterate:
    case Op::CheckFunction:
    case Op::CheckArgument: return operands[0];
    case Op::Reshape: return value.is(Tag::Tensor) ? add({.inputs = operands, .value = value}) : operands[0];
    case Op::Remember:
    case Op::Release: return operands[1];
    case Op::Open:
    case Op::Recall:  // It finds nothing while the tracer is on.
    case Op::Mark: return {};
    case Op::NewList: return add({Flow::Kind::List, {}, value});
    case Op::List: return add({Flow::Kind::List, operands, value});
    case Op::Capture:
      return part(own.function, {Way::Capture, own.pc[info_of(Op::Capture).immediates_at]}, value);
    case Op::OwnFunction:
      if (value.is(Tag::Empty)) return {};
      [[fallthrough]];
    case Op::Member:
    case Op::Index:
      if (const auto projection = projection_of(at(operands[0]).value, at(operands[1]).value))
        return add({Flow::Kind::Part, operands, value, nullptr, *projection});
      if (reads_.size() > own.first_read) operands[0] = part(operands[0], {Way::Shape});
      break;
    default: break;
  }
  return add({Flow::Kind::Made,
              operands,
              value,
              own.pc,
              {},
              own.first_read,
              static_cast<std::uint32_t>(reads_.size()),
              stack_.top().site->place(info_of(op_of(own.pc)).has(trait::kFails) ? own.pc[1] : 0)});
}

}  // namespace wcl::core
