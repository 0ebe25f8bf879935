#include <fmt/core.h>

#include <vector>

#include "ir/emit/bytecode.h"

namespace wcl::core {
namespace {

const char* fault_of(const Chunk& chunk, const Word* at) {
  const Word* end = chunk.code() + chunk.words;
  if (!is_bytecode(op_of(at))) return "no such operation";
  const OpInfo& info = info_of(op_of(at));
  if (at + info.operands_at > end || next_instruction(at) > end) return "it is cut short";
  if (info.has(trait::kResult) && result_of(at) >= chunk.registers) return "its result is outside the frame";
  for (const Word operand : operands_of(at)) {
    const bool is_constant = is_constant_operand(operand);
    const Word bytes = is_constant ? 0 - operand - Word{sizeof(Value)} : operand;
    if (bytes % sizeof(Value) != 0 ||
        bytes / sizeof(Value) >= (is_constant ? chunk.constants : chunk.registers))
      return "an operand is outside the frame and the constants";
  }
  return nullptr;
}

}  // namespace

std::optional<std::string> verify(const Chunk& chunk) {
  std::vector<bool> starts(chunk.words);
  std::vector<Word> targets;
  Op last = Op::Move;
  for (const Word* at = chunk.code(); at < chunk.code() + chunk.words; at = next_instruction(at)) {
    const auto offset = static_cast<std::size_t>(at - chunk.code());
    if (const char* fault = fault_of(chunk, at)) return fmt::format("instruction {}: {}", offset, fault);
    starts[offset] = true;
    last = op_of(at);
    if (info_of(last).has(trait::kJumps)) targets.push_back(at[info_of(last).target_at]);
  }
  for (const Word target : targets) {
    if (target >= chunk.words || !starts[target]) return fmt::format("no instruction starts at {}", target);
  }
  if (last != Op::Return && last != Op::Fail && last != Op::Jump && last != Op::Repeat)
    return "the code runs past its end";
  return std::nullopt;
}

}  // namespace wcl::core
