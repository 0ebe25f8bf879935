// The values of a block's attributes and tables, after merging, directives and defaults. Of several
// definitions, only the one that holds is evaluated.
#pragma once

#include <cassert>
#include <cstdint>
#include <utility>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "vm/store/member.h"
#include "vm/store/slots.h"
#include "vm/store/step.h"
#include "vm/store/tracer.h"
#include "vm/store/view.h"
#include "vm/structure/search.h"

namespace wcl::core {

class DecoratorArguments;
class Gatherer;
class Store;
class Walker;

// Joins the parts of a `partial table`. The tables supply it.
class TableJoiner {
 public:
  virtual Step<Value> joined_table(Block& host, const Name* name) = 0;

 protected:
  ~TableJoiner() = default;
};

class Attributes {
 public:
  Attributes(const Image& image, Heap& heap, Store& store, Tracer& tracer, Slots& slots,
             DecoratorArguments& arguments, MemberStack& members, Walker& walker, Gatherer& gatherer)
      : image_(image),
        heap_(heap),
        store_(store),
        tracer_(tracer),
        slots_(slots),
        arguments_(arguments),
        members_(members),
        walker_(walker),
        gatherer_(gatherer) {}
  // Must be called before any table is read.
  void connect(TableJoiner& joiner) { joiner_ = &joiner; }

  // Absent if the block has no such attribute, table or default. Only the view and the last layer of the
  // search count.
  Step<Value> attribute(Block& block, const Name* name, Search search);
  // The value of a gathered member of `host` that is no default.
  Step<Value> value_of(Block& host, const Member& member) {
    assert(member.how != Member::How::Default && member.how <= Member::How::Clash);
    return member.how <= Member::How::Set && !tracer_.is_on() ? slots_.read(*member.scope, member.item)
                                                              : decided_value(host, member);
  }
  // The table of an `update`, as its row directives before `item` leave it.
  Step<Value> rows_before(Scope& scope, std::uint32_t item);

  // The variant of the block's schema that its tag chooses, or else that schema. The block has one.
  Step<const Schema*> variant_of(Block& block, const View* view);
  // The field whose default the block takes if it has no such attribute, or null.
  Step<const Field*> defaulted_field(Block& block, const Name* name, const View* view);
  // The value of that default, or absent.
  Step<Value> default_of(Block& block, const Name* name, const View* view);

 private:
  Step<Value> decided_value(Block& host, const Member& member);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Tracer& tracer_;
  Slots& slots_;
  DecoratorArguments& arguments_;
  MemberStack& members_;
  Walker& walker_;
  Gatherer& gatherer_;
  TableJoiner* joiner_ = nullptr;
  // What each long search has found, or null if it found nothing.
  HashMap<std::pair<const Block*, const Name*>, const Member*> found_{&heap_.budget()};
};

}  // namespace wcl::core
