// The project's one way of hashing into a table: open addressing with linear probing.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <span>

namespace wcl::core {

// Spreads any hash, or a small number, over the high bits, which are the ones that choose a bucket.
constexpr std::uint32_t spread_hash(std::uint64_t hash) {
  return static_cast<std::uint32_t>(hash * 0x9E37'79B9'7F4A'7C15U >> 32);
}

// The simplest bucket. It holds the number of something that lies elsewhere.
struct NumberBucket {
  std::uint32_t number = UINT32_MAX;

  constexpr bool is_free() const { return number == UINT32_MAX; }
};

// A fixed number of buckets, in memory that something else owns, such as an arena. `HashTable` grows them on
// demand. A `Bucket` has `is_free()`, which is true of a default one. At least one bucket must stay free.
template <typename Bucket>
class Buckets {
 public:
  constexpr Buckets() = default;
  // Takes the buckets as they are.
  constexpr explicit Buckets(std::span<Bucket> memory)
      : first_(memory.data()), size_(static_cast<std::uint32_t>(memory.size())) {
    assert(size_ == memory.size());
  }

  // Makes that many free buckets.
  template <typename Arena>
  static Buckets make(Arena& arena, std::size_t count) {
    auto* const memory = arena.template array<Bucket>(count);
    std::fill_n(memory, count, Bucket());
    return Buckets(std::span(memory, count));
  }

  constexpr bool empty() const { return size_ == 0; }
  // Where the search for a hash begins.
  constexpr std::uint32_t home_of(std::uint32_t hash) const {
    return static_cast<std::uint32_t>(std::uint64_t{hash} * size_ >> 32);
  }

  // The first bucket for that hash which `matches`, or else the free one where such a bucket belongs.
  template <typename Matches>
  [[gnu::always_inline]] constexpr Bucket& probe(std::uint32_t hash, Matches matches) const {
    assert(!empty());
    std::uint32_t at = home_of(hash);
    while (!first_[at].is_free() && !matches(first_[at])) {
      at = after(at);
      assert(at != home_of(hash));
    }
    return first_[at];
  }

  // Frees a bucket. Later ones move up into the gap, so that a probe still reaches them.
  template <typename HashOf>
  void remove(Bucket& bucket, HashOf hash_of) const {
    auto gap = static_cast<std::uint32_t>(&bucket - first_);
    assert(gap < size_ && !bucket.is_free());
    for (std::uint32_t at = after(gap); !first_[at].is_free(); at = after(at)) {
      if (steps(home_of(hash_of(first_[at])), at) < steps(gap, at)) continue;
      first_[gap] = first_[at];
      gap = at;
    }
    first_[gap] = Bucket();
  }

 private:
  constexpr std::uint32_t after(std::uint32_t at) const { return at + 1 == size_ ? 0 : at + 1; }
  constexpr std::uint32_t steps(std::uint32_t from, std::uint32_t to) const {
    return to >= from ? to - from : size_ - from + to;
  }

  Bucket* first_ = nullptr;
  std::uint32_t size_ = 0;
};

}  // namespace wcl::core
