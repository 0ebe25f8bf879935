#pragma once

#include <absl/hash/hash.h>
#include <absl/strings/string_view.h>

#include <string_view>

namespace wcl::core {

// Where Abseil has a string view of its own, it leaves the standard one to `std::hash`, which is slower and
// has no seed, so that a document could make its keys collide.
inline absl::string_view hashable(std::string_view text) { return {text.data(), text.size()}; }

struct TextHash {
  std::size_t operator()(std::string_view text) const { return absl::HashOf(hashable(text)); }
};

}  // namespace wcl::core
