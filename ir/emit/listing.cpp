#include "ir/emit/listing.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <unordered_map>
#include <vector>

#include "ir/passes/kernel_builder.h"
#include "runtime/formats/display.h"
#include "runtime/source/diagnostics.h"

namespace wcl::core {
namespace {

std::string spell_constant(Value value, bool is_hidden) {
  if (value.is(Tag::Internal)) return "<static>";
  if (value.is(Tag::Empty)) return "<absent>";
  if (value.is(Tag::Pending)) return "<unset>";
  return is_hidden ? "<redacted>" : scrub(quote(value), {});
}

std::string spell_operation(Op op, const std::uint32_t* immediates, std::vector<std::string> operands) {
  const OpInfo& info = info_of(op);
  std::string text;
  for (const char* letter = info.name; *letter != 0; ++letter) {
    if (*letter < 'a' && !text.empty()) text += '_';
    text += static_cast<char>(*letter | 32);
  }
  const bool looks = info.has(trait::kLooks);
  if (op == Op::Builtin || op == Op::Finish || op == Op::Update) {
    text += fmt::format(" {}", all_builtins()[immediates[2]].name);
  } else if (op == Op::Test) {
    text += fmt::format(" {}", spell_operation(static_cast<Op>(immediates[0]), nullptr, {}));
  } else if (op == Op::Fail) {
    text += fmt::format(" {}", code_name(static_cast<Code>(immediates[0])));
  } else if (op == Op::Peek && immediates[0] == kNone) {
    text += fmt::format(" global [{}]", immediates[1]);
  } else if (op != Op::JumpIfFalse && op != Op::JumpIfTrue && op != Op::CheckBool) {
    for (unsigned i = looks ? 2 : 0; i < info.immediates; ++i) text += fmt::format(" [{}]", immediates[i]);
  }
  for (std::size_t i = 0; i < operands.size(); ++i) text.append(i == 0 ? " " : ", ").append(operands[i]);
  if (looks && (std::bit_cast<Viewpoint>(immediates[0]).flags & Viewpoint::kHeader) != 0)
    text += " (in a header)";
  return text;
}

// Says what a loop's plan does, such as " (index on 2 keys, batches)".
std::string spell_plan(const ScanPlan& plan) {
  const auto keys = std::ranges::count(plan.search.steps, KernelOp::Key, &KernelStep::kind);
  const std::size_t ways = plan.alternatives.size();
  const std::string index = ways == 1   ? "index on a list of keys"
                            : ways > 1  ? fmt::format("indexes on {} alternatives", ways)
                            : keys == 0 ? ""
                                        : fmt::format("index on {} key{}", keys, keys == 1 ? "" : "s");
  const bool has_batches = plan.sink != ScanPlan::Sink::None;
  return fmt::format(" ({}{}{})", index, !index.empty() && has_batches ? ", " : "",
                     has_batches ? "batches" : "");
}

class Lister {
 public:
  explicit Lister(bool hides_constants) : hides_constants_(hides_constants) {}

  std::string text;

  void list(const ir::Block& block, const std::string& indent, std::string_view last_word) {
    for (const ir::Instruction* each = block.first; each; each = each->next) list(*each, indent);
    text += fmt::format("{}{} {}\n", indent, last_word, spell(*block.result));
  }

 private:
  std::string spell(const ir::Instruction& value) {
    if (value.hole() != 0) return fmt::format("${}", value.hole());
    if (value.is(Op::Constant)) return spell_constant(value.value, hides_constants_);
    return fmt::format("%{}", numbers_.try_emplace(&value, numbers_.size()).first->second);
  }

  void list(const ir::Instruction& instruction, const std::string& indent) {
    std::vector<std::string> operands;
    // The first two operands of `Remembered` are for the run alone.
    for (ir::Operand operand : instruction.operands.subspan(instruction.is(Op::Remembered) ? 2 : 0))
      operands.push_back(spell(*operand));
    text += indent + (instruction.has(trait::kResult) ? spell(instruction) + " = " : "");
    text += spell_operation(instruction.op, instruction.immediates.data(), std::move(operands));
    if (instruction.is_streamed) text += " (streamed)";
    if (instruction.plan) text += spell_plan(instruction.plan->scan);
    for (const ir::Block& block : instruction.blocks) {
      text += " {";
      for (const ir::Instruction& parameter : block.parameters)
        text += fmt::format(" {}{}", spell(parameter), &parameter == &block.parameters.back() ? " =>" : ",");
      if (block.first) {
        text += "\n";
        list(block, indent + "  ", "give");
        text += indent + "}";
      } else {
        text += fmt::format(" {} }}", spell(*block.result));
      }
    }
    text += "\n";
  }

  bool hides_constants_;
  std::unordered_map<const ir::Instruction*, std::size_t> numbers_;
};

}  // namespace

std::string list_function(const ir::Block& function, bool hides_constants) {
  Lister lister(hides_constants);
  lister.list(function, "  ", "return");
  return lister.text;
}

std::string disassemble(const Chunk& chunk, bool hides_constants) {
  std::string text;
  for (const Word* at = chunk.code(); at != chunk.code() + chunk.words; at = next_instruction(at)) {
    std::vector<std::string> operands;
    for (const Word operand : operands_of(at)) {
      const bool is_signature = (op_of(at) == Op::Recall && operands.size() == 1) ||
                                (op_of(at) == Op::Remember && operands.size() == 2);
      operands.push_back(is_signature ? "<static>"
                         : is_constant_operand(operand)
                             ? spell_constant(chunk.constant(operand), hides_constants)
                             : fmt::format("r{}", operand / sizeof(Value)));
    }
    const OpInfo& info = info_of(op_of(at));
    text += fmt::format("{:4}  {}{}{}\n", at - chunk.code(),
                        info.has(trait::kResult) ? fmt::format("r{} = ", result_of(at)) : "",
                        spell_operation(op_of(at), at + info.immediates_at, std::move(operands)),
                        info.has(trait::kJumps) ? fmt::format(" -> {}", at[info.target_at]) : "");
  }
  return text;
}

}  // namespace wcl::core
