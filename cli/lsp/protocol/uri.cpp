#include "cli/lsp/protocol/uri.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <fmt/core.h>

#include <charconv>

#include "cli/platform/uri_paths.h"

namespace wcl::lsp {

std::optional<std::string> path_in_uri(std::string_view uri) {
  if (!absl::StartsWithIgnoreCase({uri.data(), uri.size()}, "file:")) return std::nullopt;
  uri.remove_prefix(uri.find(':') + 1);
  if (!uri.starts_with('/')) return std::nullopt;
  if (uri.starts_with("//")) uri.remove_prefix(uri.starts_with("//localhost/") ? 11 : 2);
  std::string path;
  while (!uri.empty()) {
    unsigned char byte = 0;
    const bool is_escape = uri[0] == '%' && uri.size() >= 3 &&
                           std::from_chars(uri.data() + 1, uri.data() + 3, byte, 16).ptr == uri.data() + 3;
    path += is_escape ? static_cast<char>(byte) : uri[0];
    uri.remove_prefix(is_escape ? 3 : 1);
  }
  if (path.find('\0') != std::string::npos) return std::nullopt;
  return cli::path_from_uri_text(std::move(path));
}

std::string uri_for_path(std::string_view path) {
  return "file://" + percent_encoded(cli::uri_text_from_path(std::string(path)), "/-._~");
}

std::string percent_encoded(std::string_view text, std::string_view spared) {
  std::string result;
  for (const char letter : text) {
    const auto byte = static_cast<unsigned char>(letter);
    if (absl::ascii_isalnum(byte) || spared.find(letter) != std::string_view::npos) {
      result += letter;
    } else {
      result += fmt::format("%{:02X}", byte);
    }
  }
  return result;
}

}  // namespace wcl::lsp
