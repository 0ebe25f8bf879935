#include "vm/exec/inline_cache.h"

#include "vm/store/store.h"
#include "vm/store/tracer.h"

namespace wcl::core {

void InlineCaches::remember(InlineCache& cache, Value object, const Name* name) const {
  if (store_.marks_sensitive() || tracer_.is_on()) return;
  if (object.is_map()) cache = {nullptr, name, Fields(object).shape().find(name->text)};
  if (!object.is(Tag::Block)) return;
  const Layout& layout = block_of(object).scope.layout();
  const std::uint32_t item = layout.shape ? layout.first_value(name) : kNone;
  if (item != kNone && layout.items[item].is_attribute()) cache = {&layout, name, item};
}

}  // namespace wcl::core
