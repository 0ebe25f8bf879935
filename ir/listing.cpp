#include "ir/listing.h"

#include <fmt/core.h>

#include <bit>
#include <vector>

#include "runtime/formats/display.h"
#include "runtime/source/diagnostics.h"

namespace wcl::core {
namespace {

std::string spell_constant(Value value, bool is_hidden) {
  if (value.is(Tag::Internal)) return "<static>";
  if (value.is(Tag::Empty)) return "<absent>";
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
  if (op == Op::Builtin) {
    text += fmt::format(" {}", all_builtins()[immediates[2]].name);
  } else if (op == Op::Test) {
    text += " " + spell_operation(static_cast<Op>(immediates[0]), nullptr, {});
  } else if (op == Op::Fail) {
    text += fmt::format(" {}", code_name(static_cast<Code>(immediates[0])));
  } else if (op != Op::JumpIfFalse && op != Op::JumpIfTrue && op != Op::CheckBool) {
    for (unsigned i = looks ? 2 : 0; i < info.immediates; ++i) text += fmt::format(" [{}]", immediates[i]);
  }
  for (std::size_t i = 0; i < operands.size(); ++i) text += (i == 0 ? " " : ", ") + operands[i];
  if (looks && (std::bit_cast<Viewpoint>(immediates[0]).flags & Viewpoint::kHeader) != 0)
    text += " (in a header)";
  return text;
}

}  // namespace

std::string list_function(const Builder& function, bool hides_constants) {
  std::string text;
  std::size_t number = 0;
  for (const Instruction& instruction : function.instructions()) {
    const std::string result = fmt::format("%{} = ", number++);
    if (instruction.is_dead) continue;
    const std::string label = fmt::format("L{}", static_cast<std::uint32_t>(instruction.label));
    if (instruction.op == Op::Label || instruction.op == Op::Begin) {
      text += fmt::format(" {}:\n", label);
      continue;
    }
    std::vector<std::string> operands;
    for (const Operand operand : function.operands(instruction)) {
      operands.push_back(is_constant(operand) ? spell_constant(function.value_of(operand), hides_constants)
                                              : fmt::format("%{}", number_of(operand)));
    }
    const OpInfo& info = info_of(instruction.op);
    text += fmt::format("  {}{}{}\n", info.has(trait::kResult) ? result : "",
                        spell_operation(instruction.op, instruction.immediates.data(), std::move(operands)),
                        info.has(trait::kJumps) ? " -> " + label : "");
  }
  return text;
}

std::string disassemble(const Chunk& chunk, bool hides_constants) {
  std::string text;
  for (const Word* at = chunk.code(); at != chunk.code() + chunk.words; at = next_instruction(at)) {
    std::vector<std::string> operands;
    for (const Word operand : operands_of(at)) {
      operands.push_back(is_constant_operand(operand)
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
