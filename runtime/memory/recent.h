#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace wcl::core {

// Remembers what was made lately, so that equal things are shared. Forgetting costs only a copy.
template <typename T, std::size_t Sets>
class Recent {
 public:
  // The remembered one that `fits`, or else what `make` gives. A few with one hash do not drive each other
  // out.
  template <typename Fits, typename Make>
  T* find_or(std::uint64_t hash, Fits fits, Make make) {
    std::array<T*, 4>& set = sets_[(hash * 0x9E3779B97F4A7C15U >> 40) % Sets];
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
