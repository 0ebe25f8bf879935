// An arena hands out memory by moving a pointer, and frees it only in bulk: all of it, or all since a mark.
// So nothing in it may need a destructor. It charges a budget for its chunks. One thread at a time may use
// it.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>

#include "runtime/memory/budget.h"
#include "runtime/platform/sanitizer.h"

namespace wcl::core {

// The size of that many things. Unlike `count * sizeof(T)`, it cannot overflow where pointers have 32 bits.
template <typename T>
constexpr std::uint64_t bytes_of(std::uint64_t count) {
  return count * sizeof(T);  // NOLINT(bugprone-sizeof-expression)
}

class Arena {
 public:
  explicit Arena(Budget& budget) : budget_(budget) {}
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() { clear(); }

  // Gives uninitialised memory that is aligned to 8 bytes. Throws E057 past the budget.
  void* allocate(std::uint64_t bytes) {
    const std::uint64_t rounded = (bytes + 7) & ~std::uint64_t{7};
    assert(rounded >= bytes);
    if (rounded > static_cast<std::size_t>(end_ - top_)) [[unlikely]]
      grow(rounded);
    char* memory = top_;
    top_ += static_cast<std::size_t>(rounded);
    unpoison(memory, static_cast<std::size_t>(bytes));
    return memory;
  }

  // Gives room for that many elements, uninitialised.
  template <typename T>
  T* array(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= 8);
    if (count > (std::size_t{1} << 31)) [[unlikely]]
      refuse_count(count);
    return static_cast<T*>(allocate(bytes_of<T>(count)));
  }

  template <typename T>
  T* make(const T& value = {}) {
    return new (array<T>(1)) T(value);
  }

  template <typename Range>
  auto copy(const Range& items) {
    using T = std::remove_cvref_t<decltype(*std::data(items))>;
    const std::span<T> to(array<T>(std::size(items)), std::size(items));
    if (!to.empty()) std::memcpy(static_cast<void*>(to.data()), std::data(items), to.size_bytes());
    return to;
  }

  std::string_view text(std::string_view from) {
    return from.empty() ? std::string_view("") : std::string_view(copy(from).data(), from.size());
  }

  // Gives room for a text of at most `most` bytes. The caller writes it, and then calls `end_text` with its
  // end before anything else is allocated. Texts that are made one after the other lie without padding
  // between.
  char* begin_text(std::size_t most) {
    char* const before = top_;
    const std::size_t spare = spare_text_;
    char* room = array<char>(most + 1);
    return room == before && before == after_text_ ? room - spare : room;
  }
  void end_text(char* end) {
    assert(end >= begin_ && end < top_);
    const std::size_t spare = -reinterpret_cast<std::uintptr_t>(end) % 8;
    rewind(end + spare);
    after_text_ = top_;
    if (!kChecksAddresses) spare_text_ = spare;
  }
  // Lengthens the allocation that ends at `end`, if it is the last one and its chunk has room.
  bool extend(const void* end, std::size_t bytes) {
    if (end != top_ || bytes > static_cast<std::size_t>(end_ - top_)) return false;
    allocate(bytes);
    return true;
  }
  // Lets the system take back the pages past the last allocation.
  void trim();

  // A mark for `rewind`. It holds until the arena is rewound to an earlier one.
  char* top() const { return top_; }
  // Frees all that was allocated since the mark was taken.
  void rewind(char* mark) {
    assert(reinterpret_cast<std::uintptr_t>(mark) % 8 == 0);
    if (mark != after_text_) after_text_ = nullptr;
    if (mark < begin_ || mark > top_) [[unlikely]]
      return rewind_chunks(mark);
    poison(mark, static_cast<std::size_t>(top_ - mark));
    top_ = mark;
  }
  // Whether rewinding to the mark would free what lies at the address.
  bool allocated_since(const char* mark, const void* address) const {
    if (mark < begin_ || mark > top_) return lies_in_chunks_since(mark, address);
    return address >= mark && address <= end_;
  }
  // How many bytes rewinding to the mark would free.
  std::uint64_t bytes_since(const char* mark) const {
    return mark < begin_ || mark > top_ ? bytes_in_chunks_since(mark)
                                        : static_cast<std::uint64_t>(top_ - mark);
  }

  void clear();
  Budget& budget() const { return budget_; }

 private:
  struct Chunk;

  void grow(std::uint64_t bytes);
  void rewind_chunks(char* mark);
  bool lies_in_chunks_since(const char* mark, const void* address) const;
  std::uint64_t bytes_in_chunks_since(const char* mark) const;
  void release(Chunk* chunk);
  [[noreturn]] void refuse_count(std::size_t count) const;

  // The current chunk reaches from `begin_` to `end_`, and is free from `top_` on.
  char* top_ = nullptr;
  char* end_ = nullptr;
  char* begin_ = nullptr;
  char* after_text_ = nullptr;  // What `top_` was after the last `end_text`.
  std::size_t spare_text_ = 0;  // The bytes of padding before `after_text_`, where the next text may begin.
  Chunk* chunk_ = nullptr;      // The current chunk, which leads to the earlier ones.
  mutable Chunk* marked_ = nullptr;  // The one that held the last mark which was measured from.
  Chunk* spare_ = nullptr;  // Chunks that were rewound. They are kept, since a loop will need them again.
  std::size_t total_ = 0;   // The bytes of all chunks, the spare ones too.
  Budget& budget_;
};

}  // namespace wcl::core
