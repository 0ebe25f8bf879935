// Large blocks of memory from the system. The first touch of each page is slow, so a large block is made of
// huge pages where the system has them.
#pragma once

#include <cstddef>

namespace wcl::core {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

// A smaller block comes from `malloc`. Touching a huge page costs as much as touching that many bytes of
// others.
inline constexpr std::size_t kLeastPooled = std::size_t{256} << 10;
// A block of this size has huge pages of its own. One between the two shares them with others.
inline constexpr std::size_t kLeastMapped = 4 * kHugePage;

// The size of the block that holds `bytes`.
constexpr std::size_t block_size_for(std::size_t bytes) {
  const std::size_t unit = bytes < kLeastPooled ? 1 : bytes < kLeastMapped ? 4096 : kHugePage;
  return (bytes + unit - 1) / unit * unit;
}

// Gives uninitialised memory, or null if the system has none. `size` must come from `block_size_for`.
void* allocate_block(std::size_t size);
// For a caller that can do with `least` bytes: `wanted`, or less if that much lies idle. `wanted` and the
// result are sizes of blocks.
std::size_t thrifty_size(std::size_t least, std::size_t wanted);
// `size` must be the one with which the block was allocated.
void free_block(void* block, std::size_t size);

// Gives the system what is kept for reuse, as far as it fills whole pages.
void release_idle_pages();

// Lets the system take back the whole pages in this part of a block. They stay usable, but their contents
// are lost. Without this, the unused end of a huge page would stay resident.
void release_pages(char* begin, char* end);

}  // namespace wcl::core
