#include "vm/exec/inline_cache.h"

#include <utility>

#include "vm/store/store.h"
#include "vm/store/tracer.h"

namespace wcl::core {

void InlineCache::point_at(Value object, const Name* member) {
  if (object.is_map()) *this = {nullptr, member, Fields(object).shape().find(member->text)};
  if (!object.is(Tag::Block)) return;
  const Layout& own = block_of(object).scope.layout();
  const std::uint32_t item = own.shape ? own.first_value(member) : kNone;
  if (item != kNone && own.items[item].is_attribute()) *this = {&own, member, item};
}

constinit const InlineCaches::Entries InlineCaches::kEmpty{};

void InlineCaches::remember(std::size_t place, Value object, const Name* name) {
  if (store_.marks_sensitive() || tracer_.is_on()) return;
  if (std::exchange(entries_, &own_) != &own_) own_ = {};
  own_[place].point_at(object, name);
}

}  // namespace wcl::core
