#include "ir/emit/emitter.h"

#include <algorithm>
#include <bit>

namespace wcl::core::ir {
namespace {

bool is_logic(const Instruction& instruction) {
  return instruction.is(Op::All) || instruction.is(Op::Any) || instruction.is(Op::Attempt);
}

// The values from outside that a closure uses, each with how often.
std::vector<std::pair<Operand, std::uint32_t>> free_values_of(Instruction& closure) {
  enum : std::uint32_t { kOwn, kFree };
  for_each_use(closure, [](Operand value) { value->stretch = kFree; });
  for_each_block(closure.blocks[0], [](Block& block) {
    for (Instruction& parameter : block.parameters) parameter.stretch = kOwn;
    for (Instruction* each = block.first; each; each = each->next) each->stretch = kOwn;
  });
  // From here on, a value that has been met has its place in the result, counted from past `kFree`.
  std::vector<std::pair<Operand, std::uint32_t>> values;
  for_each_use(closure, [&](Operand value) {
    if (value->stretch == kOwn || value->is(Op::Constant)) return;
    if (value->stretch == kFree) {
      values.emplace_back(value, 0);
      value->stretch = kFree + static_cast<std::uint32_t>(values.size());
    }
    ++values[value->stretch - kFree - 1].second;
  });
  return values;
}

}  // namespace

Emitter::Emitter(Arena& arena)
    : arena_(arena),
      code_(arena.budget()),
      operands_(&arena.budget()),
      loops_(&arena.budget()),
      expired_(&arena.budget()),
      cells_(&arena.budget()) {}

void Emitter::settle(Instruction& value, Register reg) {
  value.scratch = std::bit_cast<std::uint64_t>(Home{reg, static_cast<std::uint32_t>(loops_.size())});
  if (value.uses == 0) code_.free_register(reg);
}

void Emitter::free_home_of(const Instruction& value) {
  const Home home = home_of(value);
  if (home.loops == loops_.size()) return code_.free_register(home.reg);
  expired_.push_back({home.reg, home.loops});
}

const Chunk* Emitter::emit(Block& function, Loc loc, std::uint32_t holes) {
  return emit_function(function, {}, loc, holes);
}

const Chunk* Emitter::emit_function(Block& function, std::span<const Operand> captures, Loc loc,
                                    std::uint32_t holes) {
  assert(holes == 0 || function.parameters.empty());
  code_.start();
  code_.take_fresh_registers(holes);
  for (Instruction& parameter : function.parameters) settle(parameter, code_.take_fresh_registers(1));
  for (std::uint32_t i = 0; i < captures.size(); ++i) {
    const Register reg = code_.take_register();
    code_.put({Op::Capture, reg, loc, {i}});
    settle(*captures[i], reg);
  }
  emit_until(function, nullptr);
  code_.put({Op::Return}, {word_of(*function.result)});
  assert(loops_.empty() && expired_.empty());
  return code_.finish(arena_, loc);
}

void Emitter::emit_until(const Block& block, const Instruction* end) {
  for (Instruction* each = block.first; each != end; each = each->next) emit_instruction(*each);
}

// `to` is written last, so the block may read what it held.
void Emitter::emit_into(const Block& block, Register to) {
  Instruction& result = *block.result;
  const bool writes_it = &result == block.last && result.uses == 1 &&
                         (result.is(Op::Choose) || (is_bytecode(result.op) && !result.is(Op::Closure)));
  emit_until(block, writes_it ? &result : nullptr);
  if (!writes_it) return code_.move(to, use(result));
  if (result.is(Op::Choose)) return emit_choice(result, to);
  emit_plain(result, to);
}

// Jumps if the condition is `wanted`. A jump checks its operand, so it does the work of `CheckBool` and
// `Not`.
void Emitter::emit_branch(const Block& condition, bool wanted, Label to) {
  Instruction* test = condition.result;
  const Instruction* end = nullptr;
  const auto is_last = [&] { return test->uses == 1 && (end ? test->next == end : test == condition.last); };
  Assembler::Head jump{.op = Op::Jump, .loc = test->loc, .target = to};
  for (; is_last() && (test->is(Op::Not) || test->is(Op::CheckBool)); test = test->operands[0]) {
    end = test;
    wanted = wanted != test->is(Op::Not);
    jump.loc = test->loc;
    jump.immediates =
        test->is(Op::Not) ? Immediates{static_cast<std::uint32_t>(BoolUse::Logic)} : test->immediates;
  }
  const bool jumps_itself = is_last() && (is_logic(*test) || test->is(Op::Absent));
  emit_until(condition, jumps_itself ? test : end);
  if (jumps_itself && is_logic(*test)) return emit_logic(*test, wanted, to);
  jump.op = jumps_itself ? (wanted ? Op::JumpIfEmpty : Op::JumpUnlessEmpty)
            : wanted     ? Op::JumpIfTrue
                         : Op::JumpIfFalse;
  code_.put(jump, {use(jumps_itself ? *test->operands[0] : *test)});
}

void Emitter::emit_logic(const Instruction& logic, bool wanted, Label to) {
  // The first block that gives this decides the result. An attempt gives it if something is absent.
  const bool decides = logic.is(Op::Any);
  const Label decided = decides == wanted ? to : code_.label();
  const Label outer = std::exchange(absent_, logic.is(Op::Attempt) ? decided : absent_);
  for (const Block& block : logic.blocks.first(logic.blocks.size() - 1)) emit_branch(block, decides, decided);
  emit_branch(logic.blocks.back(), wanted, to);
  absent_ = outer;
  if (decided != to) code_.bind(decided);
}

void Emitter::emit_choice(const Instruction& choice, Register to) {
  const Label end = code_.label();
  for (std::size_t i = 0; i + 1 < choice.blocks.size(); i += 2) {
    const Label next = code_.label();
    emit_branch(choice.blocks[i], false, next);
    emit_into(choice.blocks[i + 1], to);
    code_.jump(end);
    code_.bind(next);
  }
  emit_into(choice.blocks.back(), to);
  code_.bind(end);
}

[[gnu::always_inline]] inline void Emitter::emit_instruction(Instruction& instruction) {
  if (instruction.is_streamed) return;
  if (instruction.is(Op::Need))
    return code_.put({.op = Op::JumpIfEmpty, .target = absent_}, {use(*instruction.operands[0])});
  if (instruction.is(Op::Once)) return emit_once(instruction);
  const Register result = instruction.is(Op::Closure)      ? emit_closure(instruction)
                          : is_bytecode(instruction.op)    ? emit_plain(instruction, Register::None)
                          : instruction.has(trait::kLoops) ? emit_pipeline(instruction)
                                                           : emit_structured(instruction);
  if (instruction.has(trait::kResult)) settle(instruction, result);
}

// An instruction reads all of its operands before it writes, so their registers are free for its result.
[[gnu::always_inline]] inline Register Emitter::emit_plain(Instruction& instruction, Register to) {
  operands_.extend_to(instruction.operands.size());
  Word* out = operands_.data();
  for (Operand operand : instruction.operands) *out++ = use(*operand);
  if (to == Register::None && instruction.has(trait::kResult)) to = code_.take_register();
  code_.put({instruction.op, to, instruction.loc, instruction.immediates}, {operands_.data(), out});
  return to;
}

Register Emitter::emit_structured(Instruction& instruction) {
  const Register result = code_.take_register();
  if (instruction.is(Op::Choose)) {
    emit_choice(instruction, result);
  } else if (instruction.is(Op::Remembered)) {
    emit_remembered(instruction, result);
  } else if (instruction.is(Op::OrElse)) {
    const Label end = code_.label();
    code_.move(result, use(*instruction.operands[0]));
    code_.put({.op = Op::JumpUnlessEmpty, .target = end}, {Assembler::word_of(result)});
    emit_into(instruction.blocks[0], result);
    code_.bind(end);
  } else {
    const Label end = code_.label();
    code_.move(result, code_.word_of(Value::boolean(false)));
    emit_logic(instruction, false, end);
    code_.move(result, code_.word_of(Value::boolean(true)));
    code_.bind(end);
  }
  return result;
}

// Inside the closure, each captured value has a register and a count of uses of its own.
Register Emitter::emit_closure(Instruction& closure) {
  const auto free_values = free_values_of(closure);
  std::vector<Operand> captures;
  std::vector<std::pair<std::uint64_t, std::uint32_t>> outside;
  for (const auto& [value, uses] : free_values) {
    captures.push_back(value);
    outside.emplace_back(value->scratch, value->uses - uses + 1);
    value->uses = uses;
  }
  Emitter inner(arena_);
  inner.on_closure = on_closure;
  Lambda lambda = *closure.value.pointer<const Lambda>();
  lambda.parameters = arena_.copy(lambda.parameters);
  lambda.code = inner.emit_function(closure.blocks[0], captures, closure.loc, 0);
  if (on_closure) on_closure(closure, *lambda.code);
  operands_.clear();
  operands_.push_back(code_.word_of(Value::internal(arena_.make(lambda))));
  for (std::size_t i = 0; i < captures.size(); ++i) {
    std::tie(captures[i]->scratch, captures[i]->uses) = outside[i];
    operands_.push_back(use(*captures[i]));
  }
  const Register result = code_.take_register();
  code_.put({Op::Closure, result, closure.loc, closure.immediates}, operands_);
  return result;
}

// Its register is that of the outermost of its loops, which has unset it.
void Emitter::emit_once(const Instruction& once) {
  const Register cell = home_of(once).reg;
  const Label end = code_.label();
  code_.put({.op = Op::JumpIfSet, .target = end}, {Assembler::word_of(cell)});
  emit_into(once.blocks[0], cell);
  // The value outlives the rounds that are under way, so they must free nothing.
  const bool may_point_at_scratch = once.known != Known::Bool && once.known != Known::Number &&
                                    (once.effects & (trait::kAllocates | trait::kLooks)) != 0;
  for (const Loop& loop : std::span(loops_).last(may_point_at_scratch ? once.immediates[0] : 0)) {
    if (loop.mark != Register::None) code_.move(loop.mark, code_.word_of(Value()));
  }
  code_.bind(end);
}

void Emitter::emit_remembered(Instruction& remembered, Register to) {
  const Label end = code_.label();
  operands_.clear();
  for (Operand operand : remembered.operands) operands_.push_back(word_of(*operand));
  const std::vector<Word> key(operands_.begin() + 1, operands_.end());
  code_.put({.op = Op::Recall, .result = to, .target = end}, operands_);
  const Block& body = remembered.blocks[0];
  emit_until(body, nullptr);
  operands_.clear();
  operands_.append({Assembler::word_of(to), use(*body.result)});
  operands_.append(key);
  code_.put({Op::Remember, to, remembered.loc}, operands_);
  code_.bind(end);
  for (Operand operand : remembered.operands) release(*operand);
}

}  // namespace wcl::core::ir
