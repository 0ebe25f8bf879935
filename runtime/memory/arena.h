// Bump allocation. Nothing in an arena has a destructor.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>

#include "runtime/memory/budget.h"

#if defined(__SANITIZE_ADDRESS__)
#define WCL_ASAN 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define WCL_ASAN 1
#endif
#endif
#ifdef WCL_ASAN
#include <sanitizer/asan_interface.h>
#define WCL_POISON(address, size) __asan_poison_memory_region(address, size)
#define WCL_UNPOISON(address, size) __asan_unpoison_memory_region(address, size)
#else
#define WCL_POISON(address, size) static_cast<void>(0)
#define WCL_UNPOISON(address, size) static_cast<void>(0)
#endif

namespace wcl::core {

// The contents of the whole pages in the range are lost. A huge page is resident as a whole until then.
void release_pages(char* begin, char* end);

class Arena {
 public:
  explicit Arena(Budget& budget) : budget_(budget) {}
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena() { clear(); }

  // Aligned to 8 bytes. Throws E057 past the budget.
  void* allocate(std::size_t bytes) {
    const std::size_t rounded = (bytes + 7) & ~std::size_t{7};
    if (rounded > static_cast<std::size_t>(end_ - top_)) [[unlikely]]
      grow(rounded);
    char* memory = top_;
    top_ += rounded;
    WCL_UNPOISON(memory, bytes);
    return memory;
  }

  // Uninitialised.
  template <typename T>
  T* array(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= 8);
    if (count > (std::size_t{1} << 31)) [[unlikely]]
      refuse_count(count);
    return static_cast<T*>(allocate(count * sizeof(T)));  // NOLINT(bugprone-sizeof-expression)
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

  // Room for `most` bytes of text, right after the text before it if nothing has come between.
  // `end_text` must follow.
  char* begin_text(std::size_t most) {
    char* const before = top_;
    const std::size_t spare = spare_text_;
    char* room = array<char>(most + 1);
    return room == before && before == after_text_ ? room - spare : room;
  }
  void end_text(char* end) {
    const std::size_t spare = -reinterpret_cast<std::uintptr_t>(end) % 8;
    rewind(end + spare);
    after_text_ = top_;
#ifndef WCL_ASAN
    spare_text_ = spare;
#endif
  }
  // Lengthens the last allocation, which ends at `end`, if there is room.
  bool extend(const void* end, std::size_t bytes) {
    if (end != top_ || bytes > static_cast<std::size_t>(end_ - top_)) return false;
    allocate(bytes);
    return true;
  }
  // Gives back the pages past the last allocation.
  void trim() { release_pages(top_, end_); }

  // `rewind` frees all that was allocated since `top` was read.
  char* top() const { return top_; }
  void rewind(char* mark) {
    if (mark != after_text_) after_text_ = nullptr;
    if (mark < begin_ || mark > top_) [[unlikely]]
      return rewind_chunks(mark);
    WCL_POISON(mark, static_cast<std::size_t>(top_ - mark));
    top_ = mark;
  }
  bool allocated_since(const char* mark, const void* address) const;

  void clear();
  Budget& budget() const { return budget_; }

 private:
  struct Chunk;

  void grow(std::size_t bytes);
  void rewind_chunks(char* mark);
  void release(Chunk* chunk);
  [[noreturn]] void refuse_count(std::size_t count) const;

  char* top_ = nullptr;
  char* end_ = nullptr;
  char* begin_ = nullptr;
  char* after_text_ = nullptr;
  std::size_t spare_text_ = 0;  // Unused bytes before `after_text_`.
  Chunk* chunk_ = nullptr;
  Chunk* spare_ = nullptr;  // Rewound chunks, kept since a loop will need them again.
  std::size_t total_ = 0;
  Budget& budget_;
};

}  // namespace wcl::core
