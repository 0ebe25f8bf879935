// Finds a body's blocks by the ID that is written in their header. A large body gets a hash index.
#pragma once

#include <cstdint>
#include <string_view>

#include "ir/body.h"
#include "runtime/memory/hash_map.h"

namespace wcl::core {

class Store;

class WrittenIds {
 public:
  WrittenIds(Heap& heap, Store& store) : heap_(heap), store_(store) {}

  // The first such block after the item `after`, or from the start with kNone. kNone if there is no more.
  std::uint32_t next_with_id(Scope& scope, std::string_view id, std::uint32_t after);

 private:
  // Holds the first item of one ID. It also keeps where the ID lies, so that text and block are fetched
  // together.
  struct Bucket {
    const char* text;
    std::uint32_t item;
    std::uint32_t hash;
  };

  Heap& heap_;
  Store& store_;
  // Open addressing. After the buckets comes, for each item, the next one with its ID.
  HashMap<const Body*, Bucket*> buckets_{&heap_.budget()};
};

}  // namespace wcl::core
