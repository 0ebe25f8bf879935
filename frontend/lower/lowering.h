// Translates the syntax of one expression to IR, construct by construct. Making it fast is the passes' job.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "frontend/lower/findings.h"
#include "frontend/lower/locals.h"
#include "frontend/sema/binder.h"
#include "frontend/syntax/parsed.h"
#include "ir/passes/optimizer.h"
#include "stdlib/patterns.h"

namespace wcl::core {

// How the code reads a name whose place is certain.
enum class NameAccess : std::uint8_t { Slot, Search };

// What the translation of an expression took from its site. At another site where the binder gives the same
// answers, the same code is right.
struct SiteDependence {
  struct Question {
    enum class About : std::uint8_t { Name, UnmarkedName, Lambda };

    const Name* name;
    About about;
    Resolution answer;  // Its place is only compared with the root.
    ItemKind kind;      // Of the slot, if the answer is one.
    bool is_at_root;
    bool is_lambda;
  };

  std::vector<Question> questions;
  bool is_tied_to_its_site = false;
};

class Lowering final : public ir::Definitions {
 public:
  // What it works with. All of it outlives the lowering.
  struct Tools {
    const Image& image;
    Image* compiling;  // The same, unless the text is compiled during a run. Its names are marked.
    Workspace& space;
    Patterns& patterns;
    Binder& binder;
    ir::Builder& builder;
    Findings& findings;
    NameAccess access;
  };

  explicit Lowering(const Tools& tools);

  // Starts an expression. With `dependence`, which it fills, the code holds nothing of the neighbouring
  // items.
  void begin(const Site& site, SiteDependence* dependence = nullptr);
  // Each of these emits into the builder's current block.
  ir::Operand value(Node node);
  ir::Operand closure(Node body, std::span<const Name* const> parameters, Loc loc, std::string_view text);
  // The checks that wait until the expression has its value.
  void emit_closing_checks();

  // The immediates of an instruction that looks at the document from the current site.
  ir::Immediates view(unsigned flags = 0, std::uint32_t third = 0) const;
  // The item whose expression this is, or null.
  const Item* item() const { return item_; }
  // A node that stands for a value which is already in the IR.
  static Node lowered(ir::Operand operand) { return Value(Tag::Pending, operand); }

  ir::Instruction* lower_definition(std::uint32_t number) override;

 private:
  using Operand = ir::Operand;
  using About = SiteDependence::Question::About;

  // A `Require`, or the load of a slot.
  struct ClosingCheck {
    Op op;
    Loc loc;
    const Name* name;
    ir::Immediates immediates;
  };
  // A `let` that is written as a lambda, and how its place is reached.
  struct Definition {
    Node lambda;
    Site site;
  };
  // All that changes with the position in an expression.
  struct State {
    Site site{};
    LocalId innermost = LocalId::None;
    LocalId item = LocalId::None;  // A query's item, if bare names may be its members.
    std::uint32_t depth = 0;       // Of the syntax.
    bool is_attempted = false;     // If the item lacks a member, a test around here is false.
    bool is_a_copy = false;        // This syntax is also lowered elsewhere, which reports its faults.
    bool is_inlined = false;       // It belongs to another item.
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

  Operand constant(Value value) { return ir_.constant(value); }
  Operand word(const Name* name) { return constant(Value::symbol(name)); }
  bool is_in_a_query() const { return state_.item != LocalId::None; }
  bool reports_faults() const { return compiling_ && !state_.is_a_copy; }
  void tie_to_site() {
    if (dependence_) dependence_->is_tied_to_its_site = true;
  }
  // `condition ? first() : second()`, where the condition is a bool already.
  template <typename Condition, typename First, typename Second>
  Operand either(Condition condition, First first, Second second) {
    return ir_.emit_with(Op::Choose, Loc::None, {},
                         std::array{ir_.block(condition), ir_.block(first), ir_.block(second)});
  }
  template <typename Otherwise>
  Operand or_else(Operand value, Otherwise otherwise) {
    return ir_.emit_with(Op::OrElse, Loc::None, {value}, ir_.block(otherwise));
  }

