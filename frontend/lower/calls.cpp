// Lambdas, calls and methods.
#include "frontend/lower/lowering.h"

namespace wcl::core {

using ir::Immediates;
using ir::Operand;
using Kind = Resolution::Kind;

Operand Lowering::closure(Node body, std::span<const Name* const> parameters, Loc loc,
                          std::string_view text) {
  const Nested nested(*this);
  const bool is_the_let = state_.depth == 1 && !state_.is_inlined && item_ && item_->has(Item::kLambda);
  state_.is_attempted = false;
  state_.may_not_run = true;
  closures_.push_back(ir_.current());
  const ir::Block block = ir_.block(parameters.size(), [&](std::span<ir::Instruction> arguments) {
    for (std::size_t i = 0; i < parameters.size(); ++i) define(parameters[i], &arguments[i]);
    return value(body);
  });
  closures_.pop_back();
  Operand made = ir_.emit_with(Op::Closure, loc, {}, block, view());
  made->value =
      Value::internal(ir_.arena().make(Lambda{nullptr, text, parameters, is_the_let ? item_ : nullptr}));
  return made;
}

Operand Lowering::lambda(Node node) {
  const std::span<const Node> written = node.children().subspan(2);
  const std::span<const Name*> parameters(ir_.arena().array<const Name*>(written.size()), written.size());
  std::ranges::transform(written, parameters.begin(), &Node::as_name);
  return closure(node[1], parameters, node.loc(), node[0].value().text());
}

ir::Instruction* Lowering::lower_definition(std::uint32_t number) {
  constexpr std::size_t kMostText = 512;
  const Definition definition = definitions_[number - 1];
  if (definition.lambda[0].value().size() > kMostText) return nullptr;
  const Nested nested(*this);
  state_ = {.site = definition.site, .is_a_copy = true, .is_inlined = true};
  return ir_.block([&] { return lambda(definition.lambda); }).result;
}

// Null if the name is no builtin's, or a lambda or a host function hides that.
const Builtin* Lowering::builtin_named(const Name* name, Loc loc) {
  const Builtin* builtin = find_builtin(name->text);
  if (!builtin || image_.declared(name).host_function != kNone ||
      locals_.find_lambda(state_.innermost, name) != LocalId::None)
    return nullptr;
  return ask(About::Lambda, name, loc).kind == Kind::Nothing ? builtin : nullptr;
}

// The variable that wins over a builtin of its name if it holds a function, or null. Only a builtin that
// release 1.0 lacked can have one.
Operand Lowering::rival_of(Node name) {
  const Name* wanted = name.as_name();
  if (const LocalId local = locals_.find(state_.innermost, wanted); local != LocalId::None) {
    // A `let` that is computed later cannot be the callee, since that would be a circle.
    return locals_[local].state == Local::State::Set ? read_local(local, name.loc()) : nullptr;
  }
  if (ask(About::UnmarkedName, wanted, name.loc()).kind == Kind::Nothing) return nullptr;
  ask(About::Name, wanted, name.loc());
  return ir_.emit(Op::Lookup, name.loc(), {word(wanted)}, view(Viewpoint::kVariables | Viewpoint::kCallee));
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

// The arguments for two calls, of which one runs. Only what costs nothing is left to be lowered twice.
std::vector<Node> Lowering::evaluated(std::span<const Node> arguments) {
  std::vector<Node> all(arguments.begin(), arguments.end());
  for (Node& argument : all) {
    const bool stays = argument.is_constant() || argument.is(Syntax::Name) ||
                       (argument.is(Syntax::Named) && argument[1].is_constant());
    if (!stays) argument = lowered(value(argument));
  }
  return all;
}

Operand Lowering::call_named(Node callee, std::span<const Node> arguments, bool is_required) {
  const Name* called = callee.as_name();
  const Loc loc = callee.loc();
  if (const Builtin* builtin = builtin_named(called, loc)) {
    Operand rival = builtin->is_addition ? rival_of(callee) : nullptr;
    if (!rival) return call_builtin(*builtin, arguments, loc);
    const Nested nested(*this);
    const std::vector<Node> shared = evaluated(arguments);
    return either([&] { return ir_.emit(Op::IsFunction, loc, {rival}); },
                  [&] { return call_value(rival, shared, loc); },
                  [&] {
                    state_.is_a_copy = true;
                    return call_builtin(*builtin, shared, loc);
                  });
  }
  if (!find_builtin(called->text) && image_.declared(called).host_function == kNone) {
    const bool may_not_run = std::exchange(state_.may_not_run, state_.may_not_run && is_required);
    Operand function = name(callee, Viewpoint::kCallee);
    state_.may_not_run = may_not_run;
    return call_value(function, arguments, loc);
  }
  if (const LocalId local = locals_.find_lambda(state_.innermost, called); local != LocalId::None)
    return call_value(read_local(local, loc), arguments, loc);
  const Resolution found = ask(About::Lambda, called, loc);
  if (found.kind != Kind::Nothing) resolve(called, loc);
  const bool is_known = found.kind == Kind::Slot && access_ == NameAccess::Slot;
  return call_value(
      is_known ? load(found) : ir_.emit(Op::Lookup, loc, {word(called)}, view(Viewpoint::kCallee)), arguments,
      loc);
}

Operand Lowering::method(Node node) {
  const auto asks_self = [&](Node link) {
    const std::string_view called = link[1].as_name()->text;
    return is_self(link[0]) && link.children().size() == 3 && (called == "attr" || called == "has");
  };
  if (asks_self(node)) {
    const Node argument = node[2];
    const bool is_word = argument.is(Syntax::Name) && !is_local(argument.as_name()) &&
                         ask(About::Lambda, argument.as_name(), node.loc()).kind == Kind::Nothing &&
                         resolve(argument.as_name(), node.loc()).kind == Kind::Nothing;
    return self(node[1].as_name()->text == "has" ? SelfPart::Has : SelfPart::Attribute, node.loc(),
                is_word ? constant(Value::string(argument.as_name()->text)) : value(argument));
  }
  std::vector<Node> links;
  for (; node.is(Syntax::Method) && !asks_self(node); node = node[0]) links.push_back(node);
  std::ranges::reverse(links);
  return methods(value(node), links);
}

// `x.f(a)` is `f(x, a)`, unless `x` is a map with a function under `f`. The rest of the chain is lowered for
// each of the two cases, so that the first is the same IR as the nested calls would be.
Operand Lowering::methods(Operand object, std::span<const Node> links) {
  constexpr std::size_t kMostCopiedLinks = 8;
  constexpr std::uint32_t kMostCopiedDepth = 16;
  if (links.empty()) return object;
  const Node callee = links[0][1];
  const Loc loc = links[0].loc();
  std::vector<Node> arguments(links[0].children().begin() + 1, links[0].children().end());
  arguments[0] = lowered(object);
  if (object->known >= ir::Known::List) return methods(call_named(callee, arguments, true), links.subspan(1));

  const bool copies =
      !state_.is_a_copy && links.size() <= kMostCopiedLinks && state_.depth < kMostCopiedDepth;
  if (!copies) arguments = evaluated(arguments);
  const std::span<const Node> inside = copies ? links.subspan(1) : std::span<const Node>();
  Operand own = ir_.emit(Op::OwnFunction, loc, {object, word(callee.as_name())});
  Operand result = either([&] { return ir_.emit(Op::Absent, loc, {own}); },
                          [&] { return methods(call_named(callee, arguments, false), inside); },
                          [&] {
                            const Nested nested(*this);
                            state_.is_a_copy = true;
                            return methods(call_value(own, std::span(arguments).subspan(1), loc), inside);
                          });
  return copies ? result : methods(result, links.subspan(1));
}

}  // namespace wcl::core
