// Large blocks of memory from the system. The first touch of each page is slow, so a large block is made of
// huge pages where the system has them.
#pragma once

#include <cstddef>

namespace wcl::core {

inline constexpr std::size_t kHugePage = std::size_t{2} << 20;

// The size of the block that holds `bytes`. From one huge page on, that is a whole number of huge pages.
constexpr std::size_t block_size_for(std::size_t bytes) {
  return bytes < kHugePage ? bytes : (bytes + kHugePage - 1) / kHugePage * kHugePage;
}

// Gives uninitialised memory, or null if the system has none. `size` must come from `block_size_for`.
void* allocate_block(std::size_t size);
// `size` must be the one with which the block was allocated.
void free_block(void* block, std::size_t size);

// Lets the system take back the whole pages in this part of a block. They stay usable, but their contents
// are lost. Without this, the unused end of a huge page would stay resident.
void release_pages(char* begin, char* end);

}  // namespace wcl::core
