// Queries and row directives, as loops. A member that the item lacks makes the test around it false.
#include "frontend/lower/lowering.h"

namespace wcl::core {
namespace {

// `select a | order_by a` sorts the selected values themselves.
bool selects_the_same(Node selection, Node order) {
  return selection.is(Syntax::Select) && selection[0].is(Syntax::Member) && order[0].is(Syntax::Member) &&
         order[0][0].is(Syntax::Item) && selection[0][1].as_name() == order[0][1].as_name();
}

bool selects_a_member(Node step) {
  return step.is(Syntax::Select) && step[0].is(Syntax::Member) && step[0][0].is(Syntax::Item);
}

}  // namespace

Operand Lowering::query(Node node, Gives gives) {
  const Loc loc = node.loc();
  const std::size_t first = stack_.size();
  stack_.push_back(value(node[0]));
  for (const Node id : node[1].children()) stack_.push_back(value(id));
  Operand items = emit_stacked(Op::Select, loc, first, view());

  const Nested nested(*this);
  state_.item = kNone;
  state_.missing = Label::None;
  std::span<const Node> steps = node.children().subspan(2);
  if (passes_.indexes && !steps.empty()) items = use_index(items, steps);
  if (passes_.indexes && gives != Gives::List && steps.size() + 2 == node.children().size() &&
      is_closed(steps))
    return remembered_total(items, steps, loc, gives);
  while (!steps.empty()) {
    const auto sorting = std::ranges::find_if(steps, [](Node step) { return step.is(Syntax::OrderBy); });
    const std::size_t count =
        static_cast<std::size_t>(sorting - steps.begin()) + (sorting == steps.end() ? 0 : 1);
    if (sorting == steps.end()) return run_steps(items, steps, loc, gives);
    items = run_steps(items, steps.first(count), loc, Gives::List);
    steps = steps.subspan(count);
  }
  const Node whole = lowered(items);
  return gives == Gives::List
             ? items
             : call_builtin(*find_builtin(gives == Gives::Sum ? "sum" : "len"), {&whole, 1}, loc);
}

bool Lowering::is_item_path(Node node) {
  for (int links = 0; node.is(Syntax::Member) && links < 64; ++links) node = node[0];
  return node.is(Syntax::Item) || node.is(Syntax::ItemDecorator) ||
         (node.is(Syntax::Name) && find_local(node.as_name()) == kNone && !is_self(node) &&
          binder_.resolve(node.as_name(), state_.site, node.loc(), false).kind != Resolution::Kind::Slot);
}

// Whether the value is the same for every item.
bool Lowering::is_independent(Node node, bool names_may_be_members) {
  if (node.is_constant()) return true;
  if (node.is(Syntax::Name)) return !names_may_be_members || !is_item_path(node);
  if (names_may_be_members) return false;
  bool reads_item = false;
  for_each_node(space_.heap.budget(), node,
                [&](Node part) { reads_item |= part.is(Syntax::Item) || part.is(Syntax::ItemDecorator); });
  return !reads_item;
}

// Whether the steps give the same for the same items, wherever and whenever they run.
bool Lowering::is_closed(std::span<const Node> steps) {
  const bool stands_alone = level_ == 0 && locals_.empty() && state_.site.place && !state_.site.place->up &&
                            !state_.site.place->in_macro;
  if (!compiling_ || steps.empty() || stands_alone || (state_.site.view.flags & Viewpoint::kHeader) != 0)
    return false;
  bool is_closed =
      std::ranges::none_of(steps.first(steps.size() - 1), [](Node step) { return step.is(Syntax::Select); });
  for (const Node step : steps) {
    for_each_node(space_.heap.budget(), step, [&](Node part) {
      is_closed &= part.is(Syntax::Item) || part.is(Syntax::Compare) || part.is(Syntax::Where) ||
                   part.is(Syntax::Select) || part.is(Syntax::Binary) || part.is(Syntax::Not) ||
                   (part.is(Syntax::Member) && part[0].is(Syntax::Item));
    });
  }
  return is_closed;
}

// Each of many blocks may ask for the same total.
Operand Lowering::remembered_total(Operand items, std::span<const Node> steps, Loc loc, Gives gives) {
  const Label known = ir().label();
  const Operand total = ir().phi(ir().emit(Op::Recall, loc, {items}, {static_cast<std::uint32_t>(loc)}));
  ir().jump(Op::JumpUnlessEmpty, known, loc, {total});
  const Operand counted = run_steps(items, steps, loc, gives);
  ir().emit(Op::Remember, loc, {items, counted});
  ir().set(total, counted);
  ir().bind(known);
  return total;
}

Operand Lowering::use_index(Operand items, std::span<const Node>& steps) {
  const bool is_where = steps[0].is(Syntax::Where);
  Node test = is_where ? steps[0][0] : steps[0];
  const auto is_conjunction = [](Node node) {
    return node.is(Syntax::Binary) && node.variant<Operator>() == Operator::And;
  };
  // The rest of a condition is only tried on the items that pass its first part.
  const bool has_more = is_conjunction(test);
  while (is_conjunction(test)) test = test[0];
  if (!(test.is(Syntax::Compare) || test.is(Syntax::Binary)) || test.variant<Operator>() != Operator::Equal)
    return items;
  const Node path = test[0];
  const bool is_member = path.is(Syntax::Member) && path[0].is(Syntax::Item);
  if ((!is_member && !path.is(Syntax::Name)) || !is_independent(test[1], is_where)) return items;
  if (!has_more) steps = steps.subspan(1);
  return ir().emit(Op::Matching, test.loc(),
                   {items, word((is_member ? path[1] : path).as_name()), value(test[1])}, view());
}

// Only the last step may sort.
Operand Lowering::run_steps(Operand items, std::span<const Node> steps, Loc loc, Gives gives) {
  if (passes_.fusion && gives == Gives::List && steps.size() == 1 && selects_a_member(steps[0]))
    return ir().emit(Op::Pluck, steps[0][0].loc(), {items, word(steps[0][0][1].as_name())},
                     view(Viewpoint::kLenient));
  const Nested nested(*this);
  std::vector<Node> wanted;
  for (const Node step : steps) {
    const bool is_comparison = step.is(Syntax::Compare);
    wanted.push_back(!is_comparison                   ? Node()
                     : is_independent(step[1], false) ? lowered(value(step[1]))
                                                      : step[1]);
  }
  const bool sorts = steps.back().is(Syntax::OrderBy);
  const bool filters = std::ranges::any_of(
      steps, [](Node step) { return step.is(Syntax::Where) || step.is(Syntax::Compare); });
  const Operand room = filters ? constant(Value::integer(0)) : items;
  const Operand kept =
      ir().phi(gives == Gives::List ? ir().emit(Op::NewList, loc, {room}) : constant(Value::integer(0)));
  const Operand keys = sorts ? ir().phi(ir().emit(Op::NewList, loc, {room})) : Operand();
  const Loop loop = open_loop({.source = items});
  state_.item = define(nullptr, loop.element);
  state_.missing = loop.next;
  state_.may_not_run = true;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const Node step = steps[i];
    if (step.is(Syntax::Where)) {
      branch(step[0], false, loop.next, step.loc(), BoolUse::Predicate);
    } else if (step.is(Syntax::Compare)) {
      const Operand member = required(step[0]);
      const Operand holds = ir().emit(Op::Test, step.loc(), {member, value(wanted[i])},
                                      {static_cast<std::uint32_t>(op_for(step.variant<Operator>()))});
      ir().jump_if(false, holds, loop.next, step.loc(), BoolUse::Predicate);
    } else if (step.is(Syntax::Select)) {
      state_.item = define(nullptr, required(step[0]));
    } else {
      const Operand key = i > 0 && selects_the_same(steps[i - 1], step) ? item(loc) : required(step[0]);
      const Operand is_ordered =
          ir().emit(Op::Test, step.loc(), {key, key}, {static_cast<std::uint32_t>(Op::LessEqual)});
      ir().jump_if(false, is_ordered, loop.next, step.loc(), BoolUse::Predicate);
      ir().emit(Op::Append, loc, {keys, key});
    }
  }
  if (gives == Gives::List) {
    ir().emit(Op::Append, loc, {kept, item(loc)});
  } else {
    ir().set(kept,
             ir().emit(Op::Sum, loc, {kept, gives == Gives::Sum ? item(loc) : constant(Value::integer(1))}));
  }
  close_loop(loop, loc);
  return sorts ? ir().emit(Op::SortBy, steps.back().loc(), {kept, keys}, {steps.back().variant()}) : kept;
}

