// The disk of Windows. No file is mapped, since an editor could then not save it.
#include "runtime/platform/disk.h"

#include <algorithm>

#include "runtime/platform/padded_read.h"
#include "runtime/platform/paths.h"
#include "runtime/platform/windows/win32.h"

namespace wcl::core {
namespace {

bool is_folder(const win32::Handle& file) {
  BY_HANDLE_FILE_INFORMATION status{};
  return GetFileInformationByHandle(file.get(), &status) &&
         (status.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY);
}

FolderEntry::Type type_of(const WIN32_FIND_DATAW& entry) {
  // Other kinds of reparse point, such as a file in the cloud, stand for no other path.
  if ((entry.dwFileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) && IsReparseTagNameSurrogate(entry.dwReserved0))
    return FolderEntry::Type::Link;
  return entry.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? FolderEntry::Type::Folder
                                                           : FolderEntry::Type::File;
}

}  // namespace

std::size_t read_part(NativeFile file, std::span<char> buffer, std::error_code& error) {
  constexpr std::size_t kMostAtOnce = std::size_t{1} << 30;
  const auto wanted = static_cast<DWORD>(std::min(buffer.size(), kMostAtOnce));
  DWORD count = 0;
  // A pipe ends with an error, and gives nothing without one if its writer wrote nothing.
  const HANDLE handle = reinterpret_cast<HANDLE>(file);
  while (ReadFile(handle, buffer.data(), wanted, &count, nullptr)) {
    if (count > 0 || GetFileType(handle) != FILE_TYPE_PIPE) return count;
  }
  if (const std::error_code reason = win32::last_error(); reason != std::errc::broken_pipe) error = reason;
  return 0;
}

FileBytes read_regular_file(const std::string& path, const Reading& how, std::error_code& error) {
  error.clear();
  const win32::Handle file = win32::open_existing(path, GENERIC_READ);
  LARGE_INTEGER size{};
  if (!file) {
    error = win32::last_error();
  } else if (GetFileType(file.get()) != FILE_TYPE_DISK) {
    error = not_a_regular_file();
  } else if (is_folder(file)) {
    error = std::make_error_code(std::errc::is_a_directory);
  } else if (GetFileSizeEx(file.get(), &size) && static_cast<std::uint64_t>(size.QuadPart) > how.limit) {
    error = std::make_error_code(std::errc::file_too_large);
  }
  if (error) return {};
  return read_padded(reinterpret_cast<NativeFile>(file.get()), static_cast<std::size_t>(size.QuadPart),
                     how.limit, error);
}

std::vector<FolderEntry> list_folder(const std::string& folder, std::error_code& error) {
  std::vector<FolderEntry> entries;
  const std::string resolved = real_path(folder.empty() ? folder : folder + '/', error);
  if (error) return entries;
  WIN32_FIND_DATAW entry{};
  const HANDLE search =
      FindFirstFileExW(win32::native_path(join_path(resolved, "*")).c_str(), FindExInfoBasic, &entry,
                       FindExSearchNameMatch, nullptr, FIND_FIRST_EX_LARGE_FETCH);
  if (search == INVALID_HANDLE_VALUE) {
    // An empty root has not even `.` and `..`.
    if (GetLastError() != ERROR_FILE_NOT_FOUND) error = win32::last_error();
    return entries;
  }
  const std::unique_ptr<void, decltype(&FindClose)> closer(search, FindClose);
  do {
    std::string name = win32::to_utf8(entry.cFileName);
    if (name != "." && name != "..") entries.push_back({std::move(name), type_of(entry)});
  } while (FindNextFileW(search, &entry));
  if (GetLastError() != ERROR_NO_MORE_FILES) error = win32::last_error();
  return entries;
}

std::string real_path(const std::string& path, std::error_code& error) {
  error.clear();
  const win32::Handle file = win32::open_existing(path, 0);
  if (!file) {
    error = win32::last_error();
    if (error != std::errc::no_such_file_or_directory || !path.ends_with('/')) return "";
    // Windows calls a file's name with a final slash invalid.
    if (win32::open_existing(path + '.', 0)) error = std::make_error_code(std::errc::not_a_directory);
    return "";
  }
  if ((path.ends_with('/') || path.ends_with("/.")) && !is_folder(file)) {
    error = std::make_error_code(std::errc::not_a_directory);
    return "";
  }
  if (GetFileType(file.get()) != FILE_TYPE_DISK) return win32::path_from_native(win32::native_path(path));
  // A disk that has no letter is named by its identifier.
  for (const DWORD form : {DWORD{VOLUME_NAME_DOS}, DWORD{VOLUME_NAME_GUID}}) {
    const std::wstring resolved = win32::fetch_text(
        [&](wchar_t* to, DWORD room) { return GetFinalPathNameByHandleW(file.get(), to, room, form); });
    if (!resolved.empty()) return normalized_path(win32::path_from_native(resolved));
  }
  error = win32::last_error();
  return "";
}

}  // namespace wcl::core
