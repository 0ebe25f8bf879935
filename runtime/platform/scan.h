// Finding the first of a few bytes, sixteen at a time. SSE2 is part of every x86-64 processor.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#if defined(__SSE2__) && !defined(WCL_PORTABLE)
#include <emmintrin.h>
#endif

namespace wcl::core {

constexpr std::array<bool, 256> byte_set(std::string_view bytes) {
  std::array<bool, 256> set{};
  for (const char byte : bytes) set[static_cast<unsigned char>(byte)] = true;
  return set;
}

// Each function here reads padded text, and also stops at a zero byte.
namespace portable {

template <char... Wanted>
const char* find_any(const char* at) {
  while (*at != 0 && ((*at != Wanted) && ...)) ++at;
  return at;
}

inline const char* skip_spaces(const char* at) {
  while (*at == ' ') ++at;
  return at;
}

inline bool is_word_byte(char byte) {
  return static_cast<unsigned>((byte | 32) - 'a') < 26 || static_cast<unsigned>(byte - '0') < 10 ||
         byte == '_';
}

inline const char* skip_word(const char* at) {
  while (is_word_byte(*at)) ++at;
  return at;
}

}  // namespace portable

using portable::is_word_byte;

#if defined(__SSE2__) && !defined(WCL_PORTABLE)

// The first byte for which `stops`, given sixteen, sets a bit.
template <typename Stops>
[[gnu::always_inline]] inline const char* scan_until(const char* at, Stops stops) {
  for (;; at += 16) {
    const auto mask =
        static_cast<unsigned>(stops(_mm_loadu_si128(reinterpret_cast<const __m128i*>(at)))) & 0xFFFF;
    if (mask != 0) return at + __builtin_ctz(mask);
  }
}

template <char... Wanted>
const char* find_any(const char* at) {
  return scan_until(at, [](__m128i bytes) {
    return _mm_movemask_epi8(
        (_mm_cmpeq_epi8(bytes, _mm_setzero_si128()) | ... | _mm_cmpeq_epi8(bytes, _mm_set1_epi8(Wanted))));
  });
}

inline const char* skip_spaces(const char* at) {
  return scan_until(
      at, [](__m128i bytes) { return ~_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(' '))); });
}

inline const char* skip_word(const char* at) {
  return scan_until(at, [](__m128i bytes) {
    const auto within = [](__m128i value, char low, char high) {
      return _mm_cmpgt_epi8(value, _mm_set1_epi8(static_cast<char>(low - 1))) &
             _mm_cmplt_epi8(value, _mm_set1_epi8(static_cast<char>(high + 1)));
    };
    return ~_mm_movemask_epi8(within(bytes | _mm_set1_epi8(32), 'a', 'z') | within(bytes, '0', '9') |
                              _mm_cmpeq_epi8(bytes, _mm_set1_epi8('_')));
  });
}

#else

using portable::find_any;
using portable::skip_spaces;
using portable::skip_word;

#endif

}  // namespace wcl::core
