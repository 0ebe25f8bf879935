#include "vm/structure/gatherer.h"

#include "vm/structure/directives.h"
#include "vm/structure/fragments.h"
#include "vm/structure/precedence.h"
#include "vm/structure/walker.h"

namespace wcl::core {

Progress Gatherer::gather_definitions(Scope& host, Search& search) {
  const std::size_t first = members_.size();
  Progress progress = fragments_.walk_all(host, search);
  if (!is_open(host) || progress == Progress::Pending) return progress;
  const MergedBlock& merged = merged_of(block_of(host));
  // A block's arguments come first, whichever fragment has them.
  if (merged.argued && !search.name && merged.argued != &merged.fragments[0]->block().scope) {
    std::stable_partition(members_.begin() + first, members_.end(), [](const Member& member) {
      return item_at(*member.scope, member.item).has(Item::kInline);
    });
  }
  progress |= directives_.walk_layers(*merged.self, search, first);
  return progress;
}

Progress Gatherer::gather(Scope& host, Search& search) {
  const std::size_t first = members_.size();
  Progress progress =
      is_open(host) ? gather_definitions(host, search) : walker_.walk(host, search, Member::How::Written);
  if (progress == Progress::Pending) return progress;
  if (!search.counts_places) {
    if (members_.size() > first + 1 || is_open(host)) precedence_.resolve(host, first);
    return progress;
  }
  // An index counts among all tables, or all blocks of a kind.
  members_.truncate(first);
  Search all{.ways = search.ways == MadeNames::kAttribute ? search.ways : unsigned{MadeNames::kKind},
             .view = search.view,
             .last_layer = search.last_layer,
             .last_item = search.last_item};
  progress = gather(host, all);
  search.depends_on_view |= all.depends_on_view;
  if (progress == Progress::Pending) return progress;
  members_.remove_from(first, [&](const Member& member) { return !Walker::matches_search(member, search); });
  return progress;
}

}  // namespace wcl::core
