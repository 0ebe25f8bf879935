// Gives each pipeline a kernel, with which a long one runs a batch of items at a time. Where only the first
// stages can be a kernel, they sieve the items for the bytecode.
#include "ir/analysis.h"
#include "ir/passes/kernel_builder.h"
#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

using Sink = ScanPlan::Sink;

// Adds what the last operator does with each item.
Sink add_sink(Instruction& sink, KernelBuilder& kernel, VectorId& items) {
  if (sink.is(Op::Total)) return Sink::Total;
  if (sink.is(Op::Count)) return Sink::Count;
  if (sink.is(Op::Thin)) return Sink::Thin;
  if (is_stage(sink)) return Sink::Collect;
  // Each round of a fold needs the one before.
  if (sink.is(Op::Fold)) return Sink::None;
  kernel.bind(sink.blocks[0].parameters[0], items);
  if (sink.is(Op::Quantify)) {
    kernel.keep_where(sink.blocks[0], sink.immediates[2] != 0);
    return Sink::Sieve;
  }
  items = kernel.evaluate(sink.blocks[0]);
  if (sink.is(Op::Sort)) return Sink::Collect;
  kernel.keep_where(kernel.apply(Op::Beats, sink.immediates[2], std::array{items, kernel.vector_of(nullptr)}),
                    true);
  return Sink::Sieve;
}

void plan_batch(Instruction& sink, Builder& builder) {
  const Pipeline pipeline(sink);
  Operand source = pipeline.source;
  const auto is_short = [](const Instruction* value) {
    return value->is_literal() && !is_long(value->value);
  };
  const bool starts_at_zero =
      pipeline.is_range() && source->operands[0]->is_literal() && source->operands[0]->value.bits() == 0;
  if (source->is(Op::List) || is_short(source) ||
      (starts_at_zero && is_short(source->operands[1]) && source->operands[1]->value.as_int() >= 0))
    return;
  KernelBuilder kernel;
  KernelBuilder::Checkpoint after_last_filter;
  VectorId items = VectorId::Items;
  for (const Instruction* stage : pipeline.stages) {
    kernel.bind(stage->blocks[0].parameters[0], items);
    if (stage->is(Op::Filter)) {
      kernel.keep_where(stage->blocks[0], true);
      if (!kernel.is_stuck()) after_last_filter = kernel.checkpoint();
    } else {
      items = kernel.evaluate(stage->blocks[0]);
      if (stage->is(Op::Project)) kernel.keep_present(items);
    }
  }
  const Sink kind = add_sink(sink, kernel, items);
  const bool is_whole = kind != Sink::None && !kernel.is_stuck();
  if (!is_whole && after_last_filter.steps == 0) return;
  Plan& plan = plan_of(sink, builder);
  plan.scan.sink = is_whole ? kind : Sink::Sieve;
  plan.scan.batch = kernel.finish(is_whole ? kernel.checkpoint() : after_last_filter,
                                  is_whole ? items : VectorId::Items, builder, plan.batch_inputs);
}

}  // namespace

bool plan_batches(PassContext& context) {
  for_each_instruction(context.function, [&](Instruction& instruction) {
    if (instruction.has(trait::kLoops) && !instruction.is_streamed) plan_batch(instruction, context.builder);
  });
  return false;
}

}  // namespace wcl::core::ir
