// Queries and row directives. Each step is a collection operator, and a member that the item lacks makes the
// test around it false.
#include "frontend/lower/lowering.h"

namespace wcl::core {
namespace {

using ir::Immediates;
using ir::Operand;

// `select a | order_by a` sorts the selected values themselves.
bool selects_the_same(Node selection, Node order) {
  return selection.is(Syntax::Select) && selection[0].is(Syntax::Member) && order[0].is(Syntax::Member) &&
         order[0][0].is(Syntax::Item) && selection[0][1].as_name() == order[0][1].as_name();
}

bool reads_the_item(Node node, Budget& budget) {
  if (node.is_constant() || node.is(Syntax::Name)) return false;
  bool reads = false;
  for_each_node(budget, node,
                [&](Node part) { reads |= part.is(Syntax::Item) || part.is(Syntax::ItemDecorator); });
  return reads;
}

// Whether several of the scopes around the place may have blocks for a selector that is a plain kind.
bool may_span_scopes(const Selector& selector, const Place* place, const Body& root) {
  if (selector.start != Selector::Start::Kind || selector.parts.size() != 1 || selector.parts[0].has_id)
    return false;
  const auto may_have_it = [kind = selector.parts[0].name](const Body& body) {
    return body.role <= Role::Block && (body.has(Body::kOpen) || body.layout->first_named(kind) != kNone ||
                                        body.generates(kind, MadeNames::kKind));
  };
  unsigned count = may_have_it(root) ? 1 : 0;
  for (; place; place = place->up) count += place->body != &root && may_have_it(*place->body) ? 1U : 0U;
  return count > 1;
}

// In a query, what cannot be ordered or matched fails the test, and is no error.
Operand emit_test(ir::Builder& builder, Op comparison, Loc loc, Operand left, Operand right) {
  if (comparison == Op::Equal || comparison == Op::NotEqual)
    return builder.emit(comparison, loc, {left, right});
  return builder.emit(Op::Test, loc, {left, right}, {static_cast<std::uint32_t>(comparison)});
}

}  // namespace

template <typename Body>
Operand Lowering::for_items(Op op, Operand items, Loc loc, Body body, std::uint32_t immediate) {
  const Nested nested(*this);
  state_.is_attempted = false;
  state_.may_not_run = true;
  const ir::Block block = ir_.block(1, [&](std::span<ir::Instruction> item) {
    state_.item = define(nullptr, item.data());
    return body();
  });
  return ir_.emit_with(op, loc, {items}, block, view(0, immediate));
}

template <typename Body>
Operand Lowering::attempt(Body body) {
  const Nested nested(*this);
  state_.is_attempted = true;
  return ir_.emit_with(Op::Attempt, Loc::None, {}, ir_.block(body));
}

Operand Lowering::query(Node node) {
  const std::size_t first = stack_.size();
  stack_.push_back(value(node[0]));
  const std::span<const Node> ids = node[1].children();
  for (const Node id : ids) stack_.push_back(value(id));
  std::span<const Node> steps = node.children().subspan(2);
  const auto is_filter = [](Node step) { return step.is(Syntax::Where) || step.is(Syntax::Compare); };
  const std::span<const Node> filters(steps.begin(), std::ranges::find_if_not(steps, is_filter));
  const bool is_in_parts = !filters.empty() && may_span_scopes(*node[0].value().pointer<const Selector>(),
                                                               state_.site.place, *image_.root);
  Operand items =
      emit_stacked(Op::Select, node.loc(), first, view(is_in_parts ? unsigned{Viewpoint::kInParts} : 0));
  const Nested nested(*this);
  state_.item = LocalId::None;
  state_.is_attempted = false;
  Node previous;
  if (is_in_parts) {
    items = filter_parts(items, filters, node.loc());
    steps = steps.subspan(filters.size());
  }
  for (const Node step : steps) items = query_step(items, step, std::exchange(previous, step));
  return items;
}

// Each scope's blocks are filtered apart and then joined. So the long list of an outer scope is not copied
// for each inner one, and keeps its index.
Operand Lowering::filter_parts(Operand parts, std::span<const Node> filters, Loc loc) {
  const Operand nothing = constant(make_list(space_.heap, {}));
  const ir::Block block = ir_.block(2, [&](std::span<ir::Instruction> parameters) {
    Operand items = ir_.emit(Op::Iterate, loc, {&parameters[1], constant(Value::string("query"))});
    for (const Node step : filters) items = query_step(items, step, Node());
    return ir_.emit(Op::Add, loc, {parameters.data(), items});
  });
  return ir_.emit_with(Op::Fold, loc, {parts, nothing}, block, view());
}

Operand Lowering::query_step(Operand items, Node step, Node previous) {
  const Loc loc = step.loc();
  if (step.is(Syntax::Where))
    return for_items(Op::Filter, items, loc, [&] { return condition(step[0], loc, BoolUse::Predicate); });
  if (step.is(Syntax::Select)) return for_items(Op::Project, items, loc, [&] { return lenient(step[0]); });
  if (step.is(Syntax::Compare)) {
    // A right side that does not read the item is evaluated first, and its names are no members.
    const Node wanted = reads_the_item(step[1], space_.heap.budget()) ? step[1] : lowered(value(step[1]));
    return for_items(Op::Filter, items, loc, [&] {
      return attempt([&] {
        Operand member = required(step[0]);
        return emit_test(ir_, op_for(step.variant<Operator>()), loc, member, value(wanted));
      });
    });
  }
  // An item whose key is absent, or cannot be ordered, is left out.
  const auto key = [&] { return selects_the_same(previous, step) ? current_item(loc) : lenient(step[0]); };
  items = for_items(Op::Filter, items, loc, [&] {
    Operand own = key();
    return emit_test(ir_, Op::LessEqual, loc, own, own);
  });
  return for_items(
      Op::Sort, items, loc, key,
      static_cast<std::uint32_t>(step.variant() != 0 ? SortOrder::Descending : SortOrder::Ascending));
}

bool Lowering::is_item_path(Node node) {
  for (int links = 0; node.is(Syntax::Member) && links < 64; ++links) node = node[0];
  return node.is(Syntax::Item) || node.is(Syntax::ItemDecorator) ||
         (node.is(Syntax::Name) && !is_local(node.as_name()) && !is_self(node) &&
          ask(About::UnmarkedName, node.as_name(), node.loc()).kind != Resolution::Kind::Slot);
}

Operand Lowering::current_item(Loc loc) {
  const LocalId local = locals_.find(state_.innermost, nullptr);
  return local == LocalId::None ? refuse(Code::E001, loc, "there is no item here for `.` to read")
                                : read_local(local, loc);
}

// Absent if neither is there.
Operand Lowering::member_or_variable(Node node) {
  return or_else(name(node, Viewpoint::kVariables | Viewpoint::kLenient), [&] {
    return ir_.emit(Op::Member, node.loc(), {current_item(node.loc()), word(node.as_name())},
                    view(Viewpoint::kLenient));
  });
}

// A path, which gives Tag::Empty if a part of it is absent.
Operand Lowering::lenient(Node node, unsigned flags) {
  flags |= Viewpoint::kLenient;
  if (node.is(Syntax::Member) || node.is(Syntax::Index)) return access(node, flags);
  if (node.is(Syntax::ItemDecorator)) {
    Operand parameter = node.children().size() == 2 ? word(node[1].as_name()) : constant(Value());
    return ir_.emit(Op::Decorated, node.loc(), {current_item(node.loc()), word(node[0].as_name()), parameter},
                    view());
  }
  if (!node.is(Syntax::Name)) return value(node);
  if (!is_in_a_query()) return name(node, flags);
  if (!is_item_path(node)) return name(node);
  return or_else(member_or_variable(node), [&] { return name(node, flags); });
}

Operand Lowering::required(Node path) {
  if (!is_item_path(path)) return path.is(Syntax::Name) ? name(path) : access(path, 0);
  Operand found = lenient(path);
  if (state_.is_attempted) {
    ir_.emit(Op::Need, path.loc(), {found});
    return found;
  }
  return or_else(found, [&] {
    return refuse(path.is(Syntax::Name) ? Code::E040 : Code::E054, path.loc(),
                  path.is(Syntax::Name) ? "this is neither a variable nor a member of the item"
                                        : "the item has no such member");
  });
}

// The left side of a comparison.
Operand Lowering::compared(Node node) {
  if (!is_in_a_query() || !node.is(Syntax::Name)) return value(node);
  const LocalId local = locals_.find(state_.innermost, node.as_name());
  if (local != LocalId::None && local > state_.item) return value(node);
  const Node path[] = {Node::make(space_.syntax, Syntax::Item, node.loc(), {}), node};
  return required(Node::make(space_.syntax, Syntax::Member, node.loc(), path));
}

Operand Lowering::item_test(Node node, Loc loc) {
  return attempt([&] {
    if (node.is(Syntax::ItemDecorator)) return ir_.emit(Op::Holds, loc, {lenient(node)});
    if (!is_comparison(node))
      return ir_.emit(Op::CheckBool, loc, {value(node)}, {static_cast<std::uint32_t>(BoolUse::Predicate)});
    Operand left = compared(node[0]);
    return emit_test(ir_, op_for(node.variant<Operator>()), loc, left, value(node[1]));
  });
}

Operand Lowering::change_rows(Node node) {
  const Loc loc = node.loc();
  Operand before = ir_.emit(Op::RowsBefore, loc, {}, view());
  if (node.is(Syntax::InjectRows)) {
    Operand cells = with_operands(Op::List, loc, node[0].children().subspan(1));
    return ir_.emit(Op::InjectRows, loc, {before, value(node[0][0]), cells}, view());
  }
  const auto is_selected = [&] { return condition(node[0], loc, BoolUse::Predicate); };
  const auto row = [&] { return current_item(loc); };
  const auto changed_row = [&] {
    return call_builtin(builtin_for(Intrinsic::Merge), std::array{lowered(row()), node[1]}, loc);
  };
  Operand rows =
      node.is(Syntax::UpdateRows)
          ? for_items(Op::Transform, before, loc, [&] { return either(is_selected, changed_row, row); })
          : for_items(Op::Filter, before, loc, [&] { return ir_.emit(Op::Not, loc, {is_selected()}); });
  return ir_.emit(Op::ReplaceRows, loc, {before, rows}, view());
}

}  // namespace wcl::core
