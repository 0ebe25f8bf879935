// Steps through UTF-8 text by code points.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace wcl::core {

// How many bytes at the start of `text` are ASCII.
inline std::size_t ascii_prefix(std::string_view text) {
  constexpr std::uint64_t kHighBits = 0x8080'8080'8080'8080;
  std::size_t at = 0;
  for (std::uint64_t word = 0; at + sizeof word <= text.size(); at += sizeof word) {
    std::memcpy(&word, text.data() + at, sizeof word);
    if ((word & kHighBits) != 0) break;
  }
  while (at < text.size() && (text[at] & 0x80) == 0) ++at;
  return at;
}

// The bytes that the first `count` characters take.
inline std::size_t size_of_characters(std::string_view text, std::size_t count) {
  std::size_t at = ascii_prefix(text.substr(0, count));
  for (count -= at; count > 0 && at < text.size(); --count) {
    do ++at;
    while (at < text.size() && (text[at] & 0xC0) == 0x80);
  }
  return at;
}

}  // namespace wcl::core
