// Inline caches for `.name`. The next object that an instruction meets mostly has the member where the last
// one had it. An entry is checked against the object each time, so a stale one only costs a search.
#pragma once

#include <array>
#include <cstdint>

#include "ir/emit/bytecode.h"
#include "runtime/text/short_text.h"
#include "vm/store/scopes.h"
#include "vm/store/slot_state.h"

namespace wcl::core {

class Store;
class Tracer;

struct InlineCache {
  const Layout* layout;  // Null unless the object was a block.
  const Name* name;
  std::uint32_t position;

  void point_at(Value object, const Name* member);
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
    return scope.body->layout == layout && !is_open(scope) && is_filled(scope.slots()[position]);
  }
};

class InlineCaches {
 public:
  InlineCaches(Store& store, Tracer& tracer) : store_(store), tracer_(tracer) {}

  // Each instruction and each name has a place, which it may share with others.
  static std::size_t place_of(const Word* pc) {
    return reinterpret_cast<std::uintptr_t>(pc) / sizeof(Word) % kPlaces;
  }
  static std::size_t place_of(const Name* name) { return name->number % kPlaces; }
  const InlineCache& at(std::size_t place) const { return (*entries_)[place]; }
  // Notes where the object has the member, unless reads must be traced or keep their flags.
  void remember(std::size_t place, Value object, const Name* name);
  void clear() { entries_ = &kEmpty; }

 private:
  static constexpr std::size_t kPlaces = 256;
  using Entries = std::array<InlineCache, kPlaces>;
  static const Entries kEmpty;

  Store& store_;
  Tracer& tracer_;
  // Many small runs read no member, so `own_` is only cleared when the first one is read.
  const Entries* entries_ = &kEmpty;
  Entries own_;
};

}  // namespace wcl::core
