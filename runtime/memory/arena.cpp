#include "runtime/memory/arena.h"

#include <algorithm>
#include <functional>
#include <utility>

#include "runtime/fault/fault.h"
#include "runtime/platform/pages.h"

namespace wcl::core {
namespace {

constexpr std::size_t kFirstChunk = std::size_t{1} << 10;
constexpr std::size_t kLargestChunk = 8 * kHugePage;

}  // namespace

// Its memory follows it. `size` counts both.
struct alignas(8) Arena::Chunk {
  Chunk* previous;
  std::size_t size;
  std::uint64_t before;  // While it is in use: the sizes of the chunks before it, added up.
  // While it is in use, it stands for a stretch of chunks that ends with itself, as in a Fenwick tree. A
  // search for an address outside their bounds skips them all.
  std::size_t number;  // From 1 on. Its lowest set bit is the length of the stretch.
  Chunk* before_stretch;
  const void* lowest;
  const void* highest;

  char* begin() { return reinterpret_cast<char*>(this + 1); }
  char* end() { return reinterpret_cast<char*>(this) + size; }
  bool holds(const void* address) { return address >= begin() && address <= end(); }

  void follow(Chunk* last) {
    previous = before_stretch = last;
    before = last ? last->before + last->size : 0;
    number = last ? last->number + 1 : 1;
    lowest = begin();
    highest = end();
    for (std::size_t bit = 1; (number & bit) == 0; bit *= 2) {
      lowest = std::min(lowest, before_stretch->lowest, std::less<>());
      highest = std::max(highest, before_stretch->highest, std::less<>());
      before_stretch = before_stretch->before_stretch;
    }
  }

  // The one among `chunk` and those before it that holds the address, or null.
  static Chunk* find(Chunk* chunk, const void* address) {
    while (chunk && !chunk->holds(address))
      chunk = address < chunk->lowest || address > chunk->highest ? chunk->before_stretch : chunk->previous;
    return chunk;
  }
};

void Arena::grow(std::uint64_t bytes) {
  budget_.check_clock();
  while (spare_ && spare_->size - sizeof(Chunk) < bytes) release(std::exchange(spare_, spare_->previous));
  Chunk* chunk = spare_;
  if (chunk) {
    spare_ = chunk->previous;
  } else {
    // It doubles while it is small. After that, the unused end of the last chunk is a small part of the
    // whole.
    const std::size_t usual = total_ < kLeastPooled ? std::max(total_, kFirstChunk)
                                                    : std::clamp(total_ / 32, kLeastPooled, kLargestChunk);
    budget_.require(bytes, 1);
    const std::size_t least = static_cast<std::size_t>(bytes) + sizeof(Chunk);
    const std::size_t size = thrifty_size(least, block_size_for(std::max(usual, least)));
    trim();
    chunk = static_cast<Chunk*>(budget_.allocate(size));
    chunk->size = size;
    total_ += size;
  }
  chunk->follow(std::exchange(chunk_, chunk));
  begin_ = top_ = chunk->begin();
  end_ = chunk->end();
  poison(top_, static_cast<std::size_t>(end_ - top_));
}

void Arena::trim() { release_pages(top_, end_); }

void Arena::rewind_chunks(char* mark) {
  marked_ = nullptr;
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
  if (!chunk_) return 0;
  const std::uint64_t used = chunk_->before + static_cast<std::uint64_t>(top_ - begin_);
  if (!mark) return used;
  if (!marked_ || !marked_->holds(mark)) marked_ = Chunk::find(chunk_, mark);
  return marked_ ? used - marked_->before - static_cast<std::uint64_t>(mark - marked_->begin()) : used;
}

bool Arena::lies_in_chunks_since(const char* mark, const void* address) const {
  Chunk* const own = Chunk::find(chunk_, address);
  if (!own) return false;
  if (own->holds(mark)) return address >= mark;
  const Chunk* const marked = marked_ && marked_->holds(mark) ? marked_ : Chunk::find(chunk_, mark);
  return !marked || marked->number < own->number;
}

void Arena::release(Chunk* chunk) {
  const std::size_t size = chunk->size;
  unpoison(chunk, size);
  budget_.deallocate(chunk, size);
  total_ -= size;
}

void Arena::clear() {
  while (chunk_) release(std::exchange(chunk_, chunk_->previous));
  while (spare_) release(std::exchange(spare_, spare_->previous));
  begin_ = top_ = end_ = after_text_ = nullptr;
  marked_ = nullptr;
  assert(total_ == 0);
}

void Arena::refuse_count(std::size_t count) const {
  budget_.require(count, 16);
  fail(Code::E057, "a string or list cannot hold {} elements", count);
}

}  // namespace wcl::core
