// Finds one text in another, in a time that is linear at worst. That of `string_view::find` is not.
#pragma once

#include <cstddef>
#include <cstring>
#include <functional>
#include <string_view>

namespace wcl::core {

// Gives `npos` if there is no such part. `part` is not empty.
inline std::size_t find_text(std::string_view text, std::string_view part) {
  if (part.size() > text.size()) return std::string_view::npos;
  if (part.size() == 1) return text.find(part[0]);
#if defined(_WIN32) || defined(__APPLE__)
  // Windows has no `memmem`, and that of macOS is not linear. A short part bounds the cost of a plain search.
  constexpr std::size_t kLongestPlain = 32;
  if (part.size() <= kLongestPlain) return text.find(part);
  const auto found = std::boyer_moore_searcher(part.begin(), part.end())(text.begin(), text.end()).first;
  return found == text.end() ? std::string_view::npos : static_cast<std::size_t>(found - text.begin());
#else
  const auto* found = static_cast<const char*>(memmem(text.data(), text.size(), part.data(), part.size()));
  return found ? static_cast<std::size_t>(found - text.data()) : std::string_view::npos;
#endif
}

}  // namespace wcl::core
