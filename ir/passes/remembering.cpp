// Wraps each pipeline, and each builtin that reads a whole list, in `Remembered`. A run then computes it only
// a few times for the same inputs, however many blocks, rounds or calls ask for it.
//
// The wrapper has a signature, which spells out the computation and is the same wherever that is written,
// and the inputs: all that it reads from outside. An input that the computation may never need is only
// peeked at, since evaluating it could add a failure.
#include <algorithm>
#include <array>
#include <cstring>
#include <string>
#include <string_view>

#include "ir/analysis.h"
#include "ir/passes/optimizer.h"
#include "ir/plan.h"

namespace wcl::core::ir {
namespace {

constexpr std::size_t kMostInputs = 16;
constexpr std::size_t kMostSignature = 2048;

// Whether the block only follows members from one value or slot.
bool is_path(const Block& block) {
  for (const Instruction* step = block.first; step; step = step->next) {
    const bool is_member = step->is(Op::Member) && (step == block.first || step->operands[0]->next == step);
    if (!is_member && !(step == block.first && step->has(trait::kReads))) return false;
  }
  return block.first && block.result == block.last;
}

// The signature and the inputs of one computation.
class Description {
 public:
  explicit Description(Builder& builder) : builder_(builder) {}

  boost::container::small_vector<Operand, kMostInputs> inputs;
  Block peeks;  // They must run before the computation.

  bool is_usable() const { return is_usable_ && inputs.size() <= kMostInputs; }
  std::string_view signature() const { return {signature_.data(), signature_size_}; }

  void add(Instruction& instruction) {
    if (!is_usable()) return;
    if (instruction.has(trait::kReads)) return stand_for(instruction, peek(instruction, nullptr));
    if (instruction.is(Op::Once) && is_path(instruction.blocks[0]) && peek_path(instruction)) return;
    if (instruction.is(Op::Peek) || instruction.is(Op::PeekMember)) return;
    put(static_cast<std::uint8_t>(instruction.op));
    const bool looks = instruction.has(trait::kLooks);
    if (looks) put(static_cast<std::uint16_t>(instruction.immediates[0] & ~std::uint32_t{Viewpoint::kRoot}));
    is_usable_ &= !looks || (instruction.immediates[0] & (Viewpoint::kHeader | Viewpoint::kArgument)) == 0;
    for (unsigned i = looks ? 2 : 0; i < info_of(instruction.op).immediates && !instruction.is(Op::Once); ++i)
      put(instruction.immediates[i]);
    const std::span<Operand> operands =
        instruction.is(Op::Remembered) ? std::span<Operand>() : instruction.operands;
    put(static_cast<std::uint32_t>(operands.size() << 16 | instruction.blocks.size()));
    for (Operand operand : operands) mention(operand);
    for (Block& block : instruction.blocks) {
      for (Instruction& parameter : block.parameters) define(parameter);
      for (Instruction* inner = block.first; inner; inner = inner->next) add(*inner);
      put(static_cast<std::uint8_t>(Op::Return));
      mention(block.result);
    }
    define(instruction);
  }

 private:
  enum class Mention : std::uint8_t { Inner, Input, Bits };
  struct Entry {
    const Instruction* value;
    Mention as;
    std::uint16_t number;
  };

  template <typename Plain>
  void put(Plain plain) {
    is_usable_ &= signature_size_ + sizeof(plain) <= signature_.size();
    if (!is_usable_) return;
    std::memcpy(signature_.data() + signature_size_, &plain, sizeof(plain));
    signature_size_ += sizeof(plain);
  }

  const Entry* entry_of(const Instruction* value) const {
    const auto found =
        std::find_if(known_.rbegin(), known_.rend(), [&](Entry each) { return each.value == value; });
    return found == known_.rend() ? nullptr : &*found;
  }

  void define(const Instruction& value) {
    known_.push_back({&value, Mention::Inner, static_cast<std::uint16_t>(known_.size())});
  }

  void stand_for(const Instruction& value, Operand input) {
    known_.push_back({&value, Mention::Input, static_cast<std::uint16_t>(inputs.size())});
    inputs.push_back(input);
  }

