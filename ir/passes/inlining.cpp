// Puts a lambda's body where it is called. An inlined call takes no frame, so it does not count against the
// call depth.
#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

// A lambda with several callers is copied, which these keep from running away.
constexpr std::uint32_t kMostNestedCopies = 8;
constexpr std::uint32_t kMostCopiedAtOnce = 128;
constexpr std::uint32_t kMostCopied = 4096;
// This keeps the C++ stack short in this pass and the later ones.
constexpr std::uint32_t kMostDepth = 256;

std::uint32_t size_of(const Block& block) {
  std::uint32_t size = 0;
  for_each_instruction(block, [&](const Instruction& /*each*/) { ++size; });
  return size;
}

// While a value's block is being copied, its `link` is its copy. Otherwise that is null.
class Copier {
 public:
  explicit Copier(Builder& builder) : builder_(builder) {}

  Block copy(const Block& original) {
    Block made{builder_.make_parameters(original.parameters.size())};
    for (std::size_t i = 0; i < made.parameters.size(); ++i)
      original.parameters[i].link = &made.parameters[i];
    for (Instruction* instruction = original.first; instruction; instruction = instruction->next) {
      Instruction* twin = builder_.arena().make(*instruction);
      twin->uses = 0;
      twin->operands = builder_.arena().copy(instruction->operands);
      for (Operand& operand : twin->operands) operand = use(operand);
      twin->blocks = builder_.arena().copy(instruction->blocks);
      for (Block& block : twin->blocks) block = copy(block);
      made.append(instruction->link = twin);
    }
    made.result = use(original.result);
    for (Instruction& parameter : original.parameters) parameter.link = nullptr;
    for (Instruction* each = original.first; each; each = each->next) each->link = nullptr;
    return made;
  }

 private:
  static Operand use(Operand operand) {
    redirect(operand);
    if (operand->link) operand = operand->link;
    ++operand->uses;
    return operand;
  }

  Builder& builder_;
};

class Inlining {
 public:
  explicit Inlining(PassContext& context) : context_(context) {}

  bool has_changed = false;

  void visit(Block& block) {
    splice(block.take(), block);
    redirect(block.result);
    // A lambda's own body comes last, since it may have moved to its caller by now.
    for (Instruction* each = block.first; each; each = each->next) {
      if (each->is(Op::Closure)) visit_deeper(each->blocks[0]);
    }
    // Those bodies may have taken the last use of a lambda that stands before them.
    for (Instruction* chain = block.take(); chain;) {
      if (Instruction* instruction = pop(chain); !instruction->is(Op::Alias)) block.append(instruction);
    }
  }

 private:
  void visit_deeper(Block& block) {
    ++depth_;
    visit(block);
    --depth_;
  }

  void splice(Instruction* chain, Block& into) {
    while (chain) {
      Instruction* instruction = pop(chain);
      redirect_operands(*instruction);
      if (instruction->is(Op::CheckFunction) && instruction->operands[0]->is(Op::Closure)) {
        --instruction->operands[0]->uses;
        replace(instruction, instruction->operands[0]);
        has_changed = true;
        continue;
      }
      if (instruction->is(Op::Call) && inline_call(*instruction, into)) continue;
      if (!instruction->is(Op::Closure)) {
        for (Block& inner : instruction->blocks) visit_deeper(inner);
      }
      into.append(instruction);
    }
  }

  // The body to inline, which nothing else holds. It has no result if the call must stay.
  Block body_for(Instruction& callee, std::size_t arity) {
    const auto fits = [&](const Instruction* closure) {
      return closure && closure->is(Op::Closure) && closure->blocks[0].parameters.size() == arity;
    };
    if (fits(&callee) && callee.uses == 1) return callee.blocks[0];
    if (copies_ >= kMostNestedCopies || copied_ > kMostCopied) return {};
    if (callee.definition() != 0) {
      const Instruction* closure = context_.definitions.lower_definition(callee.definition());
      if (closure) copied_ += 1 + size_of(closure->blocks[0]);
      return fits(closure) ? closure->blocks[0] : Block();
    }
    if (!fits(&callee)) return {};
    // Measuring a long lambda counts too, so that many calls of one stay cheap.
    const std::uint32_t size = size_of(callee.blocks[0]);
    copied_ += 1 + size;
    if (size >= kMostCopiedAtOnce) return {};
    return Copier(context_.builder).copy(callee.blocks[0]);
  }

  bool inline_call(Instruction& call, Block& into) {
    Instruction& callee = *call.operands[0];
    const std::span<Operand> arguments = call.operands.subspan(1);
    Block body = depth_ < kMostDepth ? body_for(callee, arguments.size()) : Block();
    if (!body.result) return false;
    const std::uint32_t copy = callee.is(Op::Closure) && callee.uses == 1 ? 0 : 1;
    if (--callee.uses == 0) replace(&callee, context_.builder.constant(Value()));
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      --arguments[i]->uses;
      replace(&body.parameters[i], arguments[i]);
    }
    ++depth_;
    copies_ += copy;
    splice(body.take(), into);
    copies_ -= copy;
    --depth_;
    redirect(body.result);
    --body.result->uses;
    replace(&call, body.result);
    return has_changed = true;
  }

  PassContext& context_;
  std::uint32_t depth_ = 0;
  std::uint32_t copies_ = 0;  // Around the place that is being visited.
  std::uint32_t copied_ = 0;  // Instructions, in all.
};

}  // namespace

bool inline_calls(PassContext& context) {
  Inlining inlining(context);
  inlining.visit(context.function);
  return inlining.has_changed;
}

}  // namespace wcl::core::ir
