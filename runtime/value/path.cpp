#include "runtime/value/path.h"

#include <fmt/core.h>

#include <algorithm>

#include "runtime/platform/scan.h"

namespace wcl::core {

std::string spell_path(std::span<const PathStep> path) {
  const auto is_plain = [](char byte) { return is_word_byte(byte) || byte == '-'; };
  std::string text;
  for (const PathStep& step : path) {
    if (!step.key) {
      text += fmt::format("[{}]", step.index);
    } else if (!step.key->empty() && std::ranges::all_of(*step.key, is_plain)) {
      text += fmt::format("{}{}", text.empty() ? "" : ".", *step.key);
    } else {
      text += fmt::format("[\"{}\"]", *step.key);
    }
  }
  return text;
}

}  // namespace wcl::core
