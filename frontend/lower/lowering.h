// From the syntax of one expression to IR, and on to bytecode.
#pragma once

#include <deque>
#include <optional>
#include <utility>

#include "frontend/sema/binder.h"
#include "frontend/syntax/parsed.h"
#include "ir/emit/emitter.h"
#include "runtime/memory/stack.h"
#include "stdlib/patterns.h"

namespace wcl::core {

// What one thread has found beside the code.
struct Findings {
  Reports reports;
  std::vector<Hyphenation> hyphenations;
  std::vector<Listing> listings;
};

class Lowering {
 public:
  // For a program that is being compiled, whose names it marks.
  Lowering(Image& image, const Place& root, Workspace& space);
  // For text that a run evaluates. Each name is then left to the run's search.
  Lowering(const Image& image, const Place& root, Workspace& space, Passes passes);

  // Each of these gives a constant or a thunk.
  Value lower(Node node, const Site& site, Loc loc);
  Value lower_argument(Node node, const Site& site, Loc loc, const Item& parameter);
  // `op` is `Rounds` or `Block`.
  const Chunk* lower_header(Op op, Node node, const Site& site, Loc loc, bool is_unquoted);
  const Lambda* lower_function(Node body, std::span<const Name* const> parameters, const Site& site, Loc loc);

  Binder& binder() { return binder_; }
  Findings& findings() { return findings_; }

 private:
  // A lambda's parameter, a `let` in an expression, or with no name the item of a query.
  struct Local {
    const Name* name;
    Operand operand;
    std::uint32_t level;
    std::uint32_t outer;  // The next one that is visible.
    enum class State : std::uint8_t { Set, Unset, Own } state = State::Set;
    bool is_lambda = false;
    bool is_used = false;
    // For the accumulator of a `reduce` that nothing else can see: the value that it started from.
    std::optional<Operand> unshared_from{};
  };
  // A function that is being built. Those of the lambdas in it have the next levels.
  struct Level {
    Builder builder;
    std::vector<std::uint32_t> captures{};  // Locals.
  };
  // What the thunk does once it has its value.
  struct Afterthought {
    Op op;
    Loc loc;
    const Name* name;
    Immediates immediates;
  };
  // All that changes with the place in an expression.
  struct State {
    Site site{};
    std::uint32_t top = kNone;    // The innermost local.
    std::uint32_t item = kNone;   // The local that is a query's item, if bare names may be its members.
    Label missing = Label::None;  // Where to go if the item lacks a member.
    std::uint32_t inlined = 0;
    std::uint32_t copies = 0;  // How many times over this code is lowered for the second time.
    bool may_not_run = false;
  };
  // Restores the state when it ends.
  class Nested {
   public:
    explicit Nested(Lowering& owner) : state_(owner.state_), saved_(owner.state_) {}
    Nested(const Nested&) = delete;
    Nested& operator=(const Nested&) = delete;
    ~Nested() { state_ = saved_; }

   private:
    State& state_;
    State saved_;
  };
  // A function as a loop calls it: a value, or syntax with the state of its own place.
  struct Callable {
    Operand function{};
    Node lambda{};
    State state{};
    Loc loc = Loc::None;
    std::optional<Operand> unshared_from{};  // For its first parameter.
  };
  struct Stage {
    bool filters;
    Callable callable;
  };
  struct Stream {
    std::vector<Stage> stages{};
    Operand source{};  // A sequence, or the size of a range.
    Operand written{};
    bool is_range = false;
    Operand start{};
    Operand step{};
  };
  struct Loop {
    Label begin;
    Label next;
    Label end;
    Operand element;
  };
  struct Invocation {
    const Builtin* builtin = nullptr;
    std::vector<Node> arguments{};
    Loc loc = Loc::None;
  };

  Builder& ir() { return *builder_; }
  Operand constant(Value value) { return ir().constant(value); }
  Operand word(const Name* name) { return constant(Value::symbol(name)); }
  Immediates view(unsigned flags = 0, std::uint32_t third = 0) const;
  // A node that stands for a value which is already lowered.
  static Node lowered(Operand operand) {
    return Value(Tag::Pending, nullptr, static_cast<std::uint32_t>(operand));
  }
  bool is_first_time() const { return compiling_ && state_.inlined == 0 && state_.copies == 0; }

  // functions.cpp
  void begin(const Site& site);
  Value end(Operand result, Loc loc);
  void enter_level(std::uint32_t level);
  const Chunk* finish_level(Loc loc, std::string_view what);
  const Lambda* function(Node body, std::span<const Name* const> parameters, Loc loc, std::string_view text);
  Operand closure(Node lambda);

  // lets.cpp
  Operand local_lets(Node node);
  std::vector<std::uint32_t> order_of_lets(Node node);

