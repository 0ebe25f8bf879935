// A pipeline becomes one loop:
//
//   begin: item = the next one in the window, or else go to `more`
//          each stage, and then the sink; a stage that drops the item goes to `skip`
//   skip:  free the round's garbage
//   again: go to `begin`
//   more:  with a plan, `Probe` does what it can by itself, moves the window, and goes to `begin`
#include <algorithm>

#include "ir/emit/emitter.h"
#include "ir/passes/kernel_builder.h"

namespace wcl::core::ir {
namespace {

constexpr Word in(Register reg) { return static_cast<Word>(reg) * Word{sizeof(Value)}; }

template <typename See>
void for_each_body(const Pipeline& pipeline, See see) {
  for (const Instruction* stage : pipeline.stages) see(stage->blocks[0]);
  if (!is_stage(*pipeline.sink) && !pipeline.sink->blocks.empty()) see(pipeline.sink->blocks[0]);
}

bool has_stage(const Pipeline& pipeline, Op op) {
  return std::ranges::any_of(pipeline.stages, [&](const Instruction* stage) { return stage->is(op); });
}

// How many instructions of a round may allocate.
std::uint32_t count_allocations(const Block& block) {
  std::uint32_t count = 0;
  for (const Instruction* each = block.first; each; each = each->next) {
    if (each->is(Op::Once)) continue;
    const bool is_scalar = each->known == Known::Number || each->known == Known::Bool;
    if (each->has(trait::kAllocates) && !(each->is(Op::Add) && is_scalar))
      count += each->has(trait::kLooks) ? 2 : 1;
    for (const Block& inner : each->is(Op::Closure) ? std::span<Block>() : each->blocks)
      count += count_allocations(inner);
  }
  return count;
}

bool makes_garbage(const Pipeline& pipeline) {
  std::uint32_t count = 0;
  for_each_body(pipeline, [&](const Block& body) { count += count_allocations(body); });
  // The one thing that a round makes may be what it keeps.
  const Instruction& sink = *pipeline.sink;
  const bool keeps_it =
      (sink.is(Op::Transform) || sink.is(Op::Sort)) && sink.blocks[0].result == sink.blocks[0].last &&
      sink.blocks[0].result->has(trait::kAllocates) && sink.blocks[0].result->known != Known::Number;
  return count > (keeps_it ? 1 : 0);
}

}  // namespace

Register Emitter::emit_pipeline(Instruction& sink) {
  const Pipeline pipeline(sink);
  Rounds rounds{pipeline};
  open_rounds(rounds);
  for_each_body(pipeline, [&](const Block& body) { open_cells(body, 1); });
  loops_.push_back({rounds.mark, expired_.size()});
  emit_round(rounds);
  if (sink.plan) emit_probe(rounds);
  if (sink.is(Op::Quantify))
    code_.move(rounds.result, code_.word_of(Value::boolean(sink.immediates[2] == 0)));
  code_.bind(rounds.end);
  const std::size_t first_expired = loops_.back().first_expired;
  loops_.pop_back();
  expired_.remove_from(first_expired, [&](const Expired& expired) {
    if (expired.loops == loops_.size()) code_.free_register(expired.reg);
    return expired.loops == loops_.size();
  });
  close_rounds(rounds);
  return rounds.result;
}

void Emitter::open_rounds(Rounds& rounds) {
  const Pipeline& pipeline = rounds.pipeline;
  const Instruction& sink = *pipeline.sink;
  if (const Instruction& range = *pipeline.source; pipeline.is_range()) {
    const Register count = code_.take_register();
    rounds.source = in(count);
    rounds.start = word_of(*range.operands[0]);
    rounds.step = word_of(*range.operands[2]);
    code_.put({Op::RangeSize, count, range.loc}, {rounds.start, word_of(*range.operands[1]), rounds.step});
  } else {
    rounds.source = word_of(*pipeline.source);
  }
  rounds.window = sink.plan ? code_.take_fresh_registers(kCursorRegisters) : code_.take_register();
  code_.put({Op::Open, rounds.window, sink.loc, {sink.plan ? 1U : 0U}}, {rounds.source});

  rounds.result = code_.take_register();
  const auto no_room = [&] { return code_.word_of(Value::integer(0)); };
  if (sink.is(Op::Top)) {
    rounds.keys = code_.take_register();
    rounds.worst = code_.take_register();
    code_.put({Op::NewList, rounds.keys, sink.loc}, {no_room()});
    code_.move(rounds.worst, code_.word_of(Value(Tag::Empty)));
  }
  if (sink.has(trait::kList)) {
    const bool keeps_few = sink.is(Op::Top) || sink.is(Op::Thin) || has_stage(pipeline, Op::Filter);
    code_.put({Op::NewList, rounds.result, sink.loc}, {keeps_few ? no_room() : rounds.source});
  } else {
    code_.move(rounds.result, sink.is(Op::Fold)       ? word_of(*sink.operands[1])
                              : sink.is(Op::Quantify) ? code_.word_of(Value::boolean(sink.immediates[2] != 0))
                                                      : no_room());
  }
  if (makes_garbage(pipeline)) rounds.mark = code_.take_register();
  // A fold keeps one mark, since what an earlier round made may be garbage now.
  if (rounds.mark != Register::None && sink.is(Op::Fold)) code_.put({Op::Mark, rounds.mark});
  rounds.begin = code_.label();
  rounds.skip = code_.label();
  rounds.again = code_.label();
  rounds.end = code_.label();
}

// Gives a register to each `Once` whose outermost loop this is.
void Emitter::open_cells(const Block& block, std::uint32_t loops) {
  for (Instruction* each = block.first; each; each = each->next) {
    if (each->is(Op::Closure)) continue;
    if (each->is(Op::Once) && each->immediates[0] == loops) {
      const Register cell = code_.take_register();
      code_.move(cell, code_.word_of(Value(Tag::Pending)));
      lend(*each, cell);
      cells_.push_back({cell, static_cast<std::uint32_t>(loops_.size())});
    }
    for (const Block& inner : each->blocks) open_cells(inner, loops + (each->has(trait::kLoops) ? 1 : 0));
  }
}

void Emitter::emit_round(Rounds& rounds) {
  const Pipeline& pipeline = rounds.pipeline;
  const Instruction& sink = *pipeline.sink;
  const Label more = code_.label();
  Register item = code_.take_register();
  code_.bind(rounds.begin);
  if (pipeline.is_range()) {
    code_.put({.op = Op::Step, .result = item, .target = more},
              {in(rounds.window), rounds.start, rounds.step});
  } else {
    code_.put({.op = Op::Next, .result = item, .target = more}, {in(rounds.window), rounds.source});
  }
  if (rounds.mark != Register::None && !sink.is(Op::Fold)) code_.put({Op::Mark, rounds.mark});
  for (const Instruction* stage : pipeline.stages) {
    const Block& body = stage->blocks[0];
    lend(body.parameters[0], item);
    if (stage->is(Op::Filter)) {
      emit_branch(body, false, rounds.skip);
      continue;
    }
    emit_into(body, item);
    if (stage->is(Op::Project)) code_.put({.op = Op::JumpIfEmpty, .target = rounds.skip}, {in(item)});
  }
  emit_sink(rounds, item);
  code_.free_register(item);
  const bool keeps_items = sink.has(trait::kList) && rounds.mark != Register::None;
  if (keeps_items) code_.jump(rounds.again);
  code_.bind(rounds.skip);
  emit_release(rounds, sink.is(Op::Fold) ? rounds.result : Register::None);
  code_.bind(rounds.again);
  code_.put({.op = Op::Repeat, .loc = sink.loc, .target = rounds.begin});
  code_.bind(more);
}

// Frees what the round has allocated, but for the value in `kept`.
void Emitter::emit_release(const Rounds& rounds, Register kept) {
  if (rounds.mark == Register::None) return;
  const Register unused = code_.take_register();
  code_.put({Op::Release, kept == Register::None ? unused : kept, rounds.pipeline.sink->loc},
            {in(rounds.mark), kept == Register::None ? code_.word_of(Value()) : in(kept)});
  code_.free_register(unused);
}

void Emitter::emit_sink(Rounds& rounds, Register item) {
  const Instruction& sink = *rounds.pipeline.sink;
  const Word result = in(rounds.result);
  if (sink.is(Op::Total) || sink.is(Op::Count))
    return code_.put({Op::Sum, rounds.result, sink.loc},
                     {result, sink.is(Op::Total) ? in(item) : code_.word_of(Value::integer(1))});
  const auto keep_item = [&] {
    emit_release(rounds, item);
    code_.put({.op = Op::Append, .loc = sink.loc}, {result, in(item)});
  };
  if (is_stage(sink) || sink.is(Op::Thin)) return keep_item();
  const Block& body = sink.blocks[0];
  lend(body.parameters.back(), item);
  if (sink.is(Op::Quantify)) return emit_branch(body, sink.immediates[2] != 0, rounds.end);
  if (sink.is(Op::Fold)) {
    lend(body.parameters[0], rounds.result);
    return emit_into(body, rounds.result);
  }
  if (sink.is(Op::Sort)) {
    emit_into(body, item);
    return keep_item();
  }
  const Register key = code_.take_register();
  emit_into(body, key);
  const Register beats = code_.take_register();
  const Immediates order{sink.immediates[2]};
  code_.put({Op::Beats, beats, sink.loc, order}, {in(key), in(rounds.worst)});
  code_.put({.op = Op::JumpIfFalse, .loc = sink.loc, .target = rounds.skip}, {in(beats)});
  emit_release(rounds, key);
  code_.put({.op = Op::Append, .loc = sink.loc}, {in(rounds.keys), in(key)});
  code_.put({.op = Op::Append, .loc = sink.loc}, {result, in(item)});
  code_.put({Op::Prune, rounds.worst, sink.loc, order},
            {result, in(rounds.keys), word_of(*sink.operands[1]), in(rounds.worst)});
  code_.free_register(key);
  code_.free_register(beats);
}

void Emitter::emit_probe(const Rounds& rounds) {
  const Instruction& sink = *rounds.pipeline.sink;
  const Word accumulator = in(sink.is(Op::Top) ? rounds.worst : rounds.result);
  const bool is_range = rounds.pipeline.is_range();
  operands_.clear();
  operands_.append({in(rounds.window), accumulator,
                    code_.word_of(Value::internal(arena_.make(sink.plan->scan))), rounds.source,
                    is_range ? rounds.start : rounds.source, is_range ? rounds.step : rounds.source});
  for (const std::span<Operand> inputs : {sink.plan->search_inputs, sink.plan->batch_inputs}) {
    for (Operand input : inputs) operands_.push_back(input ? word_of(*input) : accumulator);
  }
  code_.put({.op = Op::Probe, .loc = sink.loc, .immediates = sink.immediates, .target = rounds.begin},
            operands_);
}

void Emitter::close_rounds(Rounds& rounds) {
  const Pipeline& pipeline = rounds.pipeline;
  const Instruction& sink = *pipeline.sink;
  if (sink.is(Op::Sort) || sink.is(Op::Top)) {
    const Word result = in(rounds.result);
    code_.put({Op::SortBy, rounds.result, sink.loc, {sink.immediates[2]}},
              {sink.is(Op::Sort) ? rounds.source : result, sink.is(Op::Sort) ? result : in(rounds.keys)});
  }
  for (; !cells_.empty() && cells_.back().loops == loops_.size(); cells_.pop_back())
    code_.free_register(cells_.back().reg);
  for (std::uint32_t i = 0; i < (sink.plan ? kCursorRegisters : 1); ++i)
    code_.free_register(Register{static_cast<std::uint32_t>(rounds.window) + i});
  for (const Register reg : {rounds.keys, rounds.worst, rounds.mark}) {
    if (reg != Register::None) code_.free_register(reg);
  }
  if (pipeline.is_range()) {
    code_.free_register(Register{rounds.source / Word{sizeof(Value)}});
    for (Operand operand : pipeline.source->operands) release(*operand);
  } else {
    release(*pipeline.source);
  }
  for (Operand operand : sink.operands.subspan(1)) release(*operand);
}

}  // namespace wcl::core::ir
