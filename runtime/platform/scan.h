// Finds the first byte of some kind in a text, sixteen bytes at a time. The text must be padded: each
// function may read past the byte that it finds, and each stops at a zero byte at the latest.
#pragma once

#include <array>
#include <bit>
#include <string_view>

#include "runtime/platform/byte_vector.h"

namespace wcl::core {

constexpr std::array<bool, 256> byte_set(std::string_view bytes) {
  std::array<bool, 256> set{};
  for (const char byte : bytes) set[static_cast<unsigned char>(byte)] = true;
  return set;
}

// These look at one byte at a time. Processors without vectors use them, and the tests compare with them.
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

// `stops` takes sixteen bytes, and sets a bit for each at which the scan is to stop.
template <typename Stops>
[[gnu::always_inline]] inline const char* scan_until(const char* at, Stops stops) {
  for (;; at += kVectorBytes) {
    if (const unsigned bits = stops(load_vector(at)) & 0xFFFF) return at + std::countr_zero(bits);
  }
}

template <char... Wanted>
const char* find_any(const char* at) {
  if constexpr (!kHasByteVectors) return portable::find_any<Wanted...>(at);
  return scan_until(
      at, [](ByteVector bytes) { return top_bits((equal_to(bytes, 0) | ... | equal_to(bytes, Wanted))); });
}

inline const char* skip_spaces(const char* at) {
  if constexpr (!kHasByteVectors) return portable::skip_spaces(at);
  return scan_until(at, [](ByteVector bytes) { return ~top_bits(equal_to(bytes, ' ')); });
}

inline const char* skip_word(const char* at) {
  if constexpr (!kHasByteVectors) return portable::skip_word(at);
  return scan_until(at, [](ByteVector bytes) {
    return ~top_bits(within(bytes | 32, 'a', 'z') | within(bytes, '0', '9') | equal_to(bytes, '_'));
  });
}

}  // namespace wcl::core
