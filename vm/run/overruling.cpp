// A search that looks only at what is written, or only into one macro call or round, can find a child that
// an attribute macro then takes away or replaces. This gives the child that holds in the end.
#include "vm/run/run.h"

namespace wcl::core {

bool Run::may_be_overruled(const Member& child, bool counts_removals) {
  Block& host = host_of(child.scope);
  if (!is_open(host.scope)) return false;
  const bool has_id = child.slot().as_block().id_size != 0;
  if (has_id && container_of(child.scope)->body->role == Role::Inject) return true;
  for (const Scope* layer : fragment_of(host).merged->layers) {
    for (std::uint32_t i = 0; i < layer->layout().size(); ++i) {
      const Item& item = item_at(*layer, i);
      if (has_id && item.kind == ItemKind::Set && made_by(*layer->body, i).has(child.name, MadeNames::kKind))
        return true;
      if (counts_removals && item.kind == ItemKind::Remove &&
          std::ranges::count(item.detail->selections, child.name, &Selection::name) != 0)
        return true;
    }
  }
  return false;
}

// Absent if it is removed.
Value Run::final_child(const Member& child, bool counts_removals, const View* view) {
  const Value written = block_value(child);
  if (!may_be_overruled(child, counts_removals)) return written;
  const Value all = roster(host_of(child.scope).scope, child.name, MadeNames::kKind, view);
  if (!all.is_ready()) return all;
  if (written.as_block().id_size == 0) {
    const std::span<const Value> blocks = all.pointer<Roster>()->list.items();
    heap_.tick(blocks.size());
    return std::ranges::count(blocks, written.bits(), &Value::bits) != 0 ? written : kAbsent;
  }
  std::vector<Value> found;
  blocks_with_id(all, written.as_block().id(), child.name, found);
  return found.empty() ? kAbsent : found[0];
}

}  // namespace wcl::core
