// Copies the parts of a value that rewinding a heap would free, so that the heap can be rewound. What lies
// before the mark, or outside the heap, stays where it is and is shared with the copy.
//
// Nothing before the mark may point past it. `Heap::can_rewind` says whether that holds.
#pragma once

#include <cstdint>
#include <tuple>

#include "runtime/memory/hash_map.h"
#include "runtime/value/heap.h"

namespace wcl::core {

class Evacuator {
 public:
  // Whether the copy of a string, list or map that can grow in place can do so too.
  enum class Room : std::uint8_t { Keep, Drop };

  Evacuator(Heap& from, const char* mark, Room room)
      : from_(from), mark_(mark), room_(room), copies_(&from.budget()) {}

  // Whether the value can be copied in at most `allowance` bytes. It takes time in proportion to those at
  // most. A table that was made since the mark cannot be copied.
  bool fits(Value value, std::uint64_t allowance);
  // The bytes that the last value which fitted needs.
  std::uint64_t size() const { return size_; }
  // The value fits some allowance.
  Value copy(Value value, Heap& to);

 private:
  // The address, size and tag of a value.
  using Identity = std::tuple<std::uint64_t, std::uint32_t, Tag>;

  bool is_young(const void* address) const { return from_.allocated_since(mark_, address); }
  bool is_young(Value value) const;
  std::uint32_t room_of(Value value) const;
  bool is_shared_by_copies(Value value) const;

  bool measure(Value value, std::uint32_t depth);
  bool measure_all(std::span<const Value> values, std::uint32_t depth);
  bool add(std::uint64_t bytes) { return (size_ += bytes) <= allowance_; }

  Value copy_young(Value value, Heap& to);
  Value copy_map(Value map, Heap& to);
  const Shape* copy_shape(const Shape& shape, std::uint32_t size, Heap& to);

  Heap& from_;
  const char* mark_;
  Room room_;
  std::uint64_t allowance_ = 0;
  std::uint64_t size_ = 0;
  // What has been measured, and then its copy. Only large parts and functions are listed.
  HashMap<Identity, Value> copies_;
};

}  // namespace wcl::core
