// `explain`: tells people how a run came by one value, and by the values that it read.
#pragma once

#include <cstdint>
#include <set>
#include <span>
#include <string_view>

#include "runtime/value/path.h"
#include "vm/inspect/dependencies.h"
#include "vm/inspect/probe.h"
#include "vm/inspect/transcript.h"
#include "vm/store/member.h"

namespace wcl::core {

class Explainer {
 public:
  Explainer(const Probe& probe, Transcript& out) : probe_(probe), out_(out) {}

  // Follows reads `depth` levels down. False if there is no such path.
  bool explain(std::span<const PathStep> path, unsigned depth);

 private:
  void tell(const Member& member, std::string_view lead, unsigned indent, unsigned depth);
  void tell_way(Scope& start, std::uint32_t item, Loc loc, unsigned indent);
  void tell_rivals(const Member& member, unsigned indent);
  void tell_block(Block& block, unsigned depth);

  const Probe& probe_;
  Transcript& out_;
  std::set<MemberIdentity> told_;
};

}  // namespace wcl::core
