#include "runtime/memory/arena.h"

#include <algorithm>
#include <utility>

#include "runtime/fault/fault.h"
#include "runtime/platform/pages.h"

namespace wcl::core {
namespace {

constexpr std::size_t kFirstChunk = std::size_t{1} << 10;
// An arena takes huge pages only once it has this many bytes. Touching one costs as much as touching these.
constexpr std::size_t kSmallTotal = std::size_t{256} << 10;

}  // namespace

// Its memory follows it. `size` counts both.
struct Arena::Chunk {
  Chunk* previous;
  std::size_t size;

  char* begin() { return reinterpret_cast<char*>(this + 1); }
  char* end() { return reinterpret_cast<char*>(this) + size; }
  bool holds(const void* address) { return address >= begin() && address <= end(); }
};

void Arena::grow(std::uint64_t bytes) {
  budget_.check_clock();
  while (spare_ && spare_->size - sizeof(Chunk) < bytes) release(std::exchange(spare_, spare_->previous));
  Chunk* chunk = spare_;
  if (chunk) {
    spare_ = chunk->previous;
  } else {
    const bool is_small = total_ < kSmallTotal || budget_.limits().max_memory < 16 * kHugePage;
    const std::size_t usual = is_small ? std::clamp(total_, kFirstChunk, kSmallTotal)
                                       : std::clamp(total_ / 8, kHugePage, 8 * kHugePage);
    budget_.require(bytes, 1);
    const std::size_t size = block_size_for(std::max(usual, static_cast<std::size_t>(bytes) + sizeof(Chunk)));
    budget_.charge(size);
    trim();
    chunk = static_cast<Chunk*>(allocate_block(size));
    if (!chunk) {
      budget_.refund(size);
      Budget::refuse_for_system();
    }
    chunk->size = size;
    total_ += size;
  }
  chunk->previous = std::exchange(chunk_, chunk);
  begin_ = top_ = chunk->begin();
  end_ = chunk->end();
  poison(top_, static_cast<std::size_t>(end_ - top_));
}

void Arena::trim() { release_pages(top_, end_); }

void Arena::rewind_chunks(char* mark) {
  while (chunk_ && !chunk_->holds(mark)) {
    Chunk* chunk = std::exchange(chunk_, chunk_->previous);
    poison(chunk->begin(), chunk->size - sizeof(Chunk));
    chunk->previous = std::exchange(spare_, chunk);
  }
  assert(chunk_ || !mark);
  top_ = mark;
  begin_ = chunk_ ? chunk_->begin() : nullptr;
  end_ = chunk_ ? chunk_->end() : nullptr;
  poison(top_, static_cast<std::size_t>(end_ - top_));
}

std::uint64_t Arena::bytes_in_chunks_since(const char* mark) const {
  auto bytes = static_cast<std::uint64_t>(top_ - begin_);
  for (Chunk* chunk = chunk_ ? chunk_->previous : nullptr; chunk; chunk = chunk->previous) {
    if (chunk->holds(mark)) return bytes + static_cast<std::uint64_t>(chunk->end() - mark);
    bytes += chunk->size;
  }
  return bytes;
}

bool Arena::lies_in_chunks_since(const char* mark, const void* address) const {
  for (Chunk* chunk = chunk_; chunk; chunk = chunk->previous) {
    if (chunk->holds(mark)) return address >= mark && address <= chunk->end();
    if (chunk->holds(address)) return true;
  }
  return false;
}

void Arena::release(Chunk* chunk) {
  const std::size_t size = chunk->size;
  unpoison(chunk, size);
  free_block(chunk, size);
  total_ -= size;
  budget_.refund(size);
}

void Arena::clear() {
  while (chunk_) release(std::exchange(chunk_, chunk_->previous));
  while (spare_) release(std::exchange(spare_, spare_->previous));
  begin_ = top_ = end_ = after_text_ = nullptr;
  assert(total_ == 0);
}

void Arena::refuse_count(std::size_t count) const {
  budget_.require(count, 16);
  fail(Code::E057, "a string or list cannot hold {} elements", count);
}

}  // namespace wcl::core
