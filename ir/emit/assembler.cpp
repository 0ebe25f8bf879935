#include "ir/emit/assembler.h"

#include <algorithm>
#include <cstring>

#include "runtime/fault/fault.h"

namespace wcl::core::ir {

void Assembler::start() {
  if (words_.empty()) {
    constexpr std::size_t kUsualWords = 256;
    words_.extend_to(kUsualWords);
    constants_.reserve(kUsualWords / 8);
    free_.reserve(kUsualWords / 8);
  }
  size_ = 0;
  constants_.clear();
  free_.clear();
  labels_.clear();
  registers_ = 0;
}

void Assembler::put(const Head& head, std::span<const Word> operands) {
  const OpInfo& info = info_of(head.op);
  assert(is_bytecode(head.op) &&
         (info.operands == kAnyCount || std::cmp_equal(info.operands, operands.size())));
  constexpr std::size_t kLongestHead = 7;
  words_.extend_to(size_ + kLongestHead + operands.size());
  Word* out = words_.data() + size_;
  size_ += info.operands_at + operands.size();
  // A part that this operation lacks is overwritten by the next.
  out[0] = static_cast<Word>(head.op) | static_cast<Word>(head.result) << 8;
  out[1] = static_cast<Word>(head.loc);
  std::memcpy(out + info.immediates_at, &head.immediates, sizeof(Immediates));
  out[info.target_at] = static_cast<Word>(head.target);
  out[info.count_at] = static_cast<Word>(operands.size());
  out += info.operands_at;
  for (const Word operand : operands) *out++ = operand;
}

const Chunk* Assembler::finish(Arena& arena, Loc loc) {
  if (registers_ >= kMaxRegisters) fail(Code::E057, "this expression has too many parts");
  if (constants_.size() >= kMaxRegisters * 8) fail(Code::E057, "this expression has too many constants");
  auto* constants = static_cast<Value*>(
      arena.allocate(constants_.size() * sizeof(Value) + sizeof(Chunk) + size_ * sizeof(Word)));
  auto* chunk = new (std::reverse_copy(constants_.begin(), constants_.end(), constants)) Chunk{
      static_cast<std::uint32_t>(size_), static_cast<std::uint32_t>(constants_.size()), registers_, loc};
  Word* const code = const_cast<Word*>(chunk->code());
  std::copy_n(words_.data(), size_, code);
  for (Word* at = code; !labels_.empty() && at != code + chunk->words;
       at = const_cast<Word*>(next_instruction(at))) {
    const OpInfo& info = info_of(op_of(at));
    if (info.has(trait::kJumps)) at[info.target_at] = labels_[at[info.target_at]];
  }
  assert(!verify(*chunk));
  return chunk;
}

}  // namespace wcl::core::ir
