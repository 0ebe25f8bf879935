#include "runtime/platform/paths.h"

#include <absl/strings/ascii.h>
#include <utf8proc.h>

#include <algorithm>

namespace wcl::core {
namespace {

#ifdef _WIN32
constexpr bool kIsWindows = true;
#else
constexpr bool kIsWindows = false;
#endif
#if defined(_WIN32) || defined(__APPLE__)
constexpr bool kDisregardsCase = true;
#else
constexpr bool kDisregardsCase = false;
#endif

constexpr bool is_separator(char byte) { return byte == '/' || (kIsWindows && byte == '\\'); }

// Where the part that starts at `from` ends.
std::size_t end_of_part(std::string_view path, std::size_t from) {
  while (from < path.size() && !is_separator(path[from])) ++from;
  return from;
}

bool is_bare_drive(std::string_view path) {
  return kIsWindows && path.size() == 2 && path[1] == ':' &&
         absl::ascii_isalpha(static_cast<unsigned char>(path[0]));
}

bool starts_with_folder(std::string_view path, std::string_view folder) {
  return path.starts_with(folder) &&
         (path.size() == folder.size() || folder.ends_with('/') || path[folder.size()] == '/');
}

}  // namespace

std::string_view root_of(std::string_view path) {
  const auto separates = [&](std::size_t at) { return at < path.size() && is_separator(path[at]); };
  if (is_bare_drive(path.substr(0, 2))) return path.substr(0, separates(2) ? 3 : 2);
  if (kIsWindows && separates(0) && separates(1))
    return path.substr(0, end_of_part(path, end_of_part(path, 2) + 1) + 1);
  return path.substr(0, separates(0) ? 1 : 0);
}

std::string_view parent_of(std::string_view path) {
  const std::size_t root = root_of(path).size();
  std::size_t end = path.size();
  while (end > root && !is_separator(path[end - 1])) --end;
  return path.substr(0, end > root ? end - 1 : root);
}

std::string join_path(std::string_view folder, std::string_view name) {
  std::string path(folder);
  if (!path.empty() && !is_separator(path.back()) && !is_bare_drive(path)) path += '/';
  return path.append(name);
}

std::vector<std::string_view> parts_of(std::string_view path) {
  std::vector<std::string_view> parts;
  for (std::size_t at = root_of(path).size(); at < path.size();) {
    const std::string_view part = path.substr(at, end_of_part(path, at) - at);
    if (!part.empty() && part != ".") parts.push_back(part);
    at += part.size() + 1;
  }
  return parts;
}

std::string normalized_path(std::string_view path) {
  std::vector<std::string_view> kept;
  for (const std::string_view part : parts_of(path)) {
    if (part == ".." && !kept.empty() && kept.back() != "..") {
      kept.pop_back();
    } else {
      kept.push_back(part);
    }
  }
  std::string result = with_slashes(std::string(root_of(path)));
  for (const std::string_view part : kept) result = join_path(result, part);
  return result;
}

std::string with_slashes(std::string path) {
  if (kIsWindows) std::ranges::replace(path, '\\', '/');
  return path;
}

bool is_within(std::string_view path, std::string_view folder) {
  // macOS is left out, since its disks may well regard case, and it resolves each path to the case on the
  // disk.
  if (!kIsWindows) return starts_with_folder(path, folder);
  return starts_with_folder(comparable_path(std::string(path)), comparable_path(std::string(folder)));
}

std::string comparable_path(std::string path) {
  if (!kDisregardsCase) return path;
  auto* const bytes = reinterpret_cast<utf8proc_uint8_t*>(path.data());
  const auto end = static_cast<utf8proc_ssize_t>(path.size());
  for (utf8proc_ssize_t at = 0; at < end;) {
    utf8proc_int32_t letter = 0;
    const utf8proc_ssize_t size = utf8proc_iterate(bytes + at, end - at, &letter);
    utf8proc_uint8_t upper[4];
    if (size > 0 && utf8proc_encode_char(utf8proc_toupper(letter), upper) == size)
      std::copy_n(upper, size, bytes + at);
    at += std::max<utf8proc_ssize_t>(size, 1);
  }
  return path;
}

bool is_file_name(std::string_view name) {
  const auto is_refused = [](char byte) {
    const bool is_reserved = static_cast<unsigned char>(byte) < ' ' ||
                             std::string_view("<>:\"|?*").find(byte) != std::string_view::npos;
    return byte == '\0' || is_separator(byte) || (kIsWindows && is_reserved);
  };
  if (name.empty() || name == "." || name == ".." || std::ranges::any_of(name, is_refused)) return false;
  return !kIsWindows || (!name.ends_with('.') && !name.ends_with(' '));
}

}  // namespace wcl::core
