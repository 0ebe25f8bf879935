// Cuts blocks from huge pages, and keeps freed ones for the next request. A page that has been used costs far
// less than a fresh one, and blocks that share pages leave fewer of them half empty.
//
// It gives its idle pages back before it touches fresh ones, so it hardly raises a process's peak. It holds
// at most `kMostIdle` bytes in whole idle pages. One thread at a time may use it.
#pragma once

#include <cstddef>
#include <span>

namespace wcl::core {

class PagePool {
 public:
  static constexpr std::size_t kMostIdle = std::size_t{32} << 20;

  // These two take whole huge pages. The first gives null if there are none.
  using Map = char* (*)(std::size_t size);
  using Unmap = void (*)(char* begin, std::size_t size);

  constexpr PagePool(Map map, Unmap unmap) : map_(map), unmap_(unmap) {}

  // Gives at least `size` bytes, which is a multiple of 4096, or none if the system has no memory. A block
  // that reaches into fresh memory goes on to the end of its last page, and the caller may `put` that
  // surplus.
  std::span<char> take(std::size_t size);
  // The size of an idle stretch that holds at least `least` bytes, or 0.
  std::size_t idle_stretch(std::size_t least) const;
  // The block is all or part of one that was taken.
  void put(char* block, std::size_t size);
  // Gives back each whole huge page that is idle.
  void shrink();

 private:
  // A stretch of idle memory, which this stands at the start of.
  struct Gap {
    Gap* next;
    std::size_t size;

    char* begin() { return reinterpret_cast<char*>(this); }
    char* end() { return begin() + size; }
  };

  std::span<char> take_fresh(std::size_t size);

  Map map_;
  Unmap unmap_;
  Gap* gaps_ = nullptr;  // By rising address. No two touch.
  std::size_t idle_ = 0;
  // This much of the latest mapping has never been handed out. Both are at the edge of a page.
  char* fresh_ = nullptr;
  char* fresh_end_ = nullptr;
};

}  // namespace wcl::core
