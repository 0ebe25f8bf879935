#include "vm/exec/interpreter.h"

#include <absl/cleanup/cleanup.h>

#include <utility>

#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/text/short_text.h"
#include "runtime/value/operators.h"
#include "stdlib/builtin.h"
#include "vm/exec/inline_cache.h"
#include "vm/exec/loop_scanner.h"
#include "vm/exec/memos.h"
#include "vm/exec/observer.h"
#include "vm/exec/operations.h"
#include "vm/exec/profiler.h"
#include "vm/exec/speculation.h"
#include "vm/store/prefetch.h"
#include "vm/store/reporter.h"
#include "vm/store/scopes.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

constexpr std::uint32_t kMoreElements = 8;
// A `Top` gathers twice its count and this many items before it drops the worst.
constexpr std::uint64_t kSpareLeaders = 32;
// Comparing a longer text is charged to the clock.
constexpr std::uint32_t kLongText = 256;

constexpr unsigned at(Op op) { return info_of(op).operands_at; }
constexpr unsigned size_of(Op op) { return at(op) + static_cast<unsigned>(info_of(op).operands); }

[[gnu::always_inline]] inline Value& operand_in(const Chunk* chunk, Value* registers, Word word) {
  const std::ptrdiff_t offset = static_cast<std::int32_t>(word);
  char* base =
      offset < 0 ? reinterpret_cast<char*>(const_cast<Chunk*>(chunk)) : reinterpret_cast<char*>(registers);
  return *reinterpret_cast<Value*>(base + offset);
}

template <Op kOp>
std::span<const Word> counted_operands(const Word* pc) {
  return {pc + at(kOp), pc[info_of(kOp).count_at]};
}

// Copies the operands to `values`, and gives what a container of them must know.
[[gnu::always_inline]] inline Contents copy_operands(const Chunk* chunk, Value* registers,
                                                     std::span<const Word> words, Value* values) {
  Contents contents;
  for (const Word word : words) contents.add(*values++ = operand_in(chunk, registers, word));
  return contents;
}

// Interpolates in one pass. Gives Tag::Empty unless the parts are texts and ints, and the result is short.
[[gnu::noinline]] Value join_short_parts(Heap& heap, const Chunk* chunk, Value* registers,
                                         std::span<const Word> words) {
  constexpr std::size_t kLongestInt = 32;  // With what `write_int` may scribble past it.
  char* const text = heap.begin_text(kLongText + kLongestInt);
  char* const limit = text + kLongText;
  char* out = text;
  for (const Word word : words) {
    const Value part = operand_in(chunk, registers, word);
    if (part.is_text() && std::cmp_less_equal(part.size(), limit - out)) {
      out = copy_text(out, part.text());
    } else if (part.is(Tag::Int) && out < limit) {
      out = write_int(out, part.as_int());
    } else {
      heap.end_text(text);
      return kAbsent;
    }
  }
  heap.end_text(out);
  return Value::string({text, static_cast<std::size_t>(out - text)});
}

bool are_ints(const Value& left, const Value& right) { return left.is(Tag::Int) && right.is(Tag::Int); }

// Whether `==` can be told from the two at a glance, and if so the answer.
[[gnu::always_inline]] inline bool is_plainly_equal(const Value& left, const Value& right, bool& answer) {
  if (left.tag() != right.tag()) {
    answer = false;
    // An identifier and a string may deserve a lint.
    return left.tag() <= Tag::Symbol && !(left.is_text() && right.is_text());
  }
  if (left.is(Tag::Int) || left.is(Tag::Bool)) {
    answer = left.bits() == right.bits();
    return true;
  }
  if (!left.is_text() || (left.size() > kLongText && left.size() == right.size())) return false;
  answer = same_text(left.text(), right.text());
  return true;
}

// A processor divides 32 bits much faster than 64.
std::int64_t remainder_of(std::int64_t left, std::int64_t right) {
  if (((left | right) >> 32) == 0)
    return static_cast<std::uint32_t>(left) % static_cast<std::uint32_t>(right);
  return left % right;
}

}  // namespace

Step<Value> Interpreter::run_unpublished(Value& thunk) {
  assert(stack_.is_empty());
  unpublished_ = &thunk;
  const absl::Cleanup forget = [this] { unpublished_ = nullptr; };
  stack_.needs().push_back({&thunk, &store_.root_scope(), kNone});
  execute();
  return thunk;
}

