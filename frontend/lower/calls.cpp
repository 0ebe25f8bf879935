// Calls, and the builtins that need more than the values of their arguments.
#include <fmt/core.h>

#include "frontend/lower/lowering.h"
#include "runtime/fault/suggest.h"
#include "stdlib/signature.h"

namespace wcl::core {
namespace {

using Kind = Resolution::Kind;

std::uint32_t number_of(const Builtin& builtin) {
  return static_cast<std::uint32_t>(&builtin - all_builtins().data());
}

bool looks_like_a_separator(Value text, Patterns& patterns) {
  if (!text.is(Tag::String) || text.size() > 8) return false;
  return patterns.matches(R"(^[^\pL\pN]{1,2}$)", text.text());
}

}  // namespace

// Null if the name is none, or may be hidden.
const Builtin* Lowering::builtin_named(const Name* name, Loc loc) {
  const Builtin* builtin = find_builtin(name->text);
  if (!builtin || image_.declared(name).host_function != kNone) return nullptr;
  for (std::uint32_t local = state_.top; local != kNone; local = locals_[local].outer) {
    if (locals_[local].name == name && locals_[local].is_lambda && locals_[local].state != Local::State::Own)
      return nullptr;
  }
  return binder_.resolve_lambda(name, state_.site, loc).kind == Kind::Nothing ? builtin : nullptr;
}

// The builtin that the node surely calls, if any.
Lowering::Invocation Lowering::invocation_of(Node node) {
  const bool is_method = node.is(Syntax::Method) && is_surely_a_list(node[0]);
  if (!is_method && !(node.is(Syntax::Call) && node[0].is(Syntax::Name))) return {};
  Invocation found{builtin_named(node[is_method ? 1 : 0].as_name(), node.loc()), {}, node.loc()};
  if (!found.builtin) return found;
  found.arguments.assign(node.children().begin() + 1, node.children().end());
  if (is_method) found.arguments[0] = node[0];
  return found;
}

bool Lowering::is_surely_a_list(Node node, unsigned depth) {
  if (node.is(Syntax::List) || node.is(Syntax::Query) || node.value().is(Tag::List)) return true;
  const bool is_method = node.is(Syntax::Method) && depth < 32 && is_surely_a_list(node[0], depth + 1);
  if (!is_method && !(node.is(Syntax::Call) && node[0].is(Syntax::Name))) return false;
  const Builtin* builtin = builtin_named(node[is_method ? 1 : 0].as_name(), node.loc());
  return builtin && (builtin->name == "range" || builtin->name == "filter" ||
                     (builtin->name == "map" && node.children().size() == 3));
}

Operand Lowering::call(Node node) {
  const std::span<const Node> arguments = node.children().subspan(1);
  if (node[0].is(Syntax::Name)) return call_named(node[0], arguments, true);
  return call_value(value(node[0]), arguments, node.loc());
}

Operand Lowering::call_value(Operand function, std::span<const Node> arguments, Loc loc) {
  const std::size_t first = stack_.size();
  stack_.push_back(function);
  for (const Node argument : arguments) stack_.push_back(value(argument));
  return emit_stacked(Op::Call, loc, first, view());
}

Operand Lowering::method(Node node) {
  const Node callee = node[1];
  const Loc loc = node.loc();
  std::vector<Node> arguments(node.children().begin() + 1, node.children().end());
  if (is_self(node[0]) && arguments.size() == 2 &&
      (callee.as_name()->text == "attr" || callee.as_name()->text == "has")) {
    const bool is_word =
        arguments[1].is(Syntax::Name) && find_local(arguments[1].as_name()) == kNone &&
        binder_.resolve_lambda(arguments[1].as_name(), state_.site, loc).kind == Kind::Nothing &&
        resolve(arguments[1].as_name(), loc).kind == Kind::Nothing;
    return self(callee.as_name()->text == "has" ? SelfPart::Has : SelfPart::Attribute, loc,
                is_word ? constant(Value::string(arguments[1].as_name()->text)) : value(arguments[1]));
  }
  arguments[0] = node[0];
  if (is_surely_a_list(node[0])) return call_named(callee, arguments, true);

  const Operand object = value(node[0]);
  arguments[0] = lowered(object);
  // A lambda is lowered twice, so that the builtin's loop can inline it.
  const Nested nested(*this);
  const bool copies_lambdas = depth_ < 12;
  for (Node& argument : std::span(arguments).subspan(1)) {
    const bool stays = argument.is_constant() || argument.is(Syntax::Name) ||
                       (argument.is(Syntax::Lambda) && copies_lambdas) ||
                       (argument.is(Syntax::Named) && argument[1].is_constant());
    if (!stays) argument = lowered(value(argument));
  }
  const Operand result = ir().phi();
  const Label is_own = ir().label();
  const Label end = ir().label();
  const Operand own = ir().emit(Op::OwnFunction, loc, {object, word(callee.as_name())});
  ir().jump(Op::JumpUnlessEmpty, is_own, loc, {own});
  ir().set(result, call_named(callee, arguments, false));
  ir().jump(Op::Jump, end);
  ir().bind(is_own);
  ++state_.copies;
  ir().set(result, call_value(own, std::span(arguments).subspan(1), loc));
  ir().bind(end);
  return ir().merged(result);
}

Operand Lowering::call_named(Node callee, std::span<const Node> arguments, bool is_required) {
  const Name* called = callee.as_name();
  const Loc loc = callee.loc();
  if (const Builtin* builtin = builtin_named(called, loc)) return call_builtin(*builtin, arguments, loc);
  if (Callable inlined; find_inlinable(callee, arguments.size(), inlined, true)) {
    std::vector<Operand> operands;
    for (const Node argument : arguments) operands.push_back(value(argument));
    return apply(inlined, operands);
  }
  if (!find_builtin(called->text) && image_.declared(called).host_function == kNone) {
    const bool may_not_run = std::exchange(state_.may_not_run, state_.may_not_run && is_required);
    const Operand function = name(callee, Viewpoint::kCallee);
    state_.may_not_run = may_not_run;
    return call_value(function, arguments, loc);
  }
  for (std::uint32_t local = state_.top; local != kNone; local = locals_[local].outer) {
    if (locals_[local].name == called && locals_[local].is_lambda &&
        locals_[local].state != Local::State::Own)
      return call_value(read_local(local, loc), arguments, loc);
  }
  const Resolution found = binder_.resolve_lambda(called, state_.site, loc);
  if (found.kind != Kind::Nothing) resolve(called, loc);
  const bool is_known = found.kind == Kind::Slot && passes_.slots;
  return call_value(
      is_known ? load(found) : ir().emit(Op::Lookup, loc, {word(called)}, view(Viewpoint::kCallee)),
      arguments, loc);
}

bool Lowering::find_inlinable(Node function, std::size_t arity, Callable& callable, bool is_callee) {
  constexpr std::size_t kMostText = 512;
  constexpr std::size_t kMostInstructions = 4096;
  if (!passes_.inlining || depth_ > 128) return false;
  callable.state = state_;
  callable.state.missing = Label::None;
  callable.state.may_not_run = true;
  if (function.is(Syntax::Name)) {
    if (!passes_.slots || find_local(function.as_name()) != kNone || state_.inlined >= 8 ||
        ir().instructions().size() > kMostInstructions || (state_.item != kNone && !is_callee))
      return false;
    const Resolution found = resolve(function.as_name(), function.loc());
    if (found.kind != Kind::Slot || !found.target().has(Item::kLambda)) return false;
    function = found.target().detail->lambda;
    if (function[0].value().size() > kMostText) return false;
    const bool is_at_root = found.place->body->role == Role::Root;
    const Viewpoint from = is_at_root
                               ? Viewpoint{Viewpoint::kRoot, 0}
                               : Viewpoint{0, static_cast<std::uint16_t>(state_.site.view.hops + found.hops)};
    callable.state = {.site = {found.place, found.item, from}, .inlined = state_.inlined + 1};
  }
  callable.lambda =
      function.is(Syntax::Lambda) && function.children().size() == arity + 2 ? function : Node();
  return !callable.lambda.is_constant();
}

Operand Lowering::apply(const Callable& callable, std::span<const Operand> arguments) {
  if (callable.lambda.is_constant()) {
    const std::size_t first = stack_.size();
    stack_.push_back(callable.function);
    stack_.append(arguments);
    return emit_stacked(Op::Call, callable.loc, first, view(0, 1));
  }
  const Nested nested(*this);
  state_ = callable.state;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::uint32_t parameter = define(callable.lambda[i + 2].as_name(), arguments[i]);
    if (i == 0) locals_[parameter].unshared_from = callable.unshared_from;
  }
  return value(callable.lambda[1]);
}

