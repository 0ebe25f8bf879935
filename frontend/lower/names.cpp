// Bare names: locals, slots, and what is left to the run's search.
#include <fmt/core.h>

#include "frontend/lower/let_order.h"
#include "frontend/lower/lowering.h"

namespace wcl::core {

using ir::Immediates;
using ir::Operand;
using Kind = Resolution::Kind;

SiteDependence::Question ask_binder(Binder& binder, SiteDependence::Question::About about, const Name* name,
                                    const Site& site, Loc loc) {
  using About = SiteDependence::Question::About;
  const Resolution found = about == About::Lambda ? binder.resolve_lambda(name, site, loc)
                                                  : binder.resolve(name, site, loc, about == About::Name);
  if (found.kind != Kind::Slot) return {name, about, found, {}, false, false};
  return {name,
          about,
          found,
          found.target().kind,
          found.place->body->role == Role::Root,
          found.target().has(Item::kLambda)};
}

LocalId Lowering::define(const Name* name, Operand value) {
  return state_.innermost =
             locals_.add({name, value, state_.innermost, static_cast<std::uint32_t>(closures_.size())});
}

Operand Lowering::read_local(LocalId id, Loc loc) {
  Local& local = locals_[id];
  local.is_used = true;
  if (local.state == Local::State::Set) return local.value;
  // The circle is a fault of the function that has these `let`s, even if a lambda in it is never called.
  ir::Block* inner =
      ir_.continue_in(local.closures < closures_.size() ? closures_[local.closures] : ir_.current());
  refuse(Code::E041, loc,
         fmt::format("`{}` depends on itself, by way of the `let`s beside it", local.name->text));
  ir_.continue_in(inner);
  return constant(Value());
}

Operand Lowering::lets(Node node) {
  const Nested nested(*this);
  if (!state_.is_inlined) tie_to_site();
  ir_.ask_for_passes();
  const std::size_t count = node.children().size() / 2;
  std::vector<LocalId> ids;
  for (std::size_t i = 0; i < count; ++i) {
    Local& local = locals_[ids.emplace_back(define(node[i * 2].as_name(), nullptr))];
    local.state = Local::State::Unset;
    local.is_lambda = node[i * 2 + 1].is(Syntax::Lambda);
  }
  locals_.close_row(count);
  for (const std::size_t i :
       order_of_lets(node, image_, space_.heap.budget(), reports_faults() ? &findings_.reports : nullptr)) {
    locals_[ids[i]].state = Local::State::Own;
    Operand made = value(node[i * 2 + 1]);
    locals_[ids[i]].value = made;
    locals_[ids[i]].state = Local::State::Set;
  }
  Operand result = value(node[count * 2]);
  for (std::size_t i = 0; i < count && reports_faults() && !state_.site.place->allows_unused; ++i) {
    const Local& local = locals_[ids[i]];
    const Loc loc = node[i * 2].loc();
    const bool is_allowed = item_ && allows(item_->decorators(), "unused_binding");
    if (!local.is_used && !is_allowed && !local.name->text.starts_with('_') &&
        !image_.calls_eval[image_.sources.file_at(loc)->order])
      findings_.reports.add({Code::W002, loc, fmt::format("`{}` is never used", local.name->text)});
  }
  return result;
}

Resolution Lowering::ask(About about, const Name* name, Loc loc) {
  if (!dependence_ && about == About::Name) return binder_.resolve(name, state_.site, loc);
  const SiteDependence::Question question = ask_binder(binder_, about, name, state_.site, loc);
  if (dependence_ && !state_.is_inlined) dependence_->questions.push_back(question);
  return question.answer;
}

Resolution Lowering::resolve(const Name* name, Loc loc) {
  for (std::size_t i = 0; i < resolved_count_ && !state_.is_inlined; ++i) {
    if (resolved_[i].first == name) return resolved_[i].second;
  }
  const Resolution found = ask(About::Name, name, loc);
  if (resolved_count_ < resolved_.size() && !state_.is_a_copy) resolved_[resolved_count_++] = {name, found};
  const bool is_at_top =
      found.kind == Kind::Slot && found.place->body->role == Role::Root && found.target().is_attribute();
  if (compiling_ && !is_at_top) compiling_->mark(name, Trait::Mentioned);
  // One lambda needs another as soon as it names it, so that those which name each other are a circle.
  if (found.may_be_lambda && found.kind == Kind::Slot && item_ && item_->has(Item::kLambda) &&
      reports_faults())
    closing_checks_.push_back(load_of(found));
  return found;
}

Lowering::ClosingCheck Lowering::load_of(const Resolution& found) const {
  const std::uint32_t hops = found.hops + state_.site.view.hops;
  const Op op = found.place->body->role == Role::Root ? Op::Global : hops == 0 ? Op::Local : Op::Outer;
  return {op, Loc::None, nullptr, op == Op::Outer ? Immediates{hops, found.item} : Immediates{found.item}};
}

Operand Lowering::load(const Resolution& found) {
  ClosingCheck load = load_of(found);
  const Item& target = found.target();
  const bool is_at_root = load.op == Op::Global;
  if (target.has(Item::kLambda)) {
    if (!is_at_root) tie_to_site();
    const Viewpoint from = is_at_root
                               ? Viewpoint{Viewpoint::kRoot, 0}
                               : Viewpoint{0, static_cast<std::uint16_t>(state_.site.view.hops + found.hops)};
    definitions_.push_back({target.detail->lambda, {found.place, found.item, from}});
    load.immediates[2] = static_cast<std::uint32_t>(definitions_.size());
  }
  // An external variable may replace a slot of the root.
  const bool is_fixed = !is_at_root && !dependence_ && target.kind <= ItemKind::Let &&
                        !image_.has(target.name, Trait::Sensitive);
  return ir_.emit_load(load.op, load.immediates,
                       is_fixed ? found.place->body->slots()[found.item] : Value(Tag::Empty));
}

void Lowering::emit_closing_checks() {
  for (const ClosingCheck& check : closing_checks_) {
    if (check.op == Op::Require) {
      ir_.emit(Op::Require, check.loc, {word(check.name)}, check.immediates);
    } else {
      ir_.emit(check.op, check.loc, {}, check.immediates);
    }
  }
}

Operand Lowering::name(Node node, unsigned flags) {
  const Name* wanted = node.as_name();
  const Loc loc = node.loc();
  if (const LocalId local = locals_.find(state_.innermost, wanted); local != LocalId::None)
    return read_local(local, loc);
  if (is_self(node)) return self(SelfPart::Block, loc, constant(Value()));
  const Resolution found = resolve(wanted, loc);
  if (found.kind == Kind::Slot && access_ == NameAccess::Slot) return load(found);
  if (found.kind == Kind::Nothing && access_ == NameAccess::Slot) flags |= Viewpoint::kUnbound;
  if (found.kind != Kind::Slot && (flags & Viewpoint::kLenient) == 0) {
    const auto is_lambda = [](const Local& local) { return local.is_lambda; };
    if (found.kind == Kind::Nothing && locals_.find(state_.innermost, wanted, is_lambda) != LocalId::None)
      return refuse(Code::E041, loc, fmt::format("`{}` depends on itself", wanted->text),
                    "a lambda cannot call itself");
    if (state_.may_not_run && reports_faults())
      closing_checks_.push_back({Op::Require, loc, wanted, view(flags)});
  }
  return ir_.emit(Op::Lookup, loc, {word(wanted)}, view(flags));
}

Operand Lowering::hyphenated(Node node) {
  tie_to_site();
  const Value identifier = node[0].value();
  if (!identifier.is_text()) return value(node[0]);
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
    if (wanted && is_local(wanted)) continue;
    const Kind kind = wanted ? ask(About::UnmarkedName, wanted, loc).kind : Kind::Nothing;
    const bool may_be_member = wanted && kind != Kind::Slot && is_in_a_query();
    if (kind == Kind::Nothing && !may_be_member) missing |= std::uint64_t{1} << part;
    if (kind == Kind::Uncertain || may_be_member) uncertain.push_back(wanted);
  }
  if (missing != 0) {
    if (reports_faults() && uncertain.empty())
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
  if (uncertain.empty() && state_.may_not_run && reports_faults()) findings_.reports.add(report);
  const auto refusal = [&] { return refuse(report.code, loc, report.message, report.notes[0].text); };
  if (uncertain.empty()) return refusal();
  // It is an identifier if any of its parts turns out to be no variable.
  std::vector<ir::Block> is_absent;
  is_absent.reserve(uncertain.size());
  for (const Name* wanted : uncertain) {
    is_absent.push_back(ir_.block([&] {
      Operand found = is_in_a_query() ? member_or_variable(Node::name(wanted, loc))
                                      : ir_.emit(Op::Lookup, loc, {word(wanted)},
                                                 view(Viewpoint::kVariables | Viewpoint::kLenient));
      return ir_.emit(Op::Absent, loc, {found});
    }));
  }
  return either([&] { return ir_.emit_with(Op::Any, loc, {}, is_absent); },
                [&] { return constant(identifier); }, refusal);
}

bool Lowering::is_self(Node node) const {
  return node.is(Syntax::Name) && node.as_name() == self_name_ && state_.site.place &&
         state_.site.place->has_self && !is_local(self_name_);
}

Operand Lowering::self(SelfPart part, Loc loc, Operand argument) {
  return ir_.emit(Op::Self, loc, {argument}, view(0, static_cast<std::uint32_t>(part)));
}

}  // namespace wcl::core
