// Where an instruction last found a member, which is mostly where the next object has it too.
#pragma once

#include "runtime/text/short_text.h"
#include "vm/run/parts.h"

namespace wcl::core {

struct Hint {
  const Layout* layout;  // If it was a block's.
  const Name* name;
  std::uint32_t position;

  // False if the member must be searched for.
  [[gnu::always_inline]] bool read(const Value& object, Value& member) const {
    if (object.is(Tag::Row) && has_key(*object.as_table().shape, object.as_table().shape->size)) {
      member = object.as_table().cell(object.size(), position);
    } else if (object.is(Tag::Map) && has_key(*object.as_map().shape, object.size())) {
      member = object.as_map().values()[position];
    } else if (object.is(Tag::Block) && has_ready_slot(block_of(object).scope)) {
      member = block_of(object).scope.slots()[position];
    } else {
      return false;
    }
    return true;
  }

  [[gnu::always_inline]] bool has_key(const Shape& shape, std::uint32_t size) const {
    return position < size && same_text(shape.keys[position], name->text);
  }
  [[gnu::always_inline]] bool has_ready_slot(Scope& scope) const {
    return scope.body->layout == layout && !is_open(scope) && scope.slots()[position].is_ready();
  }
};

}  // namespace wcl::core
