// Finding the bytes that give a CSV file its structure, 64 at a time. All of this reads padded text.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

#include "runtime/platform/scan.h"

namespace wcl::core {

inline constexpr std::size_t kCsvStride = 64;

namespace portable {

// A bit for each separator, quote and line end.
inline std::uint64_t mark_structure(const char* at, char separator) {
  std::uint64_t marks = 0;
  for (std::size_t i = 0; i < kCsvStride; ++i) {
    marks |= std::uint64_t{at[i] == separator || at[i] == '"' || at[i] == '\n'} << i;
  }
  return marks;
}

inline std::size_t count_line_ends(const char* at, const char* end) {
  return static_cast<std::size_t>(std::count(at, end, '\n'));
}

}  // namespace portable

#if defined(__SSE2__) && !defined(WCL_PORTABLE)

inline __m128i load_sixteen(const char* at) { return _mm_loadu_si128(reinterpret_cast<const __m128i*>(at)); }

inline std::uint64_t mark_structure(const char* at, char separator) {
  const auto mark = [&](int offset) {
    const __m128i bytes = load_sixteen(at + offset);
    const __m128i found = _mm_cmpeq_epi8(bytes, _mm_set1_epi8(separator)) |
                          _mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')) |
                          _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\n'));
    return static_cast<std::uint64_t>(_mm_movemask_epi8(found)) << offset;
  };
  return mark(0) | mark(16) | mark(32) | mark(48);
}

inline std::size_t count_line_ends(const char* at, const char* end) {
  constexpr int kRun = 128 * 16;  // Short enough that no byte-wide counter overflows.
  std::size_t count = 0;
  for (; end - at >= kRun; at += kRun) {
    __m128i counters = _mm_setzero_si128();
#pragma GCC unroll 4
    for (int offset = 0; offset < kRun; offset += 16) {
      counters = _mm_sub_epi8(counters, _mm_cmpeq_epi8(load_sixteen(at + offset), _mm_set1_epi8('\n')));
    }
    const __m128i sums = _mm_sad_epu8(counters, _mm_setzero_si128());
    count += static_cast<std::size_t>(_mm_extract_epi16(sums, 0) + _mm_extract_epi16(sums, 4));
  }
  return count + portable::count_line_ends(at, end);
}

#else

using portable::count_line_ends;
using portable::mark_structure;

#endif

// Gives the offset of each separator, quote and line end in turn, and then the size of the text.
class StructureScanner {
 public:
  StructureScanner(const char* text, std::uint32_t size, char separator, std::uint32_t from)
      : text_(text), size_(size), separator_(separator) {
    seek(from);
  }

  void seek(std::uint32_t offset) {
    base_ = offset;
    marks_ = offset < size_ ? mark_structure(text_ + offset, separator_) : 0;
  }

  std::uint32_t next() {
    while (marks_ == 0) {
      if (base_ + kCsvStride >= size_) return size_;
      base_ += kCsvStride;
      marks_ = mark_structure(text_ + base_, separator_);
    }
    const auto offset = base_ + static_cast<std::uint32_t>(__builtin_ctzll(marks_));
    marks_ &= marks_ - 1;
    return offset;
  }

 private:
  const char* text_;
  std::uint32_t size_;
  char separator_;
  std::uint32_t base_ = 0;
  std::uint64_t marks_ = 0;
};

}  // namespace wcl::core
