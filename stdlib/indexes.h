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

  // Lets a helper thread search the indexes of the run's lead, which stands still meanwhile. The lists that
  // both can see are never freed.
  void follow(const Indexes& lead) { lead_ = &lead; }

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
  // Null if there is no lead, or it keeps nothing with the list.
  const Attachment* leads_attachment_of(Value sequence) const;

  // Call before the heap is rewound to `mark`: drops what is known of the lists that this frees.
  void forget_since(const char* mark) {
    if (has_young_) forget_young(mark);
  }

 private:
  struct Tables;
  void forget_young(const char* mark);

  Heap& heap_;
  const Indexes* lead_ = nullptr;
  std::unique_ptr<Tables> tables_;
  bool has_young_ = false;  // Some list was first seen since the heap was last pinned.
};

}  // namespace wcl::core
