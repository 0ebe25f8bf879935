#include "runtime/memory/arena.h"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "runtime/fault/fault.h"

namespace wcl::core {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kFirstChunk = std::size_t{1} << 10;
// One fault on a huge page costs about as much as this many bytes of small ones.
constexpr std::size_t kSmallTotal = std::size_t{256} << 10;

void* map_huge_pages(std::size_t size) {
  void* mapped = mmap(nullptr, size + kHugePage, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  char* first = static_cast<char*>(mapped);
  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(first) % kHugePage;
  if (lead != 0) munmap(first, lead);
  munmap(first + lead + size, kHugePage - lead);
#ifdef MADV_HUGEPAGE
  madvise(first + lead, size, MADV_HUGEPAGE);
#endif
  return first + lead;
}

}  // namespace

void release_pages(char* begin, char* end) {
  if (end - begin < static_cast<std::ptrdiff_t>(kSmallTotal)) return;
  const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
  begin += -reinterpret_cast<std::uintptr_t>(begin) % page;
  end -= reinterpret_cast<std::uintptr_t>(end) % page;
  madvise(begin, static_cast<std::size_t>(end - begin), MADV_DONTNEED);
}

struct Arena::Chunk {
  Chunk* previous;
  std::size_t size;

  char* begin() { return reinterpret_cast<char*>(this + 1); }
  char* end() { return reinterpret_cast<char*>(this) + size; }
  bool holds(const void* address) { return address >= begin() && address <= end(); }
};

void Arena::grow(std::size_t bytes) {
  budget_.check_clock();
  while (spare_ && spare_->size - sizeof(Chunk) < bytes) release(std::exchange(spare_, spare_->previous));
  Chunk* chunk = spare_;
  if (chunk) {
    spare_ = chunk->previous;
  } else {
    const bool is_small = total_ < kSmallTotal || budget_.limits().max_memory < 16 * kHugePage;
    const std::size_t usual = is_small ? std::clamp(total_, kFirstChunk, kSmallTotal)
                                       : std::clamp(total_ / 8, kHugePage, 8 * kHugePage);
    std::size_t size = std::max(usual, bytes + sizeof(Chunk));
    if (size >= kHugePage) size = (size + kHugePage - 1) / kHugePage * kHugePage;
    budget_.charge(size);
    trim();
    chunk = static_cast<Chunk*>(size >= kHugePage ? map_huge_pages(size) : std::malloc(size));
    if (!chunk) {
      budget_.refund(size);
      fail(Code::E057, "the system is out of memory");
    }
    chunk->size = size;
    total_ += size;
  }
  chunk->previous = std::exchange(chunk_, chunk);
  begin_ = top_ = chunk->begin();
  end_ = chunk->end();
  WCL_POISON(top_, static_cast<std::size_t>(end_ - top_));
}

void Arena::rewind_chunks(char* mark) {
  while (chunk_ && !chunk_->holds(mark)) {
    Chunk* chunk = std::exchange(chunk_, chunk_->previous);
    WCL_POISON(chunk->begin(), chunk->size - sizeof(Chunk));
    chunk->previous = std::exchange(spare_, chunk);
  }
  top_ = mark;
  begin_ = chunk_ ? chunk_->begin() : nullptr;
  end_ = chunk_ ? chunk_->end() : nullptr;
  WCL_POISON(top_, static_cast<std::size_t>(end_ - top_));
}

bool Arena::allocated_since(const char* mark, const void* address) const {
  for (Chunk* chunk = chunk_; chunk; chunk = chunk->previous) {
    if (chunk->holds(mark)) return address >= mark && address <= chunk->end();
    if (chunk->holds(address)) return true;
  }
  return false;
}

void Arena::release(Chunk* chunk) {
  const std::size_t size = chunk->size;
  WCL_UNPOISON(chunk, size);
  if (size >= kHugePage) {
    munmap(chunk, size);
  } else {
    std::free(chunk);
  }
  total_ -= size;
  budget_.refund(size);
}

void Arena::clear() {
  while (chunk_) release(std::exchange(chunk_, chunk_->previous));
  while (spare_) release(std::exchange(spare_, spare_->previous));
  begin_ = top_ = end_ = after_text_ = nullptr;
}

void Arena::refuse_count(std::size_t count) const {
  budget_.require(count, 16);
  fail(Code::E057, "a string or list cannot hold {} elements", count);
}

}  // namespace wcl::core
