#include "vm/structure/reachability.h"

#include <span>

namespace wcl::core {

bool Reachability::may_hold(const Body& body, const Name* kind) {
  heap_.tick(body.layout->size());
  for (std::uint32_t i = 0; i < body.layout->size(); ++i) {
    if (may_lead_to(body, i, kind)) return true;
  }
  return false;
}

bool Reachability::may_expand_to(const Body* macro, const Name* kind) {
  if (!macro) return true;
  if (const auto known = known_.find({macro, kind}); known != known_.end()) return known->second;
  const bool holds = may_hold(*macro, kind);
  return known_[{macro, kind}] = holds;
}

bool Reachability::may_lead_to(const Body& body, std::uint32_t item, const Name* kind) {
  switch (body.layout->items[item].kind) {
    case ItemKind::Call: return may_expand_to(body.slots()[item].pointer<const MacroCall>()->macro, kind);
    case ItemKind::For: return may_expand_to(body.child(item), kind);
    case ItemKind::Inject:
    case ItemKind::Set:
    case ItemKind::Update: return may_hold(*body.child(item), kind);
    case ItemKind::Block: break;
    default: return false;
  }
  // A fragment may decide the place of a block whose other fragments hold the kind.
  const Body& block = *body.child(item);
  if (block.name == kind || block.has(Body::kMerges) || image_.has(block.name, Trait::Updated)) return true;
  for (const Application& application :
       block.header ? block.header->applications : std::span<Application>()) {
    if (may_expand_to(application.macro, kind)) return true;
  }
  return may_hold(block, kind);
}

}  // namespace wcl::core
