// Bare names: locals, slots, and what is left to the run's search.
#include <fmt/core.h>

#include "frontend/lower/lowering.h"

namespace wcl::core {

using Kind = Resolution::Kind;

std::uint32_t Lowering::define(const Name* name, Operand operand) {
  locals_.push_back({name, operand, level_, state_.top});
  return state_.top = static_cast<std::uint32_t>(locals_.size() - 1);
}

std::uint32_t Lowering::find_local(const Name* name) const {
  std::uint32_t local = state_.top;
  while (local != kNone && (locals_[local].name != name || locals_[local].state == Local::State::Own))
    local = locals_[local].outer;
  space_.heap.tick(locals_.size() / 16);
  return local;
}

Operand Lowering::read_local(std::uint32_t number, Loc loc) {
  Local& local = locals_[number];
  local.is_used = true;
  Builder& owner = levels_[local.level].builder;
  if (local.state != Local::State::Set) {
    Builder* own = std::exchange(builder_, &owner);
    refuse(Code::E041, loc,
           fmt::format("`{}` depends on itself, by way of the `let`s beside it", local.name->text));
    builder_ = own;
    return constant(Value());
  }
  if (local.level == level_) return local.operand;
  if (is_constant(local.operand)) return constant(owner.value_of(local.operand));
  std::vector<std::uint32_t>& captures = levels_[level_].captures;
  const auto position = static_cast<std::uint32_t>(std::ranges::find(captures, number) - captures.begin());
  if (position == captures.size()) captures.push_back(number);
  return ir().emit(Op::Capture, loc, {}, {position});
}

Resolution Lowering::resolve(const Name* name, Loc loc) {
  const Resolution found = binder_.resolve(name, state_.site, loc);
  const bool is_at_top =
      found.kind == Kind::Slot && found.place->body->role == Role::Root && found.target().is_attribute();
  if (compiling_ && !is_at_top) compiling_->mark(name, Trait::Mentioned);
  // One lambda needs another as soon as it names it, so that those which name each other are a circle.
  if (found.may_be_lambda && found.kind == Kind::Slot && lowered_item_ && lowered_item_->has(Item::kLambda) &&
      is_first_time()) {
    Op op{};
    const Immediates slot = slot_of(found, op);
    afterthoughts_.push_back({op, loc, name, slot});
  }
  return found;
}

Immediates Lowering::slot_of(const Resolution& found, Op& op) const {
  const std::uint32_t hops = found.hops + state_.site.view.hops;
  op = found.place->body->role == Role::Root ? Op::Global : hops == 0 ? Op::Local : Op::Outer;
  return op == Op::Outer ? Immediates{hops, found.item} : Immediates{found.item};
}

Operand Lowering::load(const Resolution& found) {
  Op op{};
  const Immediates slot = slot_of(found, op);
  // An external variable may replace a slot of the root.
  if (passes_.fold && op != Op::Global && found.target().kind <= ItemKind::Let) {
    const Value known = found.place->body->slots()[found.item];
    if (known.tag() < Tag::Empty && !image_.has(found.target().name, Trait::Sensitive))
      return constant(known);
  }
  return ir().emit(op, Loc::None, {}, slot);
}

Operand Lowering::name(Node node, unsigned flags) {
  const Name* wanted = node.as_name();
  const Loc loc = node.loc();
  if (const std::uint32_t local = find_local(wanted); local != kNone) return read_local(local, loc);
  if (is_self(node)) return self(SelfPart::Block, loc, constant(Value()));
  const Resolution found = resolve(wanted, loc);
  if (found.kind == Kind::Slot && passes_.slots) return load(found);
  if (found.kind == Kind::Nothing && passes_.slots) flags |= Viewpoint::kUnbound;
  if (found.kind != Kind::Slot && (flags & Viewpoint::kLenient) == 0) {
    for (std::uint32_t local = state_.top; local != kNone && found.kind == Kind::Nothing;
         local = locals_[local].outer) {
      if (locals_[local].name == wanted && locals_[local].is_lambda)
        return refuse(Code::E041, loc, fmt::format("`{}` depends on itself", wanted->text),
                      "a lambda cannot call itself");
    }
    if (state_.may_not_run && is_first_time())
      afterthoughts_.push_back({Op::Require, loc, wanted, view(flags)});
  }
  return ir().emit(Op::Lookup, loc, {word(wanted)}, view(flags));
}

Operand Lowering::hyphenated(Node node) {
  const Value identifier = node[0].value();
  const Loc loc = node.loc();
  std::uint64_t missing = 0;
  std::vector<const Name*> uncertain;
  std::string_view rest = identifier.text();
  for (unsigned part = 0; !rest.empty(); ++part) {
    const std::string_view text = rest.substr(0, rest.find('-'));
    rest.remove_prefix(std::min(rest.size(), text.size() + 1));
    if (text.empty() || part >= 64) return constant(identifier);
    if (text.find_first_not_of("0123456789_") == std::string_view::npos && text[0] != '_') continue;
    if (text[0] <= '9' && patterns_.matches("^([0-9]+[eE][0-9]+|0x[0-9a-fA-F_]+|0o[0-7_]+|0b[01_]+)$", text))
      continue;
    const Name* wanted = space_.names.find(text);
    if (wanted && find_local(wanted) != kNone) continue;
    const Kind kind = wanted ? binder_.resolve(wanted, state_.site, loc, false).kind : Kind::Nothing;
    const bool may_be_member = wanted && kind != Kind::Slot && state_.item != kNone;
    if (kind == Kind::Nothing && !may_be_member) missing |= std::uint64_t{1} << part;
    if (kind == Kind::Uncertain || may_be_member) uncertain.push_back(wanted);
  }
  if (missing != 0) {
    if (is_first_time() && uncertain.empty())
      findings_.hyphenations.push_back({loc, identifier.text(), missing});
    return constant(identifier);
  }
  const Report report = subtraction_report(loc, identifier.text());
  // The variables count as used, since that is what was meant.
  for (rest = identifier.text(); !rest.empty();
       rest.remove_prefix(std::min(rest.size() - 1, rest.find('-')) + 1)) {
    const Name* wanted = space_.names.find(rest.substr(0, rest.find('-')));
    if (wanted && uncertain.empty()) name(Node::name(wanted, loc));
  }
  const Label fine = ir().label();
  for (const Name* wanted : uncertain) {
    const Operand found = state_.item != kNone ? member_or_variable(Node::name(wanted, loc))
                                               : ir().emit(Op::Lookup, loc, {word(wanted)},
                                                           view(Viewpoint::kVariables | Viewpoint::kLenient));
    ir().jump(Op::JumpIfEmpty, fine, loc, {found});
  }
  refuse(report.code, loc, report.message, report.notes[0].text);
  if (uncertain.empty() && state_.may_not_run && is_first_time()) findings_.reports.add(report);
  ir().bind(fine);
  return constant(identifier);
}

bool Lowering::is_self(Node node) const {
  return node.is(Syntax::Name) && node.as_name() == self_name_ && state_.site.place &&
         state_.site.place->has_self && find_local(self_name_) == kNone;
}

Operand Lowering::self(SelfPart part, Loc loc, Operand argument) {
  return ir().emit(Op::Self, loc, {argument}, view(0, static_cast<std::uint32_t>(part)));
}

}  // namespace wcl::core
