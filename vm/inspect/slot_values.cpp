#include "vm/inspect/slot_values.h"

#include <cstdint>

#include "vm/store/scopes.h"
#include "vm/store/step.h"
#include "vm/store/store.h"

namespace wcl::core {

Value value_at(const Image& image, const Store& store, Loc loc) {
  Value found = kAbsent;
  if (!store.has_root()) return found;
  each_scope(store.root_scope(), [&](Scope& scope) {
    for (std::uint32_t i = 0; i < scope.layout().size() && found.is(Tag::Empty); ++i) {
      const Item& item = item_at(scope, i);
      if (item.kind <= ItemKind::PartialLet && loc_at(scope, i) == loc && scope.slots()[i].is_ready() &&
          !image.has(item.name, Trait::Sensitive))
        found = scope.slots()[i];
    }
  });
  return found;
}

}  // namespace wcl::core
