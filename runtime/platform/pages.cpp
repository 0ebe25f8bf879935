#include "runtime/platform/pages.h"

#include <cassert>
#include <cstdint>
#include <cstdlib>

#ifdef __linux__
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace wcl::core {

#ifdef __linux__

void* allocate_block(std::size_t size) {
  assert(size == block_size_for(size));
  if (size < kHugePage) return std::malloc(size);
  // Only an aligned range gets huge pages, so one more is mapped and both ends are cut off.
  void* mapped = mmap(nullptr, size + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  char* first = static_cast<char*>(mapped);
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(first) % kHugePage;
  if (lead != 0) munmap(first, lead);
  munmap(first + lead + size, kHugePage - lead);
  madvise(first + lead, size, MADV_HUGEPAGE);
  return first + lead;
}

void free_block(void* block, std::size_t size) {
  if (size < kHugePage) return std::free(block);
  munmap(block, size);
}

void release_pages(char* begin, char* end) {
  constexpr std::ptrdiff_t kWorthACall = std::ptrdiff_t{256} << 10;
  if (end - begin < kWorthACall) return;
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  begin += -reinterpret_cast<std::uintptr_t>(begin) % page;
  end -= reinterpret_cast<std::uintptr_t>(end) % page;
  madvise(begin, static_cast<std::size_t>(end - begin), MADV_DONTNEED);
}

#else

// Other systems have no huge pages to ask for, so their C library's allocator does as well.
void* allocate_block(std::size_t size) { return std::malloc(size); }
void free_block(void* block, std::size_t /*size*/) { std::free(block); }
void release_pages(char* /*begin*/, char* /*end*/) {}

#endif

}  // namespace wcl::core
