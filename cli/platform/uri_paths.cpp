#include "cli/platform/uri_paths.h"

#include <absl/strings/ascii.h>

#include "runtime/platform/paths.h"

namespace wcl::cli {

#ifdef _WIN32

std::optional<std::string> path_from_uri_text(std::string text) {
  if (text.empty()) return std::nullopt;
  text = core::with_slashes(std::move(text));
  if (text[0] == '/' && text.size() >= 3 && text[2] == ':') text.erase(0, 1);
  if (!core::is_absolute(text)) return "//" + text;
  text[0] = absl::ascii_toupper(static_cast<unsigned char>(text[0]));
  return text.size() == 2 && text[1] == ':' ? text + '/' : text;
}

std::string uri_text_from_path(std::string path) {
  if (path.starts_with("//")) return path.substr(2);
  if (path.empty() || path[0] == '/') return path;
  path[0] = absl::ascii_tolower(static_cast<unsigned char>(path[0]));
  return '/' + path;
}

#else

std::optional<std::string> path_from_uri_text(std::string text) {
  if (!core::is_absolute(text)) return std::nullopt;
  return text;
}

std::string uri_text_from_path(std::string path) { return path; }

#endif

}  // namespace wcl::cli