  // Operators, branches and containers, in expressions.cpp.
  Operand compound(Node node);
  Operand with_operands(Op op, Loc loc, std::span<const Node> nodes, ir::Immediates immediates = {});
  // Its operands are those on `stack_` from `first` on.
  Operand emit_stacked(Op op, Loc loc, std::size_t first, ir::Immediates immediates = {});
  Operand refuse(Code code, Loc loc, std::string_view message, std::string_view note = {});
  Operand arithmetic(Node node);
  // A bool. `loc` is the place to blame for a constant.
  Operand condition(Node node, Loc loc, BoolUse use);
  Operand logic(Node node);
  Operand choice(Node node);
  Operand map(Node node);
  Operand postfix(Node node);
  Operand access(Node node, unsigned flags);
  Operand assertion(Node node);
  // Stacks the arguments of `assert(a == b, message)`, and fails with both sides if the comparison is false.
  void stack_asserted(Node test, Node message, Loc loc);
  Operand table(Node node);

  // Bare names, and what binds them, in names.cpp.
  LocalId define(const Name* name, Operand value);
  bool is_local(const Name* name) const { return locals_.find(state_.innermost, name) != LocalId::None; }
  Operand read_local(LocalId id, Loc loc);
  Operand lets(Node node);
  Resolution ask(About about, const Name* name, Loc loc);
  Resolution resolve(const Name* name, Loc loc);
  ClosingCheck load_of(const Resolution& found) const;
  Operand load(const Resolution& found);
  Operand name(Node node, unsigned flags = 0);
  Operand hyphenated(Node node);
  bool is_self(Node node) const;
  Operand self(SelfPart part, Loc loc, Operand argument);

  // Calls and methods, in calls.cpp.
  Operand lambda(Node node);
  const Builtin* builtin_named(const Name* name, Loc loc);
  Operand call(Node node);
  Operand method(Node node);
  Operand methods(Operand object, std::span<const Node> links);
  Operand call_named(Node callee, std::span<const Node> arguments, bool is_required);
  Operand call_value(Operand function, std::span<const Node> arguments, Loc loc);
  std::vector<Node> evaluated(std::span<const Node> arguments);
  Operand rival_of(Node name);

  // Builtins, in intrinsics.cpp.
  Operand call_builtin(const Builtin& builtin, std::span<const Node> arguments, Loc loc);
  Operand call_with_options(const Builtin& builtin, std::span<const Node> arguments, Loc loc);
  Operand reflection_target(const Builtin& builtin, Node node);
  Operand reference(Node node, Loc loc);
  Operand evaluation(Node text, Loc loc);
  Operand function_argument(Node node);
  Operand loop(Op op, const Builtin& builtin, Operand items, Operand function, Loc loc,
               std::uint32_t immediate = 0, Operand initial = nullptr);
  Operand higher_order(const Builtin& builtin, std::span<const Node> arguments, Loc loc);

  // Queries and row directives, in queries.cpp.
  Operand query(Node node);
  Operand filter_parts(Operand parts, std::span<const Node> filters, Loc loc);
  Operand query_step(Operand items, Node step, Node previous);
  template <typename Body>
  Operand for_items(Op op, Operand items, Loc loc, Body body, std::uint32_t immediate = 0);
  template <typename Body>
  Operand attempt(Body body);
  bool is_item_path(Node node);
  Operand current_item(Loc loc);
  Operand lenient(Node node, unsigned flags = 0);
  Operand required(Node path);
  Operand member_or_variable(Node node);
  Operand compared(Node node);
  Operand item_test(Node node, Loc loc);
  Operand change_rows(Node node);

  const Image& image_;
  Image* compiling_;
  Workspace& space_;
  Patterns& patterns_;
  Binder& binder_;
  ir::Builder& ir_;
  Findings& findings_;
  NameAccess access_;
  const Name* self_name_;

  State state_;
  const Item* item_ = nullptr;
  SiteDependence* dependence_ = nullptr;
  // The first names that the expression has mentioned, since it often does so again.
  std::array<std::pair<const Name*, Resolution>, 8> resolved_;
  std::size_t resolved_count_ = 0;
  Locals locals_;
  Stack<ir::Block*> closures_;  // The block in which each open closure stands.
  Stack<Operand> stack_;
  Stack<Node> spine_;  // The links of the chains that are being lowered.
  Stack<ClosingCheck> closing_checks_;
  Stack<Definition> definitions_;
};

inline Op op_for(Operator sign) {
  constexpr Op kOps[] = {Op::Equal, Op::NotEqual, Op::Less,     Op::LessEqual, Op::Greater, Op::GreaterEqual,
                         Op::Match, Op::Add,      Op::Subtract, Op::Multiply,  Op::Divide,  Op::Remainder};
  return kOps[static_cast<std::size_t>(sign)];
}

// Asks the binder, and keeps of its answer what a translation may depend on.
SiteDependence::Question ask_binder(Binder& binder, SiteDependence::Question::About about, const Name* name,
                                    const Site& site, Loc loc);

}  // namespace wcl::core
