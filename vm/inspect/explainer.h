// `explain`: tells people how a run came by one value, and by the values that it read.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "runtime/value/path.h"
#include "vm/inspect/dependencies.h"
#include "vm/inspect/probe.h"
#include "vm/inspect/slicer.h"
#include "vm/inspect/transcript.h"
#include "vm/store/member.h"

namespace wcl::core {

class Explainer {
 public:
  Explainer(const Probe& probe, Transcript& out) : probe_(probe), out_(out) {}

  // Follows reads `depth` levels down. False if there is no such path.
  bool explain(std::span<const PathStep> path, unsigned depth);

 private:
  // Each line that starts with `lead` names the member and a path within it.
  void tell(PartRead part, std::string_view lead, unsigned indent, unsigned depth);
  // Cuts the path off where it leaves the member's value or enters a secret. Gives the value there, or
  // nothing for a secret.
  std::optional<Value> settle(PartRead& part) const;
  void tell_way(Scope& start, std::uint32_t item, Loc loc, unsigned indent);
  void tell_rivals(const Member& member, unsigned indent);
  void tell_block(Block& block, unsigned depth);

  const Probe& probe_;
  Transcript& out_;
  std::set<std::pair<MemberIdentity, std::string>> told_;
};

}  // namespace wcl::core
