#include "cli/platform/allocator.h"

#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace wcl::cli {

#ifdef __GLIBC__

void tune_allocator_for_one_run() {
  // Left to itself, glibc raises this, and then keeps the memory of every vector that has grown.
  mallopt(M_MMAP_THRESHOLD, 256 << 10);
  // A thread's own arena would grow by a system call for each page.
  mallopt(M_ARENA_MAX, 1);
}

void tune_allocator_for_serving() {
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 128 << 20);
}

void return_freed_memory() {
  constexpr std::size_t kWorthIt = std::size_t{4} << 20;
  if (mallinfo2().arena > kWorthIt) malloc_trim(0);
}

#else

void tune_allocator_for_one_run() {}
void tune_allocator_for_serving() {}
void return_freed_memory() {}

#endif

}  // namespace wcl::cli
