#include "runtime/platform/pages.h"

#include <algorithm>
#include <cassert>
#include <cstdint>
#include <cstdlib>
#include <mutex>

#include "runtime/platform/page_pool.h"
#include "runtime/platform/sanitizer.h"

#ifdef __linux__
#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>
#endif

namespace wcl::core {

#ifdef __linux__

namespace {

char* map_huge_pages(std::size_t size) {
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

void unmap(char* begin, std::size_t size) { munmap(begin, size); }

constinit std::mutex pool_mutex;
constinit PagePool pool(map_huge_pages, unmap);

std::unique_lock<std::mutex> lock_pool() {
  // A forked child has no other thread that could unlock it.
  [[maybe_unused]] static const int kRegistered =
      pthread_atfork([] { pool_mutex.lock(); }, [] { pool_mutex.unlock(); }, [] { pool_mutex.unlock(); });
  return std::unique_lock(pool_mutex);
}

// AddressSanitizer only guards, and looks for pointers in, what comes from `malloc`.
bool is_from_malloc(std::size_t size) { return size < kLeastPooled || kChecksAddresses; }

}  // namespace

void* allocate_block(std::size_t size) {
  assert(size == block_size_for(size));
  if (is_from_malloc(size)) return std::malloc(size);
  auto lock = lock_pool();
  if (size >= kLeastMapped) {
    pool.shrink();
    return map_huge_pages(size);
  }
  const std::span<char> block = pool.take(size);
  if (block.size() > size) {
    // Two threads that touched a fresh page together would each have the system clear one.
    lock.unlock();
    *static_cast<volatile char*>(&block[size]) = 0;
    lock.lock();
    pool.put(&block[size], block.size() - size);
  }
  return block.data();
}

std::size_t thrifty_size(std::size_t least, std::size_t wanted) {
  if (is_from_malloc(wanted) || wanted >= kLeastMapped) return wanted;
  const auto lock = lock_pool();
  const std::size_t idle = pool.idle_stretch(std::max(least, kLeastPooled));
  return idle == 0 ? wanted : std::min(idle, wanted);
}

void free_block(void* block, std::size_t size) {
  if (is_from_malloc(size)) return std::free(block);
  if (size >= kLeastMapped) return unmap(static_cast<char*>(block), size);
  const auto lock = lock_pool();
  pool.put(static_cast<char*>(block), size);
}

void release_idle_pages() {
  const auto lock = lock_pool();
  pool.shrink();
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
std::size_t thrifty_size(std::size_t /*least*/, std::size_t wanted) { return wanted; }
void release_idle_pages() {}
void release_pages(char* /*begin*/, char* /*end*/) {}

#endif

}  // namespace wcl::core
