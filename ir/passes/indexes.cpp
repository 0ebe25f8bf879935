// Finds the keys of a lookup: the tests for equality that an item must pass, between something of the item
// and something that is the same for all items.
//
// Where an item may pass in several ways, as with `||`, each way gets a search of its own.
//
// An index only rules out the items that are sure to fail a test, and to get there without an error. The
// loop still runs its whole condition on the rest, in order, so an index neither hides a failure nor adds
// one.
#include <optional>
#include <vector>

#include "ir/analysis.h"
#include "ir/passes/kernel_builder.h"
#include "ir/passes/optimizer.h"
#include "stdlib/builtin.h"

namespace wcl::core::ir {
namespace {

bool gives_only(const Block& block, Value literal) {
  return !block.first && block.result->is_literal() && block.result->value.tag() == literal.tag() &&
         block.result->value.bits() == literal.bits();
}

// Whether it is `condition ? first : second`, and nothing in it leaves the round.
bool is_ternary(const Instruction& instruction) {
  return instruction.is(Op::Choose) && instruction.blocks.size() == 3 &&
         (instruction.effects & trait::kExits) == 0;
}

class KeyFinder {
 public:
  // With a `way`, it takes that operand of the first `||`, or else sees the first `contains` as a key.
  explicit KeyFinder(std::optional<std::size_t> way = std::nullopt) : way_(way) {}

  KernelBuilder kernel;
  KernelBuilder::Checkpoint after_last_key;
  // How many ways that `||` or `contains` offers. It is 0 if there is none before a key that differs among
  // lookups.
  std::size_t ways = 0;
  bool has_varying_key = false;
  bool is_selective = false;  // The way that it took rules items out.

  void require_all(const Pipeline& pipeline) {
    const Instruction& sink = *pipeline.sink;
    for (const Instruction* stage : pipeline.stages) {
      const Block& body = stage->blocks[0];
      kernel.bind(body.parameters[0], VectorId::Items);
      if (stage->is(Op::Filter)) {
        require(body, true);
        continue;
      }
      // Adding the int 0 changes no sum.
      if (stage->is(Op::Transform) && stage == pipeline.stages.back() && sink.is(Op::Total))
        require_effect(body, nullptr,
                       [](const Block& branch) { return gives_only(branch, Value::integer(0)); });
      return;
    }
    if (sink.is(Op::Quantify)) {
      kernel.bind(sink.blocks[0].parameters[0], VectorId::Items);
      require(sink.blocks[0], sink.immediates[2] != 0);
    } else if (sink.is(Op::Fold)) {
      const Block& body = sink.blocks[0];
      const Instruction* accumulator = body.parameters.data();
      kernel.bind(body.parameters[1], VectorId::Items);
      require_effect(body, accumulator,
                     [&](const Block& branch) { return !branch.first && branch.result == accumulator; });
    }
  }

 private:
  // For a round that ends in a choice, of which one branch does nothing: adds the tests on the way to the
  // other. They must not read `changing`, which may differ from round to round.
  template <typename IsIdle>
  void require_effect(const Block& body, const Instruction* changing, IsIdle is_idle) {
    Instruction* choice = body.result;
    if (choice != body.last || !is_ternary(*choice) ||
        is_idle(choice->blocks[1]) == is_idle(choice->blocks[2]))
      return;
    const Block& condition = choice->blocks[0];
    bool reads_it = condition.result == changing;
    const auto note = [&](const Instruction* operand) { reads_it |= operand == changing; };
    for (Instruction* each = body.first; each != choice; each = each->next) for_each_use(*each, note);
    for (Instruction* each = condition.first; each; each = each->next) for_each_use(*each, note);
    if (reads_it) return;
    for (Instruction* each = body.first; each != choice; each = each->next) add(*each);
    require(condition, is_idle(choice->blocks[2]));
  }

  // Adds the tests that an item passes if the block gives `wanted`.
  void require(const Block& block, bool wanted) {
    Instruction* test = block.result;
    const Instruction* end = nullptr;
    const auto is_last = [&] { return test->uses == 1 && (end ? test->next == end : test == block.last); };
    // What is no bool makes its lane unsure in any case.
    for (; is_last() && (test->is(Op::Not) || test->is(Op::CheckBool)); test = test->operands[0]) {
      end = test;
      wanted ^= test->is(Op::Not);
    }
    const bool ends_in_test = is_last();
    for (Instruction* each = block.first; each != (ends_in_test ? test : end); each = each->next) add(*each);
    if (ends_in_test &&
        (require_parts(*test, wanted) || require_branch(*test, wanted) || require_way(*test, wanted) ||
         require_element(*test, wanted) || require_comparison(*test, wanted)))
      return;
    if (ends_in_test) kernel.add(*test);
    kernel.keep_where(kernel.vector_of(test), wanted);
  }

  // The input that a value stands for, if it is the same for all items, or else null.
  Operand input_of(Operand value) const { return kernel.computes(value) ? nullptr : kernel.input_for(value); }

  // A gate waits until its input is set and present. From there on, the instruction is known to do nothing.
  void add(Instruction& instruction) {
    if (kernel.is_stuck()) return;
    const bool tests_presence = instruction.is(Op::Need) || instruction.is(Op::OrElse);
    Operand input = instruction.is(Op::Once) ? &instruction
                    : tests_presence         ? input_of(instruction.operands[0])
                                             : nullptr;
    if (!input) return kernel.add(instruction);
    kernel.add_gate(KernelOp::Gate, input);
    if (instruction.is(Op::OrElse)) kernel.substitute(instruction, input);
  }

