// The builtins that take a function, as loops. A chain of them is one loop, with no list in between.
#include "frontend/lower/lowering.h"

namespace wcl::core {

Operand Lowering::loop_builtin(const Builtin& builtin, std::span<const Node> arguments, Loc loc) {
  const std::string_view called = builtin.name;
  if (arguments.size() == 1) return with_operands(Op::MapOfPairs, loc, arguments);
  if (called == "map" || called == "filter") return collect(builtin, arguments, loc);
  if (called == "every" || called == "some") return quantify(builtin, arguments, loc);
  if (called == "sort_by") return sort_by(arguments, loc);
  if (called != "count") return reduction(builtin, arguments, loc);
  Stream elements = stream(arguments[0], called, loc, true);
  elements.stages.push_back({true, callable(arguments[1], 1, called, loc)});
  return total(elements, true, loc);
}

Lowering::Callable Lowering::callable(Node function, std::size_t arity, std::string_view user, Loc loc) {
  Callable made;
  made.loc = loc;
  if (!find_inlinable(function, arity, made, false))
    made.function = ir().emit(Op::CheckFunction, loc, {value(function), constant(Value::string(user))});
  return made;
}

bool Lowering::is_stage(Node node) {
  if (!passes_.fusion) return false;
  const Invocation inner = invocation_of(node);
  return inner.builtin && inner.arguments.size() == 2 &&
         (inner.builtin->name == "map" || inner.builtin->name == "filter");
}

Lowering::Stream Lowering::stream(Node source, std::string_view user, Loc loc, bool fuses) {
  if (fuses && depth_ < 128 && is_stage(source)) {
    const Invocation inner = invocation_of(source);
    ++depth_;
    Stream made = stream(inner.arguments[0], inner.builtin->name, inner.loc, true);
    --depth_;
    made.stages.push_back(
        {inner.builtin->name == "filter", callable(inner.arguments[1], 1, inner.builtin->name, inner.loc)});
    return made;
  }
  const Invocation inner = passes_.fusion ? invocation_of(source) : Invocation();
  const std::size_t count = inner.arguments.size();
  Stream made;
  made.is_range = inner.builtin && inner.builtin->name == "range" &&
                  (count == 2 || (count == 3 && inner.arguments[2].value().is(Tag::Int)));
  if (made.is_range) {
    made.start = value(inner.arguments[0]);
    const Operand end = value(inner.arguments[1]);
    made.step = count == 3 ? value(inner.arguments[2]) : constant(Value::integer(1));
    made.source = ir().emit(Op::RangeSize, inner.loc, {made.start, end, made.step});
  } else {
    made.written = value(source);
    made.source = ir().emit(Op::Iterate, loc, {made.written, constant(Value::string(user))});
  }
  return made;
}

Operand Lowering::apply_and_release(const Callable& callable, std::span<const Operand> arguments) {
  const Builder::Region region = ir().begin_region();
  const Operand result = apply(callable, arguments);
  ir().end_region(region, result);
  return result;
}

Lowering::Loop Lowering::open_loop(const Stream& stream) {
  const Operand counter = ir().phi(stream.is_range ? stream.source : constant(Value::integer(0)));
  const Operand number = stream.is_range ? ir().phi(stream.start) : Operand();
  Loop loop{ir().begin_loop(), ir().label(), ir().label(), {}};
  loop.element = stream.is_range ? ir().jump(Op::Step, loop.end, Loc::None, {counter, number, stream.step})
                                 : ir().jump(Op::Next, loop.end, Loc::None, {counter, stream.source});
  for (const Stage& stage : stream.stages) {
    const Operand result = apply_and_release(stage.callable, {&loop.element, 1});
    if (stage.filters) {
      ir().jump_if(false, result, loop.next, stage.callable.loc, BoolUse::Predicate);
    } else {
      loop.element = result;
    }
  }
  return loop;
}

void Lowering::close_loop(const Loop& loop, Loc loc) {
  ir().bind(loop.next);
  ir().end_loop(loop.begin, loc);
  ir().bind(loop.end);
}

Operand Lowering::collect(const Builtin& builtin, std::span<const Node> arguments, Loc loc) {
  const bool filters = builtin.name == "filter";
  // `map` keeps a tensor's shape, so it cannot look through another `map` unless it has a list.
  bool fuses = filters;
  Node inner = arguments[0];
  for (int stages = 0; !fuses && stages < 16 && is_stage(inner); ++stages) {
    const Invocation stage = invocation_of(inner);
    inner = stage.arguments[0];
    const Builtin* source = invocation_of(inner).builtin;
    fuses = stage.builtin->name == "filter" || inner.is(Syntax::Query) || (source && source->name == "range");
  }
  Stream elements = stream(arguments[0], builtin.name, loc, fuses);
  elements.stages.push_back({filters, callable(arguments[1], 1, builtin.name, loc)});
  const bool keeps_all = std::ranges::none_of(elements.stages, &Stage::filters);
  const Operand list =
      ir().phi(ir().emit(Op::NewList, loc, {keeps_all ? elements.source : constant(Value::integer(0))}));
  const Loop loop = open_loop(elements);
  ir().emit(Op::Append, loc, {list, loop.element});
  close_loop(loop, loc);
  return keeps_all && !elements.is_range ? ir().emit(Op::Reshape, loc, {list, elements.written}) : list;
}

Operand Lowering::total(const Stream& stream, bool counts, Loc loc) {
  const Operand sum = ir().phi(constant(Value::integer(0)));
  const Loop loop = open_loop(stream);
  ir().set(sum, ir().emit(Op::Sum, loc, {sum, counts ? constant(Value::integer(1)) : loop.element}));
  close_loop(loop, loc);
  return sum;
}

Operand Lowering::quantify(const Builtin& builtin, std::span<const Node> arguments, Loc loc) {
  const bool decides = builtin.name == "some";
  // Stopping early would hide the failures of a fused stage.
  const Stream elements = stream(arguments[0], builtin.name, loc, false);
  const Callable predicate = callable(arguments[1], 1, builtin.name, loc);
  const Operand result = ir().phi(constant(Value::boolean(decides)));
  const Label decided = ir().label();
  const Loop loop = open_loop(elements);
  ir().jump_if(decides, apply_and_release(predicate, {&loop.element, 1}), decided, loc, BoolUse::Predicate);
  close_loop(loop, loc);
  ir().set(result, constant(Value::boolean(!decides)));
  ir().bind(decided);
  return result;
}

// Whether the step's result is always its accumulator or a `merge` onto that, and nothing else in it could
// keep the accumulator. Then no one sees the map that a merge changes.
bool Lowering::keeps_accumulator_private(const Callable& step) {
  if (step.lambda.is_constant()) return false;
  const Nested nested(*this);
  state_ = step.state;
  const Name* accumulator = step.lambda[2].as_name();
  const auto is_accumulator = [&](Node node) {
    return node.is(Syntax::Name) && node.as_name() == accumulator;
  };
  const auto calls_on_it = [&](Node node, std::string_view builtin) {
    return node.is(Syntax::Call) && node[0].is(Syntax::Name) && node[0].as_name()->text == builtin &&
           node.children().size() > 1 && is_accumulator(node[1]) &&
           builtin_named(node[0].as_name(), node.loc());
  };
  std::int64_t unexplained = 0;  // Mentions of the accumulator.
  for (std::vector<Node> results{step.lambda[1]}; !results.empty();) {
    const Node result = results.back();
    results.pop_back();
    if (result.is(Syntax::Lets) || result.is(Syntax::Choice)) {
      results.push_back(result.children().back());
      for (std::size_t i = 1; result.is(Syntax::Choice) && i < result.children().size(); i += 2)
        results.push_back(result[i]);
    } else if (is_accumulator(result) || (calls_on_it(result, "merge") && result.children().size() == 3)) {
      --unexplained;
    } else {
      return false;
    }
  }
  bool is_plain = step.lambda[3].as_name() != accumulator && state_.item == kNone;
  for_each_node(space_.heap.budget(), step.lambda[1], [&](Node part) {
    if (is_accumulator(part)) ++unexplained;
    if (((part.is(Syntax::Index) || part.is(Syntax::Member)) && is_accumulator(part[0])) ||
        calls_on_it(part, "has") || calls_on_it(part, "contains") || calls_on_it(part, "len"))
      --unexplained;
    is_plain &= !part.is(Syntax::Lambda) && !(part.is(Syntax::Name) && part.as_name()->text == "eval") &&
                !(part.is(Syntax::Method) && part[1].as_name()->text == "eval");
    for (std::size_t i = 0; part.is(Syntax::Lets) && i + 1 < part.children().size(); i += 2)
      is_plain &= !is_accumulator(part[i]);
  });
  return is_plain && unexplained == 0;
}

Operand Lowering::reduction(const Builtin& builtin, std::span<const Node> arguments, Loc loc) {
  const Stream elements = stream(arguments[0], builtin.name, loc, true);
  Node step = arguments[2];
  Node initial = arguments[1];
  const auto is_no_function = [](Node node) {
    return (node.is_constant() && !node.value().is(Tag::Pending)) || node.is(Syntax::List) ||
           node.is(Syntax::Map);
  };
  if (builtin.name == "reduce" && (initial.is(Syntax::Lambda) || is_no_function(step))) {
    std::swap(step, initial);
  } else if (builtin.name == "reduce" && !is_no_function(initial) && !step.is(Syntax::Lambda)) {
    const Operand first = value(initial);
    const Operand second = value(step);
    step = lowered(ir().emit(Op::IfFunction, loc, {first, first, second}));
    initial = lowered(ir().emit(Op::IfFunction, loc, {first, second, first}));
  }
  Callable function = callable(step, 2, builtin.name, loc);
  const Operand start = value(initial);
  if (keeps_accumulator_private(function)) function.unshared_from = start;
  const Operand result = ir().phi(start);
  const Loop loop = open_loop(elements);
  ir().set(result, apply_and_release(function, std::array{result, loop.element}));
  close_loop(loop, loc);
  return result;
}

Operand Lowering::sort_by(std::span<const Node> arguments, Loc loc) {
  Stream elements;
  elements.source = ir().emit(Op::Iterate, loc, {value(arguments[0]), constant(Value::string("sort_by"))});
  elements.stages.push_back({false, callable(arguments[1], 1, "sort_by", loc)});
  const Operand keys = ir().phi(ir().emit(Op::NewList, loc, {elements.source}));
  const Loop loop = open_loop(elements);
  ir().emit(Op::Append, loc, {keys, loop.element});
  close_loop(loop, loc);
  return ir().emit(Op::SortBy, loc, {elements.source, keys}, {0});
}

}  // namespace wcl::core
