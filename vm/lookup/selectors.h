// Evaluates the first part of a query, which gives its list of blocks or rows. Where it can, it gives the
// same lasting list each time, so that an index on that list is used again.
#pragma once

#include <span>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "vm/lookup/block_list.h"
#include "vm/store/step.h"
#include "vm/store/view.h"

namespace wcl::core {

class Attributes;
class Children;
class Descendants;
class Gatherer;
class MemberAccess;
class MemberStack;
class Store;

class Selectors {
 public:
  Selectors(const Image& image, Heap& heap, Store& store, MemberStack& members, Gatherer& gatherer,
            Attributes& attributes, Children& children, Descendants& descendants, MemberAccess& access)
      : image_(image),
        heap_(heap),
        store_(store),
        members_(members),
        gatherer_(gatherer),
        attributes_(attributes),
        children_(children),
        descendants_(descendants),
        access_(access) {}

  // `ids` has one value for each ID in the selector. The view says whether to give the list in parts.
  Step<Value> select(const Selector& selector, std::span<const Value> ids, const View& view);
  // Adds to `found` the nearest table of that name, or else all such tables in the document.
  Progress find_tables(std::string_view text, const View& view, Found& found);
  void forget_attributes() { below_.clear(); }

 private:
  template <typename Key, typename Make>
  Step<Value> derived_list(HashMap<Key, Value>& cache, const std::type_identity_t<Key>& key, Value from,
                           bool may_keep, Make make);
  Step<Value> select_kind(const Selector::Part& part, Value id, const View& view);
  Step<Value> select_below(Value blocks, const Selector::Part& part, Value id, bool is_last,
                           const View& view);
  Step<Value> select_table(std::string_view name, const View& view);
  Progress tables_in(Scope& host, const Name* name, const View& view, Found& found);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  MemberStack& members_;
  Gatherer& gatherer_;
  Attributes& attributes_;
  Children& children_;
  Descendants& descendants_;
  MemberAccess& access_;
  const Name* last_table_ = nullptr;  // Most queries are of the same table as the one before.
  // Lists that were made from lasting ones, by the elements' addresses. Null if one has been wanted only
  // once.
  HashMap<std::pair<const Value*, const Value*>, Value> joined_{&heap_.budget()};
  // The same for a part of a selector: its name, and whether it is the last.
  HashMap<std::tuple<const Value*, const Name*, bool>, Value> below_{&heap_.budget()};
};

}  // namespace wcl::core