Operand Lowering::item(Loc loc) {
  const std::uint32_t local = find_local(nullptr);
  return local == kNone ? refuse(Code::E001, loc, "there is no item here for `.` to read")
                        : read_local(local, loc);
}

// Absent if neither is there.
Operand Lowering::member_or_variable(Node node) {
  const Label end = ir().label();
  const Operand found = ir().phi(name(node, Viewpoint::kVariables | Viewpoint::kLenient));
  ir().jump(Op::JumpUnlessEmpty, end, node.loc(), {found});
  ir().set(found, ir().emit(Op::Member, node.loc(), {item(node.loc()), word(node.as_name())},
                            view(Viewpoint::kLenient)));
  ir().bind(end);
  return found;
}

// A path, which gives Tag::Empty if a part of it is absent.
Operand Lowering::lenient(Node node, unsigned flags) {
  flags |= Viewpoint::kLenient;
  if (node.is(Syntax::Member) || node.is(Syntax::Index)) return access(node, flags);
  if (node.is(Syntax::ItemDecorator)) {
    const Operand parameter = node.children().size() == 2 ? word(node[1].as_name()) : constant(Value());
    return ir().emit(Op::Decorated, node.loc(), {item(node.loc()), word(node[0].as_name()), parameter},
                     view());
  }
  if (!node.is(Syntax::Name)) return value(node);
  if (state_.item == kNone) return name(node, flags);
  if (!is_item_path(node)) return name(node);
  const Label end = ir().label();
  const Operand found = ir().phi(member_or_variable(node));
  ir().jump(Op::JumpUnlessEmpty, end, node.loc(), {found});
  ir().set(found, name(node, flags));
  ir().bind(end);
  return found;
}

