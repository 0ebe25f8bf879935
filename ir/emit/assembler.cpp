#include "ir/emit/assembler.h"

#include <algorithm>

#include "runtime/fault/fault.h"

namespace wcl::core::ir {

void Assembler::start() {
  words_.clear();
  constants_.clear();
  free_.clear();
  labels_.clear();
  registers_ = 0;
}

void Assembler::put(const Head& head, std::span<const Word> operands) {
  const OpInfo& info = info_of(head.op);
  assert(is_bytecode(head.op) &&
         (info.operands == kAnyCount || std::cmp_equal(info.operands, operands.size())));
  words_.push_back(static_cast<Word>(head.op) |
                   (info.has(trait::kResult) ? static_cast<Word>(head.result) << 8 : 0));
  if (info.has(trait::kFails)) words_.push_back(static_cast<Word>(head.loc));
  for (unsigned i = 0; i < info.immediates; ++i) words_.push_back(head.immediates[i]);
  if (info.has(trait::kJumps)) words_.push_back(static_cast<Word>(head.target));
  if (info.operands == kAnyCount) words_.push_back(static_cast<Word>(operands.size()));
  words_.append(operands);
}

const Chunk* Assembler::finish(Arena& arena, Loc loc) {
  if (registers_ >= kMaxRegisters) fail(Code::E057, "this expression has too many parts");
  if (constants_.size() >= kMaxRegisters * 8) fail(Code::E057, "this expression has too many constants");
  auto* constants = static_cast<Value*>(
      arena.allocate(constants_.size() * sizeof(Value) + sizeof(Chunk) + words_.size() * sizeof(Word)));
  auto* chunk = new (std::reverse_copy(constants_.begin(), constants_.end(), constants))
      Chunk{static_cast<std::uint32_t>(words_.size()), static_cast<std::uint32_t>(constants_.size()),
            registers_, loc};
  Word* const code = const_cast<Word*>(chunk->code());
  std::ranges::copy(words_, code);
  for (Word* at = code; !labels_.empty() && at != code + chunk->words;
       at = const_cast<Word*>(next_instruction(at))) {
    const OpInfo& info = info_of(op_of(at));
    if (info.has(trait::kJumps)) at[info.target_at] = labels_[at[info.target_at]];
  }
  assert(!verify(*chunk));
  return chunk;
}

}  // namespace wcl::core::ir
