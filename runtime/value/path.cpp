#include "runtime/value/path.h"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "runtime/platform/scan.h"

namespace wcl::core {
namespace {

// The key as the contents of a JSON string, which is how a PATH quotes it.
std::string escaped(std::string_view key) {
  std::string text;
  for (const char byte : key) {
    if (byte == '"' || byte == '\\') text += '\\';
    const auto code = static_cast<unsigned char>(byte);
    text += code < ' ' ? fmt::format("\\u{:04x}", code) : std::string(1, byte);
  }
  return text;
}

}  // namespace

std::string spell_path(std::span<const PathStep> path) {
  const auto is_plain = [](char byte) { return is_word_byte(byte) || byte == '-'; };
  std::string text;
  for (const PathStep& step : path) {
    if (!step.key) {
      text += fmt::format("[{}]", step.index);
    } else if (!step.key->empty() && std::ranges::all_of(*step.key, is_plain)) {
      text += fmt::format("{}{}", text.empty() ? "" : ".", *step.key);
    } else {
      text += fmt::format("[\"{}\"]", escaped(*step.key));
    }
  }
  return text;
}

}  // namespace wcl::core