Operand Lowering::required(Node path) {
  if (!is_item_path(path)) return path.is(Syntax::Name) ? name(path) : access(path, 0);
  const Operand found = lenient(path);
  if (state_.missing != Label::None) {
    ir().jump(Op::JumpIfEmpty, state_.missing, path.loc(), {found});
    return found;
  }
  const Label end = ir().label();
  ir().jump(Op::JumpUnlessEmpty, end, path.loc(), {found});
  refuse(path.is(Syntax::Name) ? Code::E040 : Code::E054, path.loc(),
         path.is(Syntax::Name) ? "this is neither a variable nor a member of the item"
                               : "the item has no such member");
  ir().bind(end);
  return found;
}

// The left side of a comparison.
Operand Lowering::compared(Node node) {
  if (state_.item == kNone || !node.is(Syntax::Name)) return value(node);
  const std::uint32_t local = find_local(node.as_name());
  if (local != kNone && local > state_.item) return value(node);
  const Node path[] = {Node::make(space_.syntax, Syntax::Item, node.loc(), {}), node};
  return required(Node::make(space_.syntax, Syntax::Member, node.loc(), path));
}

void Lowering::test(Node node, bool wanted, Label to, Loc loc) {
  const Nested nested(*this);
  const Label missing = state_.missing = wanted ? ir().label() : to;
  Operand holds{};
  if (is_comparison(node)) {
    const Operand left = compared(node[0]);
    holds = ir().emit(Op::Test, node.loc(), {left, value(node[1])},
                      {static_cast<std::uint32_t>(op_for(node.variant<Operator>()))});
  } else {
    holds = node.is(Syntax::ItemDecorator) ? ir().emit(Op::Holds, loc, {lenient(node)}) : value(node);
  }
  ir().jump_if(wanted, holds, to, node.is_constant() ? loc : node.loc(), BoolUse::Predicate);
  if (wanted) ir().bind(missing);
}

Operand Lowering::change_rows(Node node) {
  const Loc loc = node.loc();
  const Operand before = ir().emit(Op::RowsBefore, loc, {}, view());
  if (node.is(Syntax::InjectRows)) {
    const Operand cells = with_operands(Op::List, loc, node[0].children().subspan(1));
    return ir().emit(Op::InjectRows, loc, {before, value(node[0][0]), cells}, view());
  }
  const Operand rows = ir().phi(ir().emit(Op::NewList, loc, {before}));
  const Loop loop = open_loop({.source = before});
  state_.item = define(nullptr, loop.element);
  state_.may_not_run = true;
  const Label stays = ir().label();
  branch(node[0], false, stays, loc, BoolUse::Predicate);
  if (node.is(Syntax::UpdateRows)) {
    const Node merged[] = {lowered(loop.element), node[1]};
    ir().emit(Op::Append, loc, {rows, call_builtin(*find_builtin("merge"), merged, loc)});
  }
  ir().jump(Op::Jump, loop.next);
  ir().bind(stays);
  ir().emit(Op::Append, loc, {rows, loop.element});
  close_loop(loop, loc);
  return ir().emit(Op::ReplaceRows, loc, {before, rows}, view());
}

}  // namespace wcl::core
