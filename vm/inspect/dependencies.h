// What the value of a member was computed from.
#pragma once

#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>

#include "vm/inspect/probe.h"
#include "vm/store/member.h"

namespace wcl::core {

// Tells members apart, however a search came by them.
using MemberIdentity = std::tuple<const Scope*, const Name*, std::uint32_t>;
inline MemberIdentity identity_of(const Member& member) { return {member.scope, member.name, member.item}; }

// Whether an external variable has taken its place.
bool is_replaced(const Probe& probe, const Member& member);
// Null unless the member is a macro's parameter, and the caller gave it.
const Argument* argument_of(const Member& parameter);
// The code that gave the member its value, and the scope that it ran in. Nothing for a constant.
std::optional<std::pair<Value, Scope*>> thunk_of(const Probe& probe, const Member& member);
// The members that its code reads, each once, in the order of their first reading.
Vector<Member> reads_of(const Probe& probe, const Member& member);

}  // namespace wcl::core
