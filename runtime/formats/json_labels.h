// The keys of JSON objects, quoted ahead. Most objects share their keys with many others, and copying a label
// costs a fraction of checking its key for what needs an escape.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string_view>

#include "runtime/memory/buckets.h"
#include "runtime/value/containers.h"

namespace wcl::core {

// A key with its quotes, a colon and a space. It is copied whole, whatever its size.
struct Label {
  std::array<char, 31> text;
  std::uint8_t size;  // Without the space. It is 0 if the key is too long or needs an escape.
};

Label make_label(std::string_view key);

// The labels of the small shapes that one writer meets more than once. Those shapes must not change
// meanwhile.
class LabelCache {
 public:
  // One label for each key, or null. They stay valid as long as the cache.
  const Label* find(const Shape& shape) {
    if (!storage_) [[unlikely]] {
      if (++lookups_ == kLookupsBeforeStoring) start_storing();
      return nullptr;
    }
    Entry& entry = storage_->entries[spread_hash(reinterpret_cast<std::uintptr_t>(&shape)) >> 26];
    if (entry.labels) return entry.shape == &shape ? entry.labels : nullptr;
    if (entry.shape == &shape) return entry.labels = render(shape);
    entry.shape = &shape;
    return nullptr;
  }

 private:
  // A small result would not repay the labels.
  static constexpr std::size_t kLookupsBeforeStoring = 16;

  struct Entry {
    const Shape* shape = nullptr;
    const Label* labels = nullptr;
  };
  struct Storage {
    std::array<Entry, 64> entries;
    std::size_t used = 0;
    std::array<Label, 256> labels;
  };

  void start_storing();
  const Label* render(const Shape& shape);

  std::size_t lookups_ = 0;
  std::unique_ptr<Storage> storage_;
};

}  // namespace wcl::core
