// Comparing and copying text that is mostly short, for which a call to the C library costs more than the
// work.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

namespace wcl::core {
namespace short_text {

// Each of these covers from one to two words of text with two words, which may overlap.
template <typename Word>
bool same(const char* left, const char* right, std::size_t size) {
  const auto at = [](const char* text) {
    Word word = 0;
    std::memcpy(&word, text, sizeof word);
    return word;
  };
  const std::size_t last = size - sizeof(Word);
  return ((at(left) ^ at(right)) | (at(left + last) ^ at(right + last))) == 0;
}

template <std::size_t Word>
void copy(char* out, const char* from, std::size_t size) {
  std::memcpy(out, from, Word);
  std::memcpy(out + size - Word, from + size - Word, Word);
}

}  // namespace short_text

[[gnu::always_inline]] inline bool same_text(std::string_view left, std::string_view right) {
  const std::size_t size = left.size();
  if (size != right.size()) return false;
  if (size > 16) return left == right;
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
