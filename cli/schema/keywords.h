// One JSON Schema while it is put together.
#pragma once

#include <initializer_list>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/value/heap.h"

namespace wcl::cli {

// Each keyword that is added narrows what the schema accepts, whatever it already holds. Keys are not copied.
class Keywords {
 public:
  using Entry = std::pair<std::string_view, core::Value>;

  explicit Keywords(core::Heap& heap, std::initializer_list<Entry> entries = {})
      : heap_(heap), entries_(entries) {}

  // Of two bounds the tighter stays. Any other second keyword of one name goes under `allOf`.
  void add(std::string_view keyword, core::Value value);
  void add_also(core::Value schema) { also_.push_back(schema); }
  // Widens what has been added so far, so that null passes too.
  void allow_null();

  core::Value finish() const;

 private:
  core::Value* find(std::string_view keyword);

  core::Heap& heap_;
  std::vector<Entry> entries_;
  std::vector<core::Value> also_;
};

}  // namespace wcl::cli
