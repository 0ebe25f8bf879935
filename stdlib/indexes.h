// Searching a list by value. A long list gets a hash index once it has been searched a few times.
#pragma once

#include <memory>
#include <span>

#include "runtime/value/heap.h"

namespace wcl::core {

struct Context;

// The place of the first element that equals `wanted`, or kNone, found with no index.
std::uint32_t find_position(Heap& heap, Value sequence, Value wanted);

// Costs nothing until it is used. A list is known by its address, so its elements must not be overwritten.
class Indexes {
 public:
  explicit Indexes(Heap& heap);
  ~Indexes();

  // The place of the first element of `sequence` that equals `wanted`, or kNone.
  std::uint32_t position(Value sequence, Value wanted);
  // The first element whose member `key` equals `wanted`, or Tag::Empty. It reads no member of a block
  // past that element. May give Tag::Pending or Tag::Failed.
  Value first_with(Context& context, Value sequence, std::string_view key, Value wanted);

  // What the VM keeps with a list. It is dropped when the list is freed.
  struct Attachment {
    virtual ~Attachment() = default;
  };
  // The place for it, which is valid until the next call.
  std::unique_ptr<Attachment>& attachment_of(Value sequence);

  // Call before the heap is rewound to `mark`: drops what is known of the lists that this frees.
  void forget_since(const char* mark) {
    if (has_young_) forget_young(mark);
  }

 private:
  struct Tables;
  void forget_young(const char* mark);

  Heap& heap_;
  std::unique_ptr<Tables> tables_;
  bool has_young_ = false;  // Some list was first seen since the heap was last pinned.
};

}  // namespace wcl::core
