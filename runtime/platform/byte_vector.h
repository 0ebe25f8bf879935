// Sixteen bytes that the processor handles at once. The compiler's vector types give `==`, `|` and the other
// operators on every processor, so a new instruction set needs only its branches of the functions here.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>

#if defined(__SSE2__) && !defined(WCL_PORTABLE)
#define WCL_SSE2 1
#include <emmintrin.h>
#elif defined(__aarch64__) && defined(__AARCH64EL__) && !defined(WCL_PORTABLE)
#define WCL_NEON 1
#include <arm_neon.h>
#endif

namespace wcl::core {

// Where this is false, the functions below still work, but a loop over single bytes is faster.
#if defined(WCL_SSE2) || defined(WCL_NEON)
inline constexpr bool kHasByteVectors = true;
#else
inline constexpr bool kHasByteVectors = false;
#endif

inline constexpr std::size_t kVectorBytes = 16;

// The bytes are signed. A comparison sets each byte of its result to -1 where it holds, and to 0 elsewhere.
using ByteVector [[gnu::vector_size(kVectorBytes)]] = signed char;
using UnsignedByteVector [[gnu::vector_size(kVectorBytes)]] = unsigned char;

inline ByteVector load_vector(const char* at) {
  ByteVector bytes;
  std::memcpy(&bytes, at, sizeof bytes);
  return bytes;
}

inline void store_vector(char* out, ByteVector bytes) { std::memcpy(out, &bytes, sizeof bytes); }

// Whether a vector can be loaded from `at` although the text there may be shorter. A load that stays within
// the page of its first byte cannot fault.
inline bool can_load_past_end(const char* at) {
  constexpr std::uintptr_t kSmallestPage = 4096;
  return reinterpret_cast<std::uintptr_t>(at) % kSmallestPage <= kSmallestPage - kVectorBytes;
}

// The load that `can_load_past_end` allows, which the sanitizers must not see.
__attribute__((no_sanitize("address", "thread"))) inline ByteVector load_past_end(const char* at) {
  using Unaligned [[gnu::aligned(1), gnu::may_alias]] = ByteVector;
  return *reinterpret_cast<const Unaligned*>(at);
}

inline ByteVector equal_to(ByteVector bytes, char wanted) {
  return bytes == static_cast<signed char>(wanted);
}

// Marks the bytes that lie from `low` to `high`, which are ASCII characters.
inline ByteVector within(ByteVector bytes, char low, char high) {
  return (bytes > static_cast<signed char>(low - 1)) & (bytes < static_cast<signed char>(high + 1));
}

// Marks the bytes that are at most `limit`, as unsigned numbers.
inline ByteVector at_most(ByteVector bytes, unsigned char limit) {
  return reinterpret_cast<UnsignedByteVector>(bytes) <= limit;
}

// Gathers the top bit of each byte, with that of the first byte lowest.
inline unsigned top_bits(ByteVector bytes) {
#ifdef WCL_SSE2
  return static_cast<unsigned>(_mm_movemask_epi8(reinterpret_cast<__m128i>(bytes)));
#elif defined(WCL_NEON)
  // NEON has no instruction for this. Each byte keeps the bit that it has in its half of the result. The two
  // halves are then interleaved, so that one sum of 16-bit numbers gathers them all.
  constexpr UnsignedByteVector kBits = {1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128};
  const auto bits = reinterpret_cast<uint8x16_t>(reinterpret_cast<UnsignedByteVector>(bytes < 0) & kBits);
  return vaddvq_u16(vreinterpretq_u16_u8(vzip1q_u8(bits, vextq_u8(bits, bits, 8))));
#else
  unsigned bits = 0;
  for (std::size_t i = 0; i < kVectorBytes; ++i) bits |= (bytes[i] < 0 ? 1U : 0U) << i;
  return bits;
#endif
}

// Adds up the bytes, as unsigned numbers.
inline unsigned sum_of_bytes(ByteVector bytes) {
#ifdef WCL_SSE2
  const __m128i sums = _mm_sad_epu8(reinterpret_cast<__m128i>(bytes), _mm_setzero_si128());
  return static_cast<unsigned>(_mm_extract_epi16(sums, 0) + _mm_extract_epi16(sums, 4));
#elif defined(WCL_NEON)
  return vaddlvq_u8(reinterpret_cast<uint8x16_t>(bytes));
#else
  unsigned sum = 0;
  for (std::size_t i = 0; i < kVectorBytes; ++i) sum += static_cast<unsigned char>(bytes[i]);
  return sum;
#endif
}

}  // namespace wcl::core