  void mention(Operand value) {
    if (!is_usable()) return;
    if (value->is_literal() &&
        (value->value.is_scalar() || value->value.is(Tag::Symbol) || value->value.is(Tag::Internal))) {
      put(Mention::Bits);
      put(value->value.tag());
      return put(value->value.bits());
    }
    const Entry* entry = entry_of(value);
    if (!entry) {
      stand_for(*value, value);
      entry = &known_.back();
    }
    put(entry->as);
    put(entry->number);
  }

  Operand peek(const Instruction& step, Operand object) {
    const Immediates at = step.immediates;
    const Immediates slot = step.is(Op::Outer) ? at : Immediates{step.is(Op::Global) ? kNone : 0, at[0]};
    Instruction* made = object ? builder_.make(Op::PeekMember, step.loc, std::array{object, step.operands[1]})
                               : builder_.make(Op::Peek, step.loc, {}, slot);
    peeks.append(made);
    return made;
  }

  // The input is then `a.team` rather than `a`, so that all of one team share the result.
  bool peek_path(const Instruction& once) {
    const Instruction* step = once.blocks[0].first;
    Operand object = step->is(Op::Member) ? step->operands[0] : nullptr;
    if (const Entry* entry = object ? entry_of(object) : nullptr) {
      if (entry->as != Mention::Input) return false;
      object = inputs[entry->number];
    }
    for (; step; step = step->next) object = peek(*step, object);
    stand_for(once, object);
    return true;
  }

  Builder& builder_;
  boost::container::small_vector<Entry, 32> known_;
  std::array<char, kMostSignature> signature_;
  std::size_t signature_size_ = 0;
  bool is_usable_ = true;
};

class Remembering {
 public:
  explicit Remembering(Builder& builder) : builder_(builder) {}

  bool has_changed = false;

  void visit(Block& block) {
    const Instruction* costly = block.first;
    while (costly && !is_costly(*costly, costly->next)) costly = costly->next;
    if (!costly) return;
    Block unit;
    for (Instruction* chain = block.take(); chain;) {
      Instruction* instruction = pop(chain);
      unit.append(instruction);
      if (instruction->is_streamed) continue;
      if (!is_costly(*instruction, chain) || !wrap(unit, block)) {
        for (Instruction* parts = unit.take(); parts;) block.append(pop(parts));
      }
    }
  }

 private:
  // Lists that are joined count only if a loop is about to go through them.
  static bool is_costly(const Instruction& instruction, const Instruction* next) {
    const bool feeds_a_loop = next && next->is(Op::Iterate) && next->operands[0] == &instruction;
    if (feeds_a_loop && (instruction.is(Op::Add) || instruction.calls(Intrinsic::Concat))) return true;
    const bool scans =
        instruction.is(Op::Finish) || (instruction.is(Op::Builtin) && instruction.builtin().scans);
    return instruction.has(trait::kLoops) || (scans && !instruction.operands.empty());
  }

  // `unit` holds one instruction, after the streams that feed it.
  bool wrap(Block& unit, Block& into) {
    const bool is_range = unit.first->is(Op::Range) || unit.first->calls(Intrinsic::Range);
    Operand source = is_range ? unit.first->operands[1] : unit.first->operands[0];
    if (source->is(Op::List) || (source->is_literal() && !is_long(source->value))) return false;
    Description description(builder_);
    for (Instruction* part = unit.first; part; part = part->next) {
      if ((part->effects & (trait::kEffect | trait::kSituated)) != 0) return false;
      description.add(*part);
    }
    if (!description.is_usable()) return false;
    for (Instruction* chain = description.peeks.take(); chain;) into.append(pop(chain));
    Operand signature = builder_.constant(make_string(builder_.heap(), description.signature()));
    description.inputs.insert(description.inputs.begin(), {source, signature});

    // The last instruction itself becomes the wrapper, so that its users need no change.
    Instruction* last = unit.last;
    Block body{.result = builder_.arena().make(*last)};
    for (Instruction* chain = unit.take(); chain != last;) body.append(pop(chain));
    body.append(body.result);
    last->op = Op::Remembered;
    last->operands = builder_.arena().copy(description.inputs);
    last->blocks = {builder_.arena().make(body), 1};
    into.append(last);
    return has_changed = true;
  }

  Builder& builder_;
};

}  // namespace

bool remember_results(PassContext& context) {
  Remembering remembering(context.builder);
  for_each_block(context.function, [&](Block& block) { remembering.visit(block); });
  return remembering.has_changed;
}

}  // namespace wcl::core::ir
