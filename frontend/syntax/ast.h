// The syntax tree of expressions.
//
// A `Node` is a constant, a name, or an inner node whose children lie side by side in an arena. Nodes never
// change. A node takes the sixteen bytes of a value, and a literal is its own node, so the parser turns no
// literal into a value later. A body's slot holds a node in the same bytes until lowering replaces it by
// code.
#pragma once

#include <cassert>
#include <cstdint>
#include <span>

#include "ir/body.h"
#include "runtime/value/value.h"

namespace wcl::core {

// Beside each kind: its children.
enum class Syntax : std::uint8_t {
  Constant,
  Name = static_cast<std::uint8_t>(Tag::Syntax),
  Hyphenated,     // The identifier.
  Negate,         // The operand.
  Not,            // The operand.
  Binary,         // Left, right. Its variant is an `Operator`.
  Choice,         // A condition and a value, repeated; the last value. A ternary or an `if`.
  Branches,       // The conditions of an `if` item.
  List,           // The elements.
  Map,            // A key and a value, repeated.
  Interpolation,  // The parts. Its variant is a `Spelling`.
  Member,         // The object, a name.
  Index,          // The object, the index.
  Call,           // The callee, the arguments.
  Method,         // The object, a name, the arguments.
  Named,          // A name, the argument.
  Lambda,         // Its text, the body, the parameters' names.
  Lets,           // A name and a value, repeated; the result.
  KindAndId,      // A name, the ID.
  Query,          // A `Selector`, a list of its IDs, the steps.
  Item,           // None: the item that a query step looks at.
  ItemDecorator,  // A name; or that and the name of an argument.
  Compare,        // A step. A path from the item, an expression. Its variant is an `Operator`.
  Where,          // A step. The condition.
  Select,         // A step. A path from the item.
  OrderBy,        // A step. A path from the item. Its variant is 1 for `desc`.
  Assert,         // The condition, the message. Its variant is 1 for a warning.
  Table,          // A `TableLiteral`, then the computed cells; with variant 1, the expression for its rows.
  InjectRows,     // A `Table` node.
  RemoveRows,     // The condition.
  UpdateRows,     // The condition, a `Map` node.
};

enum class Operator : std::uint8_t {
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Match,  // The comparisons.
  Add,
  Subtract,
  Multiply,
  Divide,
  Remainder,
  And,
  Or,
};

enum class Spelling : std::uint8_t { String, Identifier };

class Node {
 public:
  Node() = default;
  // A constant, or the node that a slot holds.
  Node(Value value) : value_(value) {}

  // The first child of a `Query` node, and of a `Table` node.
  static Node of(const Selector* selector) { return Value::internal(selector); }
  static Node of(TableLiteral* literal) { return Value::internal(literal); }

  static Node name(const Name* name, Loc loc) {
    return Value(Tag::Syntax, name, static_cast<std::uint32_t>(loc));
  }
  template <typename Variant = std::uint8_t>
  static Node make(Arena& arena, Syntax kind, Loc loc, std::span<const Node> children, Variant variant = {}) {
    assert(kind > Syntax::Name);
    const bool is_long = children.size() >= kLong;
    Node* stored = arena.array<Node>(children.size() + (is_long ? 1 : 0));
    if (is_long) *stored++ = Value::integer(static_cast<std::int64_t>(children.size()));
    std::ranges::copy(children, stored);
    return Value(static_cast<Tag>(kind), stored, static_cast<std::uint32_t>(loc),
                 is_long ? kLong : static_cast<std::uint32_t>(children.size()),
                 static_cast<std::uint64_t>(variant) << 8);
  }

  bool is_constant() const { return value_.tag() < Tag::Syntax; }
  Syntax kind() const { return is_constant() ? Syntax::Constant : static_cast<Syntax>(value_.tag()); }
  bool is(Syntax wanted) const { return value_.tag() == static_cast<Tag>(wanted); }
  // The constant; or the node itself, for a slot.
  Value value() const { return value_; }

  // A constant has none of these.
  Loc loc() const { return static_cast<Loc>(value_.size()); }
  template <typename Variant = std::uint8_t>
  Variant variant() const {
    return static_cast<Variant>(value_.flags() >> 8);
  }
  const Name* as_name() const {
    assert(is(Syntax::Name));
    return value_.pointer<const Name>();
  }
  TableLiteral& table_literal() const {
    assert(is(Syntax::Table));
    return *(*this)[0].value_.pointer<TableLiteral>();
  }
  std::span<const Node> children() const {
    assert(!is_constant());
    const Node* stored = value_.pointer<const Node>();
    return {stored,
            value_.depth() == kLong ? static_cast<std::size_t>(stored[-1].value_.bits()) : value_.depth()};
  }
  Node operator[](std::size_t child) const {
    assert(child < children().size());
    return value_.pointer<const Node>()[child];
  }

 private:
  static constexpr std::uint32_t kLong = 0xFFFF;  // The count then stands before the children.

  Value value_;
};
static_assert(sizeof(Node) == sizeof(Value));

// The nodes as slots hold them, with no copy. For constants, those are their values.
inline std::span<const Value> as_slots(std::span<const Node> nodes) {
  return {reinterpret_cast<const Value*>(nodes.data()), nodes.size()};
}

inline bool is_comparison(Node node) {
  return node.is(Syntax::Binary) && node.variant<Operator>() <= Operator::Match;
}

// Whether the child is the name of a member, method, argument, kind, parameter or `let`, and no expression.
inline bool is_label(Node node, std::size_t child) {
  return ((node.is(Syntax::Member) || node.is(Syntax::Method)) && child == 1) ||
         ((node.is(Syntax::Named) || node.is(Syntax::KindAndId)) && child == 0) ||
         (node.is(Syntax::Lambda) && child > 1) ||
         (node.is(Syntax::Lets) && child % 2 == 0 && child + 1 < node.children().size());
}

// Calls `see` on the node and all below it, without recursion: a chain of operators has no limit.
// Labels are not seen.
template <typename See>
void for_each_node(Budget& budget, Node root, See see) {
  Vector<Node> stack({root}, &budget);
  while (!stack.empty()) {
    const Node node = stack.back();
    stack.pop_back();
    if (node.is_constant()) continue;
    see(node);
    if (node.is(Syntax::Name) || node.is(Syntax::ItemDecorator)) continue;
    const std::span<const Node> children = node.children();
    for (std::size_t i = 0; i < children.size(); ++i) {
      if (!is_label(node, i)) stack.push_back(children[i]);
    }
  }
}

}  // namespace wcl::core
