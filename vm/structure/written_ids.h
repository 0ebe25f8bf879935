// Finds a body's blocks by the ID that is written in their header. A large body gets a hash index.
#pragma once

#include <cstdint>
#include <string_view>

#include "ir/body.h"
#include "runtime/memory/buckets.h"
#include "vm/store/layered_map.h"

namespace wcl::core {

class Store;

class WrittenIds {
 public:
  WrittenIds(Heap& heap, Store& store) : heap_(heap), store_(store) {}

  void follow(const WrittenIds& lead) { indexes_.follow(lead.indexes_); }

  // The first such block after the item `after`, or from the start with kNone. kNone if there is no more.
  std::uint32_t next_with_id(Scope& scope, std::string_view id, std::uint32_t after);

 private:
  // Holds the first item of one ID. It also keeps where the ID lies, so that text and block are fetched
  // together.
  struct Bucket {
    const char* text = nullptr;
    std::uint32_t item = kNone;
    std::uint32_t hash = 0;

    bool is_free() const { return item == kNone; }
  };
  struct Index {
    Buckets<Bucket> buckets;
    std::uint32_t* next = nullptr;  // For each item, the next one with its ID.
  };

  Index make_index(const Body& body);

  Heap& heap_;
  Store& store_;
  LayeredMap<const Body*, Index> indexes_{heap_.budget()};
  // Most searches are of the same body as the one before.
  const Body* last_body_ = nullptr;
  Index last_index_;
};

}  // namespace wcl::core