// Gives a thunk's result as its slot may hold it, and frees the rest of what the thunk allocated.
[[gnu::always_inline]] inline Value Interpreter::keep_result(Value result, Frame& frame) {
  if (frame.target.slot == unpublished_) return result;
  const Value kept = store_.publish(result, scratch_, frame.mark, !frame.is_first_to_allocate);
  scratch_.release(frame.mark);
  // A pin spoils the mark of the frame below. That frame has allocated nothing yet, so a new mark serves it
  // as well.
  Frame& below = (&frame)[-1];
  if (frame.is_first_to_allocate && heap_.is_pinned_since(below.mark)) below.mark = scratch_.mark();
  return kept;
}

// NOLINTBEGIN(bugprone-macro-parentheses)
#define WCL_DISPATCH() goto* kLabels[announce(pc)]
#define WCL_OPERAND(op, number) operand(pc[at(Op::op) + number])
#define WCL_GIVE(op, value)    \
  registers[*pc >> 8] = value; \
  pc += size_of(Op::op);       \
  WCL_DISPATCH()
#define WCL_JUMP_IF(op, condition)                                                         \
  pc = (condition) ? chunk->code() + pc[info_of(Op::op).target_at] : pc + size_of(Op::op); \
  WCL_DISPATCH()
#define WCL_LOAD(op, from, number)         \
  {                                        \
    Value& slot = (from)->slots()[number]; \
    if (is_filled(slot)) [[likely]] {      \
      WCL_GIVE(op, slot);                  \
    }                                      \
    wanted = {&slot, from, number};        \
    goto Await;                            \
  }
// For an instruction with any number of operands, which has been done.
#define WCL_GIVE_AFTER(words, value)    \
  registers[*pc >> 8] = value;          \
  count_run(pc);                        \
  pc = (words).data() + (words).size(); \
  WCL_DISPATCH()
#define WCL_ARITHMETIC(op, overflows)                                                              \
  op : {                                                                                           \
    const Value& left = WCL_OPERAND(op, 0);                                                        \
    const Value& right = WCL_OPERAND(op, 1);                                                       \
    std::int64_t number = 0;                                                                       \
    if (!are_ints(left, right) || overflows(left.as_int(), right.as_int(), &number)) goto Compute; \
    WCL_GIVE(op, Value::integer(number));                                                          \
  }
// A comparison takes the jump that follows it, if that tests its result.
#define WCL_DECIDE(op, holds)                                                                              \
  {                                                                                                        \
    const bool decision = holds;                                                                           \
    const Word result = *pc >> 8;                                                                          \
    registers[result] = Value::boolean(decision);                                                          \
    pc += size_of(Op::op);                                                                                 \
    if constexpr (kMode == Mode::Observed) WCL_DISPATCH();                                                 \
    if (op_of(pc) != Op::JumpIfFalse || pc[at(Op::JumpIfFalse)] != result * sizeof(Value)) WCL_DISPATCH(); \
    WCL_JUMP_IF(JumpIfFalse, !decision);                                                                   \
  }
#define WCL_ORDER(op, sign)                           \
  op : {                                              \
    const Value& left = WCL_OPERAND(op, 0);           \
    const Value& right = WCL_OPERAND(op, 1);          \
    if (!are_ints(left, right)) goto Perform;         \
    WCL_DECIDE(op, left.as_int() sign right.as_int()) \
  }

