#pragma once

#include <absl/hash/hash.h>
#include <absl/strings/string_view.h>

#include <cstdint>
#include <string_view>

#include "runtime/text/short_text.h"

namespace wcl::core {

// Where Abseil has a string view of its own, it leaves the standard one to `std::hash`, which is slower and
// has no seed, so that a document could make its keys collide.
inline absl::string_view hashable(std::string_view text) { return {text.data(), text.size()}; }

struct TextHash {
  std::size_t operator()(std::string_view text) const {
    // Most texts are short, and Abseil mixes a few words much faster than a range of bytes.
    if (text.size() > 2 * kShortText) return absl::HashOf(hashable(text));
    if (text.size() > kShortText) {
      const auto first = short_text::ends<std::uint64_t>(text.data(), kShortText);
      const auto last = short_text::ends<std::uint64_t>(text.data() + text.size() - kShortText, kShortText);
      return absl::HashOf(first[0], first[1], last[0], last[1], text.size());
    }
    const auto words = words_of(text);
    return absl::HashOf(words[0], words[1], text.size());
  }
};

}  // namespace wcl::core