Operand Lowering::call_builtin(const Builtin& builtin, std::span<const Node> arguments, Loc loc) {
  const std::string_view called = builtin.name;
  if (!builtin.call) {
    if (arguments.size() < builtin.min_arguments || arguments.size() > builtin.max_arguments ||
        called == "query") {
      for (const Node argument : arguments) value(argument);
      return refuse(Code::E050, loc,
                    called == "query" ? "`query` takes a pipeline, written out"
                                      : fmt::format("`{}` cannot take {} argument{}", called,
                                                    arguments.size(), arguments.size() == 1 ? "" : "s"),
                    fmt::format("it is `{}{}`", called, builtin.signature));
    }
    if (called == "ref") return reference(arguments[0], loc);
    return called == "eval" ? evaluation(arguments[0], loc) : loop_builtin(builtin, arguments, loc);
  }
  if (arguments.size() == 1) {
    if (called == "has") return ir().emit(Op::Present, loc, {lenient(arguments[0], Viewpoint::kNoOwn)});
    const bool is_total = called == "sum" || called == "len";
    if (is_total && passes_.fusion && arguments[0].is(Syntax::Query))
      return query(arguments[0], called == "sum" ? Gives::Sum : Gives::Count);
    if (is_total && is_stage(arguments[0]))
      return total(stream(arguments[0], called, loc, true), called == "len", loc);
  }
  if (called == "merge" && arguments.size() == 2 && arguments[0].is(Syntax::Name)) {
    const std::uint32_t local = find_local(arguments[0].as_name());
    if (const auto initial = local == kNone ? std::nullopt : locals_[local].unshared_from)
      return ir().emit(Op::MergeInto, loc, {value(arguments[0]), value(arguments[1]), *initial}, view());
  }
  if (builtin.takes_options && std::ranges::any_of(arguments, [](Node one) { return one.is(Syntax::Named); }))
    return call_with_options(builtin, arguments, loc);
  if (called == "split" && arguments.size() == 2 && is_first_time() &&
      looks_like_a_separator(arguments[0].value(), patterns_))
    findings_.reports.add(
        {Code::W005, loc, "the arguments of `split` look swapped", {{"it is `split(text, separator)`"}}});
  const std::size_t first = stack_.size();
  for (const Node argument : arguments)
    stack_.push_back(builtin.topic == Topic::Reflection && stack_.size() == first
                         ? reflection_target(builtin, argument)
                         : value(argument));
  return emit_stacked(Op::Builtin, loc, first, view(0, number_of(builtin)));
}