  // expressions.cpp
  Operand value(Node node);
  Operand compound(Node node);
  Operand with_operands(Op op, Loc loc, std::span<const Node> nodes, Immediates immediates = {});
  Operand emit_stacked(Op op, Loc loc, std::size_t first, Immediates immediates = {});
  Operand refuse(Code code, Loc loc, std::string_view message, std::string_view note = {});
  Operand arithmetic(Node node);
  Operand truth(Node node);
  void branch(Node node, bool wanted, Label to, Loc loc, BoolUse use);
  Operand choice(Node node);
  Operand branches(Node node);
  Operand map(Node node);
  Operand postfix(Node node);
  Operand access(Node node, unsigned flags);
  Operand assertion(Node node);
  Operand table(Node node);

  // names.cpp
  std::uint32_t define(const Name* name, Operand operand);
  std::uint32_t find_local(const Name* name) const;
  Operand read_local(std::uint32_t local, Loc loc);
  Resolution resolve(const Name* name, Loc loc);
  Immediates slot_of(const Resolution& found, Op& op) const;
  Operand load(const Resolution& found);
  Operand name(Node node, unsigned flags = 0);
  Operand hyphenated(Node node);
  bool is_self(Node node) const;
  Operand self(SelfPart part, Loc loc, Operand argument);

  // calls.cpp
  const Builtin* builtin_named(const Name* name, Loc loc);
  Invocation invocation_of(Node node);
  bool is_surely_a_list(Node node, unsigned depth = 0);
  Operand call(Node node);
  Operand method(Node node);
  Operand call_named(Node callee, std::span<const Node> arguments, bool is_required);
  Operand call_value(Operand function, std::span<const Node> arguments, Loc loc);
  Operand call_builtin(const Builtin& builtin, std::span<const Node> arguments, Loc loc);
  Operand call_with_options(const Builtin& builtin, std::span<const Node> arguments, Loc loc);
  Operand reflection_target(const Builtin& builtin, Node node);
  Operand reference(Node node, Loc loc);
  Operand evaluation(Node text, Loc loc);
  bool find_inlinable(Node function, std::size_t arity, Callable& callable, bool is_callee);
  Operand apply(const Callable& callable, std::span<const Operand> arguments);

  // loops.cpp
  Operand loop_builtin(const Builtin& builtin, std::span<const Node> arguments, Loc loc);
  Callable callable(Node function, std::size_t arity, std::string_view user, Loc loc);
  bool is_stage(Node node);
  Stream stream(Node source, std::string_view user, Loc loc, bool fuses);
  Loop open_loop(const Stream& stream);
  void close_loop(const Loop& loop, Loc loc);
  Operand apply_and_release(const Callable& callable, std::span<const Operand> arguments);
  Operand collect(const Builtin& builtin, std::span<const Node> arguments, Loc loc);
  Operand total(const Stream& stream, bool counts, Loc loc);
  Operand quantify(const Builtin& builtin, std::span<const Node> arguments, Loc loc);
  bool keeps_accumulator_private(const Callable& step);
  Operand reduction(const Builtin& builtin, std::span<const Node> arguments, Loc loc);
  Operand sort_by(std::span<const Node> arguments, Loc loc);

  // queries.cpp
  // What becomes of a query's items.
  enum class Gives : std::uint8_t { List, Sum, Count };
  Operand query(Node node, Gives gives = Gives::List);
  bool is_item_path(Node node);
  bool is_independent(Node node, bool names_may_be_members);
  bool is_closed(std::span<const Node> steps);
  Operand use_index(Operand items, std::span<const Node>& steps);
  Operand remembered_total(Operand items, std::span<const Node> steps, Loc loc, Gives gives);
  Operand run_steps(Operand items, std::span<const Node> steps, Loc loc, Gives gives);
  Operand item(Loc loc);
  Operand lenient(Node node, unsigned flags = 0);
  Operand required(Node path);
  Operand member_or_variable(Node node);
  Operand compared(Node node);
  void test(Node node, bool wanted, Label to, Loc loc);
  Operand change_rows(Node node);

  const Image& image_;
  Image* compiling_ = nullptr;
  Workspace& space_;
  Passes passes_;
  Patterns patterns_;
  Context context_;
  Binder binder_;
  Emitter emitter_;
  Findings findings_;
  const Name* self_name_;

  std::deque<Level> levels_;
  std::uint32_t level_ = 0;
  Builder* builder_ = nullptr;
  State state_;
  const Item* lowered_item_ = nullptr;
  std::uint32_t depth_ = 0;
  Stack<Local> locals_;
  Stack<Operand> stack_;
  Stack<Node> spine_;
  Stack<Afterthought> afterthoughts_;
};

inline Op op_for(Operator sign) {
  constexpr Op kOps[] = {Op::Equal, Op::NotEqual, Op::Less,     Op::LessEqual, Op::Greater, Op::GreaterEqual,
                         Op::Match, Op::Add,      Op::Subtract, Op::Multiply,  Op::Divide,  Op::Remainder};
  return kOps[static_cast<std::size_t>(sign)];
}

}  // namespace wcl::core
