// A list of words, for messages.
#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace wcl::core {

// The texts, with the separator between each two.
template <typename Texts>
std::string joined(Texts&& texts, std::string_view separator) {
  std::string result;
  std::string_view before;
  for (const auto& text : texts) result.append(std::exchange(before, separator)).append(text);
  return result;
}

}  // namespace wcl::core