Operand Lowering::call_with_options(const Builtin& builtin, std::span<const Node> arguments, Loc loc) {
  const std::vector<std::string_view> names = parameter_names(builtin);
  std::vector<Node> placed(std::max(names.size(), arguments.size()));
  std::vector<bool> is_given(placed.size());
  std::size_t position = 0;
  for (const Node argument : arguments) {
    const bool is_named = argument.is(Syntax::Named);
    const std::string_view option = is_named ? argument[0].as_name()->text : "";
    const auto at =
        is_named ? static_cast<std::size_t>(std::ranges::find(names, option) - names.begin()) : position++;
    if (is_named && at == names.size()) {
      Suggestion suggestion(option);
      for (const std::string_view known : names) suggestion.consider(known);
      return refuse(Code::E050, argument.loc(), fmt::format("`{}` has no option `{}`", builtin.name, option),
                    suggestion.note());
    }
    if (is_given[at])
      return refuse(Code::E050, loc, fmt::format("`{}` is given `{}` twice", builtin.name, names[at]));
    is_given[at] = true;
    placed[at] = is_named ? argument[1] : argument;
  }
  return with_operands(Op::Builtin, loc, placed, view(0, number_of(builtin)));
}

Operand Lowering::reflection_target(const Builtin& builtin, Node node) {
  if (node.is(Syntax::Member) && builtin.name.find("decorator") != std::string_view::npos &&
      !is_self(node[0])) {
    const Node object = node[0];
    const Operand from =
        object.is(Syntax::Name) && state_.item == kNone ? name(object, Viewpoint::kKeepsKind) : value(object);
    return ir().emit(Op::Target, node.loc(), {from, word(node[1].as_name())}, view());
  }
  if (!node.is(Syntax::Name) || find_local(node.as_name()) != kNone) return value(node);
  const Declared& declared = image_.declared(node.as_name());
  const bool is_declaration =
      (declared.schema || declared.symbols) && resolve(node.as_name(), node.loc()).kind != Kind::Slot;
  return is_declaration ? constant(Value::string(node.as_name()->text)) : value(node);
}

Operand Lowering::reference(Node node, Loc loc) {
  const Operand kind = node.is(Syntax::KindAndId) ? word(node[0].as_name()) : constant(Value());
  if (node.is(Syntax::KindAndId) || node.is(Syntax::Hyphenated))
    return ir().emit(Op::Ref, loc, {value(node[node.is(Syntax::KindAndId) ? 1 : 0]), kind}, view());
  if (!node.is(Syntax::Name) || find_local(node.as_name()) != kNone ||
      resolve(node.as_name(), node.loc()).kind == Kind::Slot)
    return ir().emit(Op::Ref, loc, {value(node), kind}, view());
  const Label end = ir().label();
  const Operand id = ir().phi(state_.item == kNone ? name(node, Viewpoint::kVariables | Viewpoint::kLenient)
                                                   : member_or_variable(node));
  ir().jump(Op::JumpUnlessEmpty, end, loc, {id});
  ir().set(id, constant(Value::identifier(node.as_name()->text)));
  ir().bind(end);
  return ir().emit(Op::Ref, loc, {id, kind}, view());
}

Operand Lowering::evaluation(Node text, Loc loc) {
  const std::size_t first = stack_.size();
  stack_.push_back(value(text));
  for (std::uint32_t local = state_.top; local != kNone; local = locals_[local].outer) {
    const Name* known = locals_[local].name;
    if (!known || locals_[local].state != Local::State::Set || find_local(known) != local) continue;
    stack_.push_back(word(known));
    stack_.push_back(read_local(local, loc));
  }
  return emit_stacked(Op::Eval, loc, first, view());
}

}  // namespace wcl::core
