// Calls of builtins. One that needs more than the values of its arguments has an `Intrinsic` in its row.
#include <fmt/core.h>

#include "frontend/lower/lowering.h"
#include "runtime/fault/counted.h"
#include "runtime/fault/suggest.h"
#include "stdlib/signature.h"

namespace wcl::core {
namespace {

using ir::Immediates;
using ir::Operand;
using Kind = Resolution::Kind;

std::uint32_t number_of(const Builtin& builtin) {
  return static_cast<std::uint32_t>(&builtin - all_builtins().data());
}

bool looks_like_a_separator(Value text, Patterns& patterns) {
  if (!text.is(Tag::String) || text.size() > 8) return false;
  return patterns.matches(R"(^[^\pL\pN]{1,2}$)", text.text());
}

bool is_function(const ir::Instruction& value) { return value.is(Op::Closure) || value.definition() != 0; }

bool is_no_function(const ir::Instruction& value) {
  return value.known != ir::Known::Nothing || value.is(Op::Map) || value.is(Op::MapOfKeys) ||
         (value.is(Op::Constant) && !value.value.is(Tag::Function));
}

}  // namespace

Operand Lowering::call_builtin(const Builtin& builtin, std::span<const Node> arguments, Loc loc) {
  const bool fits = arguments.size() >= builtin.min_arguments && arguments.size() <= builtin.max_arguments;
  const bool is_query = builtin.intrinsic == Intrinsic::Query;
  if (!builtin.call && (!fits || is_query)) {
    for (const Node argument : arguments) value(argument);
    return refuse(
        Code::E050, loc,
        is_query ? fmt::format("`{}` takes a pipeline, written out", builtin.name)
                 : fmt::format("`{}` cannot take {}", builtin.name, counted(arguments.size(), "argument")),
        fmt::format("it is `{}{}`", builtin.name, builtin.signature));
  }
  if (builtin.takes_options && std::ranges::any_of(arguments, [](Node one) { return one.is(Syntax::Named); }))
    return call_with_options(builtin, arguments, loc);
  switch (builtin.intrinsic) {
    case Intrinsic::Ref: return reference(arguments[0], loc);
    case Intrinsic::Eval: return evaluation(arguments[0], loc);
    case Intrinsic::Has:
      if (arguments.size() == 1)
        return ir_.emit(Op::Present, loc, {lenient(arguments[0], Viewpoint::kNoOwn)});
      break;
    case Intrinsic::Split:
      if (arguments.empty() || !arguments[0].is_constant()) break;
      tie_to_site();
      if (fits && reports_faults() && looks_like_a_separator(arguments[0].value(), patterns_))
        findings_.reports.add(
            {Code::W005, loc, "the arguments of `split` look swapped", {{"it is `split(text, separator)`"}}});
      break;
    default:
      if (!builtin.call) return higher_order(builtin, arguments, loc);
  }
  const std::size_t first = stack_.size();
  if (fits && builtin.name == "assert" && is_comparison(arguments[0])) {
    stack_asserted(arguments[0], arguments[1], loc);
  } else {
    for (const Node argument : arguments)
      stack_.push_back(builtin.topic == Topic::Reflection && stack_.size() == first
                           ? reflection_target(builtin, argument)
                           : value(argument));
  }
  return emit_stacked(Op::Builtin, loc, first, view(0, number_of(builtin)));
}

// Puts each argument that is given by name in its place. Those that are left out are null.
Operand Lowering::call_with_options(const Builtin& builtin, std::span<const Node> arguments, Loc loc) {
  const std::vector<std::string_view> options = parameter_names(builtin);
  std::vector<Node> placed(std::max(options.size(), arguments.size()));
  std::vector<bool> is_given(placed.size());
  std::size_t position = 0;
  for (const Node argument : arguments) {
    const bool is_named = argument.is(Syntax::Named);
    const std::string_view option = is_named ? argument[0].as_name()->text : "";
    const auto at = is_named ? static_cast<std::size_t>(std::ranges::find(options, option) - options.begin())
                             : position++;
    if (is_named && at == options.size()) {
      Suggestion suggestion(option);
      for (const std::string_view known : options) suggestion.consider(known);
      return refuse(Code::E050, argument.loc(), fmt::format("`{}` has no option `{}`", builtin.name, option),
                    suggestion.note());
    }
    if (is_given[at])
      return refuse(Code::E050, loc, fmt::format("`{}` is given `{}` twice", builtin.name, options[at]));
    is_given[at] = true;
    placed[at] = is_named ? argument[1] : argument;
  }
  return with_operands(Op::Builtin, loc, placed, view(0, number_of(builtin)));
}

Operand Lowering::reflection_target(const Builtin& builtin, Node node) {
  if (node.is(Syntax::Member) && builtin.intrinsic == Intrinsic::Decorators && !is_self(node[0])) {
    const Node object = node[0];
    Operand from =
        object.is(Syntax::Name) && !is_in_a_query() ? name(object, Viewpoint::kKeepsKind) : value(object);
    return ir_.emit(Op::Target, node.loc(), {from, word(node[1].as_name())}, view());
  }
  if (!node.is(Syntax::Name) || is_local(node.as_name())) return value(node);
  const Declared& declared = image_.declared(node.as_name());
  const bool is_declaration =
      (declared.schema || declared.symbols) && resolve(node.as_name(), node.loc()).kind != Kind::Slot;
  return is_declaration ? constant(Value::string(node.as_name()->text)) : value(node);
}

Operand Lowering::reference(Node node, Loc loc) {
  Operand kind = node.is(Syntax::KindAndId) ? word(node[0].as_name()) : constant(Value());
  if (node.is(Syntax::KindAndId) || node.is(Syntax::Hyphenated))
    return ir_.emit(Op::Ref, loc, {value(node[node.is(Syntax::KindAndId) ? 1 : 0]), kind}, view());
  if (!node.is(Syntax::Name) || is_local(node.as_name()) ||
      resolve(node.as_name(), node.loc()).kind == Kind::Slot)
    return ir_.emit(Op::Ref, loc, {value(node), kind}, view());
  Operand variable =
      is_in_a_query() ? member_or_variable(node) : name(node, Viewpoint::kVariables | Viewpoint::kLenient);
  Operand id = or_else(variable, [&] { return constant(Value::identifier(node.as_name()->text)); });
  return ir_.emit(Op::Ref, loc, {id, kind}, view());
}

Operand Lowering::evaluation(Node text, Loc loc) {
  tie_to_site();
  const std::size_t first = stack_.size();
  stack_.push_back(value(text));
  for (LocalId id = state_.innermost; id != LocalId::None; id = locals_[id].outer) {
    const Name* known = locals_[id].name;
    if (!known || locals_[id].state != Local::State::Set || locals_.find(state_.innermost, known) != id)
      continue;
    stack_.push_back(word(known));
    stack_.push_back(read_local(id, loc));
  }
  return emit_stacked(Op::Eval, loc, first, view());
}

// Here the bare name of a builtin that release 1.0 lacked stands for it.
Operand Lowering::function_argument(Node node) {
  const Builtin* builtin = node.is(Syntax::Name) ? builtin_named(node.as_name(), node.loc()) : nullptr;
  if (!builtin || !builtin->is_addition) return value(node);
  Operand function =
      constant(Value::function(space_.heap.make(Function{Function::Kind::Builtin, number_of(*builtin)})));
  Operand rival = rival_of(node);
  if (!rival) return function;
  return either([&] { return ir_.emit(Op::IsFunction, node.loc(), {rival}); }, [&] { return rival; },
                [&] { return function; });
}

// A collection operator whose block calls the function.
Operand Lowering::loop(Op op, const Builtin& builtin, Operand items, Operand function, Loc loc,
                       std::uint32_t immediate, Operand initial) {
  if (!is_function(*function))
    function = ir_.emit(Op::CheckFunction, loc, {function, constant(Value::string(builtin.name))});
  const ir::Block body = ir_.block(initial ? 2 : 1, [&](std::span<ir::Instruction> parameters) {
    const std::size_t first = stack_.size();
    stack_.push_back(function);
    for (ir::Instruction& parameter : parameters) stack_.push_back(&parameter);
    Operand result = emit_stacked(Op::Call, loc, first, view(0, 1));
    if (op != Op::Filter && op != Op::Quantify) return result;
    return ir_.emit(Op::CheckBool, loc, {result}, {static_cast<std::uint32_t>(BoolUse::Predicate)});
  });
  if (initial) return ir_.emit_with(op, loc, {items, initial}, body, view());
  return ir_.emit_with(op, loc, {items}, body, view(0, immediate));
}

Operand Lowering::higher_order(const Builtin& builtin, std::span<const Node> arguments, Loc loc) {
  if (arguments.size() == 1) return with_operands(Op::MapOfPairs, loc, arguments);
  const auto call = [&](Intrinsic intrinsic, Operand argument) {
    return ir_.emit(Op::Builtin, loc, {argument}, view(0, number_of(builtin_for(intrinsic))));
  };
  Operand source = value(arguments[0]);
  Operand items = builtin.intrinsic == Intrinsic::MapValues
                      ? call(Intrinsic::Values, source)
                      : ir_.emit(Op::Iterate, loc, {source, constant(Value::string(builtin.name))});
  if (builtin.intrinsic == Intrinsic::Fold) {
    Operand initial = value(arguments[1]);
    return loop(Op::Fold, builtin, items, function_argument(arguments[2]), loc, 0, initial);
  }
  if (builtin.intrinsic == Intrinsic::Reduce) {
    // Its function and its initial value come in either order.
    const bool ends_in_a_lambda = arguments[2].is(Syntax::Lambda);
    const bool starts_with_one = arguments[1].is(Syntax::Lambda);
    Operand first = ends_in_a_lambda ? value(arguments[1]) : function_argument(arguments[1]);
    Operand second = starts_with_one ? value(arguments[2]) : function_argument(arguments[2]);
    if (starts_with_one || (!ends_in_a_lambda && is_function(*first)) || is_no_function(*second))
      return loop(Op::Fold, builtin, items, first, loc, 0, second);
    if (second->is(Op::Closure) || is_no_function(*first))
      return loop(Op::Fold, builtin, items, second, loc, 0, first);
    const auto pick = [&](Operand if_function, Operand otherwise) {
      return either([&] { return ir_.emit(Op::IsFunction, loc, {first}); }, [&] { return if_function; },
                    [&] { return otherwise; });
    };
    Operand step = pick(first, second);
    return loop(Op::Fold, builtin, items, step, loc, 0, pick(second, first));
  }
  Operand function = function_argument(arguments[1]);
  const auto each = [&](Op op, std::uint32_t immediate = 0) {
    return loop(op, builtin, items, function, loc, immediate);
  };
  switch (builtin.intrinsic) {
    case Intrinsic::Map: return ir_.emit(Op::Reshape, loc, {each(Op::Transform), source});
    case Intrinsic::Filter: return each(Op::Filter);
    case Intrinsic::Count: return call(Intrinsic::Length, each(Op::Filter));
    case Intrinsic::Every: return each(Op::Quantify, 0);
    case Intrinsic::Some: return each(Op::Quantify, 1);
    case Intrinsic::SortBy: return each(Op::Sort, static_cast<std::uint32_t>(SortOrder::Ascending));
    default:
      assert(builtin.finish);
      return ir_.emit(Op::Finish, loc,
                      {builtin.intrinsic == Intrinsic::MapValues ? source : items, each(Op::Transform)},
                      view(0, number_of(builtin)));
  }
}

}  // namespace wcl::core
