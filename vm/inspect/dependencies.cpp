#include "vm/inspect/dependencies.h"

#include <set>

namespace wcl::core {

bool is_replaced(const Probe& probe, const Member& member) {
  return member.scope == &probe.store().root_scope() && probe.store().externals().contains(member.name) &&
         (member.kind == ItemKind::Export ||
          (member.kind == ItemKind::Let && probe.image().entry->holds(loc_of(member))));
}

const Argument* argument_of(const Member& parameter) {
  const Scope& scope = *parameter.scope;
  const Argument* given = nullptr;
  if (parameter.kind != ItemKind::Parameter) return given;
  if (scope.body->role == Role::Macro)
    given = &scope.up->body->slots()[scope.item].pointer<MacroCall>()->arguments[parameter.item];
  if (scope.body->role == Role::AttributeMacro)
    given = &scope.up->body->header->applications[scope.item].decorator->arguments[parameter.item - 1];
  return given && !given->value.is(Tag::Empty) ? given : nullptr;
}

std::optional<std::pair<Value, Scope*>> thunk_of(const Probe& probe, const Member& member) {
  if (!member.scope || is_replaced(probe, member)) return std::nullopt;
  const Member origin = origin_of(member);
  Value code;
  Scope* scope = origin.scope;
  if (member.how == Member::How::Default) {
    code = probe.field_of(member).default_value->value;
    scope = &probe.store().root_scope();
  } else if (origin.kind == ItemKind::Parameter && scope->body->role == Role::Round) {
    code = Value(Tag::Thunk, scope->body->header->code, 1);
  } else {
    code = argument_of(origin) ? argument_of(origin)->value : scope->body->slots()[origin.item];
  }
  return code.is(Tag::Thunk) ? std::optional(std::pair(code, scope)) : std::nullopt;
}

Vector<Member> reads_of(const Probe& probe, const Member& member) {
  const auto thunk = thunk_of(probe, member);
  if (!thunk) return {};
  Vector<Member> reads = probe.reads_of(thunk->first, thunk->second);
  std::set<MemberIdentity> seen;
  std::erase_if(reads, [&](const Member& read) { return !seen.insert(identity_of(read)).second; });
  reads.shrink_to_fit();
  return reads;
}

}  // namespace wcl::core
