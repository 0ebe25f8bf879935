// Comparing and copying text that is mostly short, for which a call to the C library costs more than the
// work.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace wcl::core {
namespace short_text {

// Each of these covers from one to two words of text with two words, which may overlap.
template <typename Word>
std::array<std::uint64_t, 2> ends(const char* text, std::size_t size) {
  Word first = 0;
  Word last = 0;
  std::memcpy(&first, text, sizeof(Word));
  std::memcpy(&last, text + size - sizeof(Word), sizeof(Word));
  return {first, last};
}

template <typename Word>
bool same(const char* left, const char* right, std::size_t size) {
  const auto one = ends<Word>(left, size);
  const auto other = ends<Word>(right, size);
  return ((one[0] ^ other[0]) | (one[1] ^ other[1])) == 0;
}

template <std::size_t Word>
void copy(char* out, const char* from, std::size_t size) {
  std::memcpy(out, from, Word);
  std::memcpy(out + size - Word, from + size - Word, Word);
}

}  // namespace short_text

inline constexpr std::size_t kShortText = 16;

// Short texts of one size are the same if these are.
[[gnu::always_inline]] inline std::array<std::uint64_t, 2> words_of(std::string_view text) {
  const std::size_t size = text.size();
  if (size >= 8) return short_text::ends<std::uint64_t>(text.data(), size);
  if (size >= 4) return short_text::ends<std::uint32_t>(text.data(), size);
  if (size >= 2) return short_text::ends<std::uint16_t>(text.data(), size);
  return size == 0 ? std::array<std::uint64_t, 2>{} : short_text::ends<std::uint8_t>(text.data(), size);
}

[[gnu::always_inline]] inline bool same_text(std::string_view left, std::string_view right) {
  const std::size_t size = left.size();
  if (size != right.size()) return false;
  if (size > kShortText) return left == right;
  if (size >= 8) return short_text::same<std::uint64_t>(left.data(), right.data(), size);
  if (size >= 4) return short_text::same<std::uint32_t>(left.data(), right.data(), size);
  if (size >= 2) return short_text::same<std::uint16_t>(left.data(), right.data(), size);
  return size == 0 || left[0] == right[0];
}

// Gives the end of the copy.
[[gnu::always_inline]] inline char* copy_text(char* out, std::string_view text) {
  const std::size_t size = text.size();
  if (size < 8) {
    if (size >= 4) {
      short_text::copy<4>(out, text.data(), size);
    } else if (size > 0) {
      short_text::copy<1>(out, text.data(), size);
      out[size / 2] = text[size / 2];
    }
  } else if (size <= 16) {
    short_text::copy<8>(out, text.data(), size);
  } else if (size <= 32) {
    short_text::copy<16>(out, text.data(), size);
  } else {
    std::memcpy(out, text.data(), size);
  }
  return out + size;
}

}  // namespace wcl::core
