#include "runtime/platform/windows/win32.h"

#include "runtime/platform/paths.h"

namespace wcl::core::win32 {

std::wstring to_wide(std::string_view text) {
  std::wstring wide(text.size(), L'\0');
  const int room = static_cast<int>(text.size());
  wide.resize(
      static_cast<std::size_t>(MultiByteToWideChar(CP_UTF8, 0, text.data(), room, wide.data(), room)));
  return wide;
}

std::string to_utf8(std::wstring_view text) {
  constexpr std::size_t kMostBytesAUnit = 3;
  std::string bytes(text.size() * kMostBytesAUnit, '\0');
  const int size = WideCharToMultiByte(CP_UTF8, 0, text.data(), static_cast<int>(text.size()), bytes.data(),
                                       static_cast<int>(bytes.size()), nullptr, nullptr);
  bytes.resize(static_cast<std::size_t>(size));
  return bytes;
}

std::wstring native_path(std::string_view path) {
  if (path.empty() || path.find('\0') != std::string_view::npos) return {};
  const std::wstring wide = to_wide(path);
  std::wstring full =
      fetch_text([&](wchar_t* to, DWORD room) { return GetFullPathNameW(wide.c_str(), room, to, nullptr); });
  if (full.empty() || full.starts_with(LR"(\\.\)") || full.starts_with(LR"(\\?\)")) return full;
  // Without this prefix, a path may have only 260 characters.
  return full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
}

std::string path_from_native(std::wstring_view path) {
  std::string text = with_slashes(to_utf8(path));
  // Calls give the first prefix, and links hold the second.
  if (!text.starts_with("//?/") && !text.starts_with("/?\?/")) return text;
  if (text.compare(4, 4, "UNC/") == 0) return text.replace(0, 7, "/");
  return text.size() > 5 && text[5] == ':' ? text.substr(4) : text.replace(0, 4, "//?/");
}

std::error_code last_error() {
  using enum std::errc;
  switch (const DWORD number = GetLastError()) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:  // A glob is first tried as a name, which cannot hold `*` or `?`.
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_PATHNAME:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME: return make_error_code(no_such_file_or_directory);
    case ERROR_DIRECTORY: return make_error_code(not_a_directory);
    case ERROR_ACCESS_DENIED: return make_error_code(permission_denied);
    case ERROR_WRITE_PROTECT: return make_error_code(read_only_file_system);
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS: return make_error_code(file_exists);
    case ERROR_NOT_SAME_DEVICE: return make_error_code(cross_device_link);
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL: return make_error_code(no_space_on_device);
    case ERROR_BROKEN_PIPE:
    case ERROR_PIPE_NOT_CONNECTED:
    case ERROR_NO_DATA: return make_error_code(broken_pipe);
    case ERROR_FILENAME_EXCED_RANGE: return make_error_code(filename_too_long);
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY: return make_error_code(not_enough_memory);
    case ERROR_INVALID_HANDLE: return make_error_code(bad_file_descriptor);
    default: return {static_cast<int>(number), std::system_category()};
  }
}

Handle open_existing(std::string_view path, DWORD access, DWORD flags) {
  const HANDLE handle = CreateFileW(native_path(path).c_str(), access, kShareAll, nullptr, OPEN_EXISTING,
                                    FILE_FLAG_BACKUP_SEMANTICS | flags, nullptr);
  return Handle(handle == INVALID_HANDLE_VALUE ? nullptr : handle);
}

}  // namespace wcl::core::win32
