// A small cache of things that were made lately, so that equal ones can be shared. It may forget any of them,
// which costs only another copy. It does not own them, so they must outlive it.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "runtime/memory/buckets.h"

namespace wcl::core {

template <typename T, std::size_t Sets>
class Recent {
 public:
  // Gives a remembered thing that `fits`, or else remembers and gives what `make` returns, which may be null.
  // Each hash has four places, so that a few things which share it do not drive each other out.
  template <typename Fits, typename Make>
  T* find_or(std::uint64_t hash, Fits fits, Make make) {
    std::array<T*, 4>& set = sets_[(spread_hash(hash) >> 8) % Sets];
    for (T* known : set) {
      if (known && fits(*known)) return known;
    }
    T* made = make();
    if (!made) return made;
    std::shift_right(set.begin(), set.end(), 1);
    return set[0] = made;
  }

 private:
  std::array<std::array<T*, 4>, Sets> sets_{};
};

}  // namespace wcl::core