template <Interpreter::Mode kMode>
void Interpreter::interpret() {
#define WCL_LABEL(name, traits, immediates, operands) &&name,
  static const void* const kLabels[] = {WCL_OPS(WCL_LABEL)};
#undef WCL_LABEL
  Frame* frame = &stack_.top();
  const Chunk* chunk = nullptr;
  const Word* pc = nullptr;
  Value* registers = nullptr;
  Need wanted{};
  Value outcome;  // Of an instruction that may not be ready.
  Stack<Need>& needs = stack_.needs();
  // Unless the lambdas here are inlined, the variables above cannot stay in the processor's registers.
  const auto operand = [&](Word word) __attribute__((always_inline))->Value& {
    return operand_in(chunk, registers, word);
  };
  const auto values_of = [&](std::span<const Word> words) __attribute__((always_inline)) {
    operands_.extend_to(words.size());
    Value* const values = operands_.data();
    for (std::size_t i = 0; i < words.size(); ++i) values[i] = operand(words[i]);
    return std::span<const Value>(values, words.size());
  };
  // Gives the operation of the instruction that is next.
  const auto announce = [&](const Word* next) __attribute__((always_inline)) {
    if constexpr (kMode == Mode::Profiled) profiler_->reach(next);
    if constexpr (kMode == Mode::Observed) observer_->before(next);
    return *next & 0xFF;
  };
  const auto count_run = [&](const Word* instruction, std::uint64_t times = 1)
      __attribute__((always_inline)) {
    if constexpr (kMode == Mode::Profiled) profiler_->count(instruction, frame->site, times);
  };

Resume:
  while (needs.size() > frame->needs) {
    wanted = needs.back();
    needs.pop_back();
    if (is_unclaimed(*wanted.slot)) goto Begin;
  }
  if (stack_.is_empty()) {
    Agenda& agenda = stack_.agenda();
    while (agenda.next < agenda.end) {
      wanted = {agenda.scope->slots() + agenda.next, agenda.scope, agenda.next};
      ++agenda.next;
      const Value state = state_of(*wanted.slot);
      if (state.is(Tag::Thunk)) goto Begin;
      if (!is_plain_value(state)) agenda.end = 0;
    }
    return;
  }
Enter:
  chunk = frame->chunk;
  pc = frame->pc;
  registers = frame->registers;
  if constexpr (kMode == Mode::Profiled) profiler_->enter(frame->site);
  WCL_DISPATCH();
Begin:
  frame = &stack_.push_thunk(wanted.slot, wanted.scope, wanted.item);
  goto Enter;

Move:
  WCL_GIVE(Move, WCL_OPERAND(Move, 0));
Jump:
  WCL_JUMP_IF(Jump, true);
JumpIfFalse:
  if (!WCL_OPERAND(JumpIfFalse, 0).is(Tag::Bool)) goto Perform;
  WCL_JUMP_IF(JumpIfFalse, !WCL_OPERAND(JumpIfFalse, 0).as_bool());
JumpIfTrue:
  if (!WCL_OPERAND(JumpIfTrue, 0).is(Tag::Bool)) goto Perform;
  WCL_JUMP_IF(JumpIfTrue, WCL_OPERAND(JumpIfTrue, 0).as_bool());
JumpIfEmpty:
  WCL_JUMP_IF(JumpIfEmpty, WCL_OPERAND(JumpIfEmpty, 0).is(Tag::Empty));
JumpUnlessEmpty:
  WCL_JUMP_IF(JumpUnlessEmpty, !WCL_OPERAND(JumpUnlessEmpty, 0).is(Tag::Empty));
JumpIfSet:
  WCL_JUMP_IF(JumpIfSet, !WCL_OPERAND(JumpIfSet, 0).is(kUnset.tag()));
Repeat:
  frame->pc = pc;
  count_run(pc);
  heap_.tick();
  WCL_JUMP_IF(Repeat, true);

Return : {
  count_run(pc);
  const Value result = WCL_OPERAND(Return, 0);
  const Need& target = frame->target;
  if (!target.slot) {
    frame = &stack_.pop();
    frame->registers[result_of(frame->pc)] = result;
    frame->pc = next_instruction(frame->pc);
    goto Enter;
  }
  if (result.is_scalar()) {
    fill(*target.slot, result);
    scratch_.release(frame->mark);
  } else {
    if (result.has(Value::kHoldsFunction) && target.item != kNone &&
        item_at(*target.scope, target.item).is_attribute())
      goto Perform;
    frame->pc = pc;
    fill(*target.slot, keep_result(result, *frame));
  }
  frame = &stack_.pop();
  goto Resume;
}

Local:
  WCL_LOAD(Local, frame->scope, pc[1])
Outer : {
  Scope* scope = frame->scope;
  for (Word hops = pc[1]; hops > 0; --hops) scope = scope->up;
  WCL_LOAD(Outer, scope, pc[2])
}
Global:
  WCL_LOAD(Global, &store_.root_scope(), pc[1])
Await:
  frame->pc = pc;
  switch (state_of(*wanted.slot).tag()) {
    case Tag::Thunk: goto Begin;
    case Tag::Running: reporter_.report_cycle(wanted.slot); break;
    case Tag::Failed: break;
    // Another helper has filled it just now.
    default: assert(is_filled(*wanted.slot)); goto Enter;
  }
  stack_.fail_thunk();
  frame = &stack_.top();
  goto Resume;
Capture:
  WCL_GIVE(Capture, frame->function->captures()[pc[1]]);

  WCL_ARITHMETIC(Add, __builtin_add_overflow)
  WCL_ARITHMETIC(Sum, __builtin_add_overflow)
  WCL_ARITHMETIC(Subtract, __builtin_sub_overflow)
  WCL_ARITHMETIC(Multiply, __builtin_mul_overflow)
Divide : {
  const Value& left = WCL_OPERAND(Divide, 0);
  const Value& right = WCL_OPERAND(Divide, 1);
  if (!are_ints(left, right) || right.as_int() <= 0) goto Perform;
  WCL_GIVE(Divide, Value::integer(left.as_int() / right.as_int()));
}
Remainder : {
  const Value& left = WCL_OPERAND(Remainder, 0);
  const Value& right = WCL_OPERAND(Remainder, 1);
  if (!are_ints(left, right) || right.as_int() <= 0) goto Perform;
  WCL_GIVE(Remainder, Value::integer(remainder_of(left.as_int(), right.as_int())));
}
  WCL_ORDER(Less, <)
  WCL_ORDER(LessEqual, <=)
  WCL_ORDER(Greater, >)
  WCL_ORDER(GreaterEqual, >=)
Equal : {
  bool is_equal = false;
  if (!is_plainly_equal(WCL_OPERAND(Equal, 0), WCL_OPERAND(Equal, 1), is_equal)) goto Perform;
  WCL_DECIDE(Equal, is_equal)
}
NotEqual : {
  bool is_equal = false;
  if (!is_plainly_equal(WCL_OPERAND(NotEqual, 0), WCL_OPERAND(NotEqual, 1), is_equal)) goto Perform;
  WCL_DECIDE(NotEqual, !is_equal)
}
Member : {
  const InlineCache& cache = caches_.at(InlineCaches::place_of(pc));
  Value member;
  const Value& name = WCL_OPERAND(Member, 1);
  if (cache.name != name.pointer<Name>() || !cache.read(WCL_OPERAND(Member, 0), member)) goto Perform;
  WCL_GIVE(Member, member);
}

Open : {
  const std::uint32_t size = size_of_source(WCL_OPERAND(Open, 0));
  WCL_GIVE(Open, (Window{0, pc[1] != 0 && size >= kLongLoop ? 0 : size}.to_register()));
}
Next : {
  Value& window = WCL_OPERAND(Next, 0);
  const auto [position, end] = Window::in(window);
  if (position == end) {
    WCL_JUMP_IF(Next, true);
  }
  window = Value::integer(window.as_int() + 1);
  const Value& list = WCL_OPERAND(Next, 1);
  if (list.is(Tag::List) && list.depth() > 1 && end - position > kFarAhead)
    prefetch_elements(list.items(), position, stack_.territory());
  WCL_GIVE(Next, Sequence(list)[position]);
}
Step : {
  Value& window = WCL_OPERAND(Step, 0);
  const auto [position, end] = Window::in(window);
  if (position == end) {
    WCL_JUMP_IF(Step, true);
  }
  window = Value::integer(window.as_int() + 1);
  WCL_GIVE(Step, Value::integer(static_cast<std::int64_t>(WCL_OPERAND(Step, 1).bits() +
                                                          position * WCL_OPERAND(Step, 2).bits())));
}
Probe : {
  const std::span<const Word> words = counted_operands<Op::Probe>(pc);
  const auto probed = [&](ProbeOperand which) __attribute__((always_inline))->Value& {
    return operand(words[static_cast<std::size_t>(which)]);
  };
  Value& window = probed(ProbeOperand::Window);
  frame->pc = pc;
  const std::uint32_t first = Window::in(window).position;
  const std::uint32_t size = size_of_source(probed(ProbeOperand::Source));
  const bool has_more = first < size && !LoopScanner::is_exhausted(&window) &&
                        scanner_.advance(&window, probed(ProbeOperand::Accumulator), values_of(words));
  // The items that the scanner did itself count for the `Repeat` just before.
  if (kMode == Mode::Profiled && first < size)
    count_run(LoopScanner::is_indexed(&window) ? pc : pc - size_of(Op::Repeat),
              (has_more ? Window::in(window).position : size) - first);
  pc = has_more ? chunk->code() + pc[info_of(Op::Probe).target_at] : words.data() + words.size();
  WCL_DISPATCH();
}
Prune : {
  Value& keys = WCL_OPERAND(Prune, 1);
  Value worst = WCL_OPERAND(Prune, 3);
  const Value count = WCL_OPERAND(Prune, 2);
  // Whether lists can be ordered is only known once all are sorted.
  if (count.is(Tag::Int) && count.as_int() >= 0 && keys.size() / 2 > count.bits() + kSpareLeaders &&
      keys.depth() == 1) {
    frame->pc = pc;
    const auto order = static_cast<SortOrder>(pc[2]);
    const Scratch::Mark mark = scratch_.mark();
    keep_best(heap_, WCL_OPERAND(Prune, 0), keys, static_cast<std::uint32_t>(count.bits()) + 1,
              is_descending(order), keeps_last(order));
    scratch_.release(mark);
    worst = keeps_last(order) ? keys.items().front() : keys.items().back();
  }
  WCL_GIVE(Prune, worst);
}
Recall : {
  const std::span<const Word> words = counted_operands<Op::Recall>(pc);
  const bool is_costly = is_long(operand(words[0]));
  const Value* known =
      is_costly && memos_.has_results() ? memos_.recall(values_of(words.subspan(1))) : nullptr;
  registers[*pc >> 8] = known ? *known : is_costly ? memos_.ticket() : Value();
  pc = known ? chunk->code() + pc[info_of(Op::Recall).target_at] : words.data() + words.size();
  WCL_DISPATCH();
}
Remember : {
  const std::span<const Word> words = counted_operands<Op::Remember>(pc);
  const Value ticket = operand(words[0]);
  const Value result = operand(words[1]);
  frame->pc = pc;
  registers[*pc >> 8] =
      memos_.is_worth_keeping(ticket) ? memos_.remember(ticket, values_of(words.subspan(2)), result) : result;
  pc = words.data() + words.size();
  WCL_DISPATCH();
}
Peek : {
  Scope* scope = pc[1] == kNone ? &store_.root_scope() : frame->scope;
  for (Word hops = pc[1] == kNone ? 0 : pc[1]; hops > 0; --hops) scope = scope->up;
  WCL_GIVE(Peek, peek(scope->slots()[pc[2]]));
}
PeekMember : {
  const Name& name = WCL_OPERAND(PeekMember, 1).as_symbol();
  frame->pc = pc;
  // The real read may not be lenient, so what is absent is not known either.
  const Value member = speculation_.member(WCL_OPERAND(PeekMember, 0), &name, name.text, 0);
  WCL_GIVE(PeekMember, member.is(Tag::Empty) ? kUnset : member);
}
Iterate:
  if (!WCL_OPERAND(Iterate, 0).is(Tag::List)) goto Perform;
  WCL_GIVE(Iterate, WCL_OPERAND(Iterate, 0));
Reshape:
  if (WCL_OPERAND(Reshape, 1).is(Tag::Tensor)) goto Perform;
  WCL_GIVE(Reshape, WCL_OPERAND(Reshape, 0));
NewList : {
  frame->pc = pc;
  WCL_GIVE(NewList, make_growable_list(heap_, size_of_source(WCL_OPERAND(NewList, 0))));
}
Append : {
  Value& list = WCL_OPERAND(Append, 0);
  const Value element = WCL_OPERAND(Append, 1);
  Capacity& capacity = list.pointer<Capacity>()[-1];
  // Nothing else sees the list, and nothing has been marked since it was made.
  if (capacity.used == capacity.room &&
      heap_.extend(list.pointer<Value>() + capacity.room, kMoreElements * sizeof(Value)))
    capacity.room += kMoreElements;
  if (capacity.used < capacity.room && element.depth() < list.depth()) {
    list.pointer<Value>()[capacity.used++] = element;
    list = Value(Tag::List, list.pointer<Value>(), capacity.used, list.depth(),
                 list.flags() | (element.flags() & Value::kInherited));
  } else {
    frame->pc = pc;
    list = append_to_list(heap_, list, element);
  }
  pc += size_of(Op::Append);
  WCL_DISPATCH();
}
Mark:
  WCL_GIVE(Mark, scratch_.loop_mark());
Release:
  frame->pc = pc;
  WCL_GIVE(Release, scratch_.end_round(WCL_OPERAND(Release, 0), WCL_OPERAND(Release, 1)));

Text : {
  frame->pc = pc;
  const std::span<const Word> words = counted_operands<Op::Text>(pc);
  outcome = join_short_parts(heap_, chunk, registers, words);
  if (outcome.is(Tag::Empty)) goto Perform;
  WCL_GIVE_AFTER(words, outcome);
}
List : {
  frame->pc = pc;
  const std::span<const Word> words = counted_operands<Op::List>(pc);
  auto* const elements = heap_.array<Value>(words.size());
  WCL_GIVE_AFTER(words,
                 copy_operands(chunk, registers, words, elements).wrap(Tag::List, elements, words.size()));
}
Map : {
  frame->pc = pc;
  const std::span<const Word> words = counted_operands<Op::Map>(pc);
  const std::span<const Word> values = words.subspan(1);
  auto* const map = new (heap_.allocate(sizeof(Map) + bytes_of<Value>(values.size())))
      Map{operand(words[0]).template pointer<const Shape>()};
  WCL_GIVE_AFTER(words,
                 copy_operands(chunk, registers, values, map->values()).wrap(Tag::Map, map, values.size()));
}
Index : {
  const Value& list = WCL_OPERAND(Index, 0);
  const Value& index = WCL_OPERAND(Index, 1);
  if (!list.is(Tag::List) || !index.is(Tag::Int) || index.bits() >= list.size()) goto Perform;
  count_run(pc);
  WCL_GIVE(Index, list.items()[static_cast<std::size_t>(index.bits())]);
}
Builtin : {
  frame->pc = pc;
  const std::span<const Word> words = counted_operands<Op::Builtin>(pc);
  const Builtin& builtin = builtins_[pc[info_of(Op::Builtin).immediates_at + 2]];
  operands_.extend_to(words.size());
  Value* argument = operands_.data();
  // Blocks among the arguments may have to be evaluated first.
  bool holds_a_block = false;
  for (const Word word : words) holds_a_block |= (*argument++ = operand(word)).has(Value::kHoldsBlock);
  if (!builtin.call || (builtin.opens != Opens::Nothing && holds_a_block)) goto Perform;
  outcome = call_builtin(builtin, context_, {operands_.data(), words.size()});
  if (!outcome.is_ready()) goto Unready;
  needs.truncate(frame->needs);
  WCL_GIVE_AFTER(words, outcome);
}
// For the arithmetic that is not on ints.
Compute : {
  frame->pc = pc;
  const std::array<Value, 2> sides{WCL_OPERAND(Add, 0), WCL_OPERAND(Add, 1)};
  count_run(pc);
  WCL_GIVE(Add,
           op_of(pc) == Op::Add ? add(heap_, sides[0], sides[1]) : compute(op_of(pc), 0, sides, context_));
}

Fail:
Assert:
Lookup:
Require:
Self:
Negate:
Not:
Match:
CheckBool:
Present:
Holds:
Identifier:
MapOfKeys:
MapOfPairs:
Closure:
Call:
Eval:
OwnFunction:
CheckFunction:
Target:
RangeSize:
SortBy:
Ref:
Select:
Decorated:
CheckArgument:
Rounds:
Block:
Table:
TableOf:
RowsBefore:
InjectRows:
ReplaceRows:
Test:
Beats:
Absent:
HasKey:
Finish:
Update:
IsFunction:
Perform : {
  frame->pc = pc;
  const std::span<const Word> words = operands_of(pc);
  outcome = operations_.perform(pc, values_of(words)).encoded();
  if (!outcome.is_ready()) goto Unready;
  count_run(pc);
  if (info_of(op_of(pc)).has(trait::kResult)) registers[*pc >> 8] = outcome;
  needs.truncate(frame->needs);
  pc = words.data() + words.size();
  WCL_DISPATCH();
}
Unready:
  if (outcome.is(Tag::Pending)) std::reverse(needs.begin() + frame->needs, needs.end());
  if (outcome.is(Tag::Failed)) stack_.fail_thunk();
  frame = &stack_.top();
  goto Resume;
}
// NOLINTEND(bugprone-macro-parentheses)

void Interpreter::execute() {
  for (;;) {
    try {
      if (profiler_) [[unlikely]] {
        const absl::Cleanup leave = [this] { profiler_->reach(nullptr); };
        interpret<Mode::Profiled>();
      } else {
        observer_ ? interpret<Mode::Observed>() : interpret<Mode::Plain>();
      }
      return;
    } catch (const Fault& fault) {
      reporter_.report_fault(fault, stack_.current_loc(), stack_.top().scope);
      stack_.fail_thunk();
    }
  }
}

}  // namespace wcl::core