  bool require_parts(const Instruction& logic, bool wanted) {
    if (!(wanted ? logic.is(Op::All) || logic.is(Op::Attempt) : logic.is(Op::Any))) return false;
    if ((logic.effects & trait::kExits) != 0) return false;
    for (std::size_t i = 0; i < logic.blocks.size() && !kernel.is_stuck(); ++i)
      require(logic.blocks[i], wanted);
    return true;
  }

  // `a ? b : false` is `a && b`.
  bool require_branch(const Instruction& choice, bool wanted) {
    if (!is_ternary(choice)) return false;
    const bool takes_first = gives_only(choice.blocks[2], Value::boolean(!wanted));
    if (!takes_first && !gives_only(choice.blocks[1], Value::boolean(!wanted))) return false;
    require(choice.blocks[0], takes_first);
    require(choice.blocks[takes_first ? 1 : 2], wanted);
    return true;
  }

  bool may_fork() const { return ways == 0 && !has_varying_key && !kernel.is_stuck(); }

  bool require_way(const Instruction& logic, bool wanted) {
    if (!logic.is(wanted ? Op::Any : Op::All) || (logic.effects & trait::kExits) != 0 || !may_fork())
      return false;
    ways = logic.blocks.size();
    if (!way_) return false;
    const std::size_t loose_tests = loose_tests_;
    require(logic.blocks[*way_], wanted);
    // A way needs no key if the index can apply all of its tests.
    if (!kernel.is_stuck() && loose_tests_ == loose_tests) after_last_key = kernel.checkpoint();
    is_selective = !kernel.is_stuck() && (has_varying_key || loose_tests_ == loose_tests);
    return true;
  }

  bool require_element(const Instruction& test, bool wanted) {
    if (!wanted || !test.calls(Intrinsic::Contains) || !may_fork() || keys_ == Kernel::kMostKeys)
      return false;
    Operand list = input_of(test.operands[0]);
    if (!list || list->is_literal() || input_of(test.operands[1])) return false;
    ways = 1;
    if (!way_) return false;
    add_key(KernelOp::Among, list, kernel.vector_of(test.operands[1]));
    is_selective = !kernel.is_stuck();
    return true;
  }

  void add_key(KernelOp kind, Operand input, VectorId own) {
    kernel.add_gate(kind, input, own);
    if (kernel.is_stuck()) return;
    ++keys_;
    has_varying_key |= !input->is_literal();
    after_last_key = kernel.checkpoint();
  }

  bool require_comparison(const Instruction& test, bool wanted) {
    const bool is_order = test.op >= Op::Less && test.op <= Op::GreaterEqual;
    const bool cannot_fail = test.is(Op::Equal) || test.is(Op::NotEqual) ||
                             (test.is(Op::Test) && static_cast<Op>(test.immediates[0]) != Op::Match);
    if (!is_order && !cannot_fail) return false;
    Operand left = input_of(test.operands[0]);
    Operand right = input_of(test.operands[1]);
    if (!left == !right) return false;
    Operand input = left ? left : right;
    const bool is_key = test.is(wanted ? Op::Equal : Op::NotEqual) && keys_ < Kernel::kMostKeys;
    // A test against a literal is the same in each lookup, so the index can apply it.
    if (!is_key && input->is_literal()) return false;
    const VectorId own = kernel.vector_of(test.operands[left ? 1 : 0]);
    if (is_key) add_key(KernelOp::Key, input, own);
    if (is_order) kernel.add_gate(KernelOp::Guard, input, own);
    loose_tests_ += is_key ? 0 : 1;
    return true;
  }

  std::optional<std::size_t> way_;
  std::size_t keys_ = 0;
  std::size_t loose_tests_ = 0;  // Comparisons that every item is taken to pass.
};

// Gives the plan nothing unless each way rules items out, and some way by a key that differs among lookups.
void plan_alternatives(const Pipeline& pipeline, std::size_t ways, Builder& builder) {
  boost::container::small_vector<KeyFinder, ScanPlan::kMostAlternatives> finders;
  for (std::size_t way = 0; way < ways; ++way) finders.emplace_back(way).require_all(pipeline);
  if (!std::ranges::all_of(finders, &KeyFinder::is_selective) ||
      std::ranges::none_of(finders, &KeyFinder::has_varying_key))
    return;
  Plan& plan = plan_of(*pipeline.sink, builder);
  const std::span<Kernel> kernels(builder.heap().array<Kernel>(ways), ways);
  std::vector<Operand> all_inputs(plan.search_inputs.begin(), plan.search_inputs.end());
  for (std::size_t way = 0; way < ways; ++way) {
    std::span<Operand> inputs;
    kernels[way] = finders[way].kernel.finish(finders[way].after_last_key, VectorId::Items, builder, inputs);
    all_inputs.insert(all_inputs.end(), inputs.begin(), inputs.end());
  }
  plan.scan.alternatives = kernels;
  plan.search_inputs = builder.arena().copy(all_inputs);
}

void plan_index(Instruction& sink, Builder& builder) {
  const Pipeline pipeline(sink);
  if (pipeline.is_range()) return;
  KeyFinder finder;
  finder.require_all(pipeline);
  if (finder.after_last_key.steps != 0) {
    Plan& plan = plan_of(sink, builder);
    plan.scan.search =
        finder.kernel.finish(finder.after_last_key, VectorId::Items, builder, plan.search_inputs);
  }
  if (finder.ways != 0 && finder.ways <= ScanPlan::kMostAlternatives)
    plan_alternatives(pipeline, finder.ways, builder);
}

}  // namespace

bool plan_indexes(PassContext& context) {
  for_each_instruction(context.function, [&](Instruction& instruction) {
    if (instruction.has(trait::kLoops) && !instruction.is_streamed) plan_index(instruction, context.builder);
  });
  return false;
}

}  // namespace wcl::core::ir
