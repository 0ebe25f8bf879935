// Streams a collection to its only user, so that a chain of operators is one loop with no list in between.
#include "ir/analysis.h"
#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

// A longer chain is cut, so that what walks a pipeline stays cheap.
constexpr std::uint64_t kMostStages = 32;

bool is_plain_range(const Instruction& value) {
  return value.calls(Intrinsic::Range) &&
         (value.operands.size() == 2 ||
          (value.operands[2]->is(Op::Constant) && value.operands[2]->value.is(Tag::Int)));
}

class Fusion {
 public:
  explicit Fusion(Builder& builder) : builder_(builder) {}

  bool has_changed = false;

  void visit(Block& block) {
    const Instruction* user = block.first;
    while (user && !user->has(trait::kLoops) && !user->is(Op::Builtin)) user = user->next;
    if (!user) return;
    for (Instruction* chain = block.take(); chain;) {
      Instruction* each = pop(chain);
      if (each->calls(Intrinsic::Distinct)) thin_out(*each, block);
      block.append(each);
      if (each->calls(Intrinsic::Sum) || each->calls(Intrinsic::Length)) aggregate(*each);
      if (each->has(trait::kLoops)) stream_source_of(*each);
    }
    for (Instruction* chain = block.take(); chain;) {
      Instruction* instruction = pop(chain);
      if (instruction->is_streamed || instruction->is(Op::Alias)) continue;
      if (instruction->has(trait::kLoops)) append_feeders(*instruction, block);
      block.append(instruction);
    }
  }

 private:
  static void append_feeders(const Instruction& user, Block& block) {
    Instruction* feeder = user.operands[0];
    if (!feeder->is_streamed) return;
    append_feeders(*feeder, block);
    block.append(feeder);
  }

  // The stream that a builtin could take in place of its argument, or null. A tensor's shape matters to none.
  Instruction* take_stream(Instruction& call) {
    Instruction* source = call.operands[0];
    Instruction* reshape = source->is(Op::Reshape) && can_sink(*source, call) ? source : nullptr;
    if (reshape) source = reshape->operands[0];
    if (!can_sink(*source, call) || !(is_stage(*source) || is_plain_range(*source))) return nullptr;
    if (reshape) replace(reshape, builder_.constant(Value()));
    has_changed = true;
    return call.operands[0] = source;
  }

  // Turns `sum` or `len` of a stream into its operator.
  void aggregate(Instruction& call) {
    if (take_stream(call)) call.op = call.calls(Intrinsic::Sum) ? Op::Total : Op::Count;
  }

  // `distinct` need not be given the repeats that are cheap to spot.
  void thin_out(Instruction& call, Block& block) {
    Instruction* stream = take_stream(call);
    if (!stream) return;
    Instruction* thin =
        builder_.make(Op::Thin, call.loc, call.operands, {call.immediates[0], call.immediates[1]});
    stream->uses = 1;
    thin->stretch = call.stretch;
    stream_source_of(*thin);
    block.append(call.operands[0] = thin);
  }

  // The `scratch` of an operator is the number of streams that feed it.
  void stream_source_of(Instruction& user) {
    Instruction& source = *user.operands[0];
    user.scratch = 0;
    if (!can_sink(source, user) || user.is(Op::Sort) || user.is(Op::Top)) return;
    if (is_plain_range(source)) {
      // The positions of a list take no more room than it does, and a lookup among them can then get an
      // index.
      if (source.operands[1]->calls(Intrinsic::Length) && is_lookup(user)) return;
      Operand step = source.operands.size() == 3 ? source.operands[2] : builder_.constant(Value::integer(1));
      source.op = Op::Range;
      source.operands = builder_.arena().copy(std::array{source.operands[0], source.operands[1], step});
    } else {
      // A quantifier stops early, which would hide the failures of the later items.
      if (!is_stage(source) || user.is(Op::Quantify) || source.scratch >= kMostStages) return;
      // The list that a lookup searches must exist, so that it can be remembered and get an index.
      if (!source.is(Op::Filter) && is_lookup(user) && !Pipeline(source).is_range()) return;
      user.scratch = source.scratch + 1;
    }
    source.is_streamed = has_changed = true;
  }

  Builder& builder_;
};

}  // namespace

bool fuse_loops(PassContext& context) {
  Fusion fusion(context.builder);
  for_each_block(context.function, [&](Block& block) { fusion.visit(block); });
  return fusion.has_changed;
}

}  // namespace wcl::core::ir
