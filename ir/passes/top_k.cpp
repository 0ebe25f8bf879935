// Turns a sort of which only the first or last few items are taken into `Top`, which keeps no others. Every
// key is still computed and checked.
#include "ir/analysis.h"
#include "ir/passes/optimizer.h"

namespace wcl::core::ir {
namespace {

class Shortening {
 public:
  explicit Shortening(Builder& builder) : builder_(builder) {}

  bool has_changed = false;

  void visit(Block& block) {
    bool has_any = false;
    for (Instruction* each = block.first; each; each = each->next) each->link = nullptr;
    for (Instruction* each = block.first; each; each = each->next) has_any |= shorten(*each);
    if (!has_any) return;
    has_changed = true;
    // The count may be computed after the sort, so what feeds a taker moves up to it.
    for (Instruction* chain = block.take(); chain;) {
      Instruction* instruction = pop(chain);
      if (instruction->link) continue;
      if (!instruction->operands.empty()) append_feeders(*instruction, block);
      block.append(instruction);
    }
  }

 private:
  static void append_feeders(const Instruction& user, Block& block) {
    Instruction* feeder = user.operands[0];
    if (feeder->link != &user || !can_sink(*feeder, user)) return;
    append_feeders(*feeder, block);
    block.append(feeder);
  }

  // How many items from the start of its first operand the instruction reads, or null.
  Operand count_taken(const Instruction& taker) {
    if (taker.calls(Intrinsic::Take)) return taker.operands[1];
    if (taker.calls(Intrinsic::Head)) return builder_.constant(Value::integer(1));
    if (!taker.is(Op::Index) && !taker.calls(Intrinsic::At)) return nullptr;
    const Value index = taker.operands[1]->is_literal() ? taker.operands[1]->value : Value();
    const bool is_small = index.is(Tag::Int) && index.as_int() >= 0 && index.as_int() < INT32_MAX;
    return is_small ? builder_.constant(Value::integer(index.as_int() + 1)) : nullptr;
  }

  // Each instruction between the sort and the taker gets its user as its `link`.
  bool shorten(Instruction& taker) {
    if (taker.operands.empty() || !can_sink(*taker.operands[0], taker)) return false;
    Instruction* reversal = taker.operands[0]->calls(Intrinsic::Reverse) ? taker.operands[0] : nullptr;
    Instruction* user = reversal ? reversal : &taker;
    Instruction* sort = user->operands[0];
    if (!can_sink(*sort, *user) || !(sort->is(Op::Sort) || sort->calls(Intrinsic::Sort))) return false;
    Operand count = count_taken(taker);
    // `sort` of what may be no list has its own message.
    if (!count || (!sort->is(Op::Sort) && sort->operands[0]->known != Known::List)) return false;
    if (!sort->is(Op::Sort)) {
      const std::span<Instruction> item = builder_.make_parameters(1);
      sort->blocks = {builder_.arena().make(Block{.parameters = item, .result = item.data()}), 1};
      sort->immediates[2] = static_cast<std::uint32_t>(SortOrder::Ascending);
    }
    if (reversal) {
      const bool descends = is_descending(static_cast<SortOrder>(sort->immediates[2]));
      sort->immediates[2] =
          static_cast<std::uint32_t>(descends ? SortOrder::DescendingLast : SortOrder::AscendingLast);
      reversal->link = &taker;
    }
    sort->op = Op::Top;
    sort->operands = builder_.arena().copy(std::array{sort->operands[0], count});
    sort->link = user;
    return true;
  }

  Builder& builder_;
};

}  // namespace

bool shorten_sorts(PassContext& context) {
  Shortening shortening(context.builder);
  for_each_block(context.function, [&](Block& block) { shortening.visit(block); });
  return shortening.has_changed;
}

}  // namespace wcl::core::ir
