#include "cli/platform/files.h"

#include <cstring>
#include <vector>

#include "cli/platform/streams.h"
#include "runtime/platform/disk.h"
#include "runtime/platform/paths.h"
#include "runtime/platform/windows/win32.h"

// This must follow the settings of win32.h.
#include <winioctl.h>

namespace wcl::cli {
namespace {

namespace win32 = core::win32;

std::error_code error_unless(bool has_succeeded) {
  return has_succeeded ? std::error_code() : win32::last_error();
}

HANDLE native(std::intptr_t handle) { return reinterpret_cast<HANDLE>(handle); }

std::intptr_t number_of(HANDLE handle) {
  return reinterpret_cast<std::intptr_t>(handle ? handle : INVALID_HANDLE_VALUE);
}

std::uint64_t joined(DWORD high, DWORD low) { return std::uint64_t{high} << 32 | low; }

// A file may claim any time, so this wraps instead of overflowing.
std::int64_t nanoseconds(LARGE_INTEGER time) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(time.QuadPart) * 100);
}

FileStatus status_of_handle(HANDLE handle) {
  using Kind = FileStatus::Kind;
  if (!handle || handle == INVALID_HANDLE_VALUE) return {};
  BY_HANDLE_FILE_INFORMATION status{};
  FILE_BASIC_INFO times{};
  if (GetFileType(handle) != FILE_TYPE_DISK || !GetFileInformationByHandle(handle, &status))
    return {Kind::Other};
  GetFileInformationByHandleEx(handle, FileBasicInfo, &times, sizeof times);
  return {status.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? Kind::Folder : Kind::Regular,
          {status.dwVolumeSerialNumber, joined(status.nFileIndexHigh, status.nFileIndexLow)},
          joined(status.nFileSizeHigh, status.nFileSizeLow),
          status.nNumberOfLinks,
          nanoseconds(times.LastWriteTime),
          nanoseconds(times.ChangeTime)};
}

// An access list that lets in only the user of this process.
class PrivateAccess {
 public:
  PrivateAccess() {
    DWORD size = 0;
    HANDLE opened = nullptr;
    if (!OpenProcessToken(GetCurrentProcess(), TOKEN_QUERY, &opened)) return;
    const win32::Handle token(opened);
    ACL* const list = reinterpret_cast<ACL*>(list_);
    is_made_ = GetTokenInformation(opened, TokenUser, user_, sizeof user_, &size) &&
               InitializeAcl(list, sizeof list_, ACL_REVISION) &&
               AddAccessAllowedAce(list, ACL_REVISION, FILE_ALL_ACCESS,
                                   reinterpret_cast<TOKEN_USER*>(user_)->User.Sid) &&
               InitializeSecurityDescriptor(&descriptor_, SECURITY_DESCRIPTOR_REVISION) &&
               SetSecurityDescriptorDacl(&descriptor_, TRUE, list, FALSE) &&
               SetSecurityDescriptorControl(&descriptor_, SE_DACL_PROTECTED, SE_DACL_PROTECTED);
  }
  PrivateAccess(const PrivateAccess&) = delete;
  PrivateAccess& operator=(const PrivateAccess&) = delete;

  // Null if the list could not be made.
  SECURITY_ATTRIBUTES* attributes() { return is_made_ ? &attributes_ : nullptr; }

 private:
  alignas(TOKEN_USER) char user_[sizeof(TOKEN_USER) + SECURITY_MAX_SID_SIZE]{};
  alignas(DWORD) char list_[sizeof(ACL) + sizeof(ACCESS_ALLOWED_ACE) + SECURITY_MAX_SID_SIZE]{};
  SECURITY_DESCRIPTOR descriptor_{};
  SECURITY_ATTRIBUTES attributes_{sizeof attributes_, &descriptor_, FALSE};
  bool is_made_ = false;
};

std::intptr_t create_new(const std::string& path, bool is_private, DWORD flags) {
  const auto create = [&](DWORD more_access, SECURITY_ATTRIBUTES* security) {
    return CreateFileW(win32::native_path(path).c_str(), GENERIC_READ | GENERIC_WRITE | more_access,
                       win32::kShareAll, security, CREATE_NEW, flags, nullptr);
  };
  if (!is_private) return number_of(create(0, nullptr));
  PrivateAccess access;
  return number_of(access.attributes() ? create(WRITE_DAC | WRITE_OWNER, access.attributes()) : nullptr);
}

// Beside its content, a file may have named streams, such as the mark of a download.
bool has_named_streams(HANDLE file) {
  alignas(FILE_STREAM_INFO) char streams[1024];
  if (!GetFileInformationByHandleEx(file, FileStreamInfo, streams, sizeof streams))
    return GetLastError() == ERROR_MORE_DATA;
  return reinterpret_cast<const FILE_STREAM_INFO*>(streams)->NextEntryOffset != 0;
}

bool copy_security(HANDLE from, HANDLE to) {
  constexpr SECURITY_INFORMATION kParts =
      OWNER_SECURITY_INFORMATION | GROUP_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION;
  DWORD size = 0;
  GetKernelObjectSecurity(from, kParts, nullptr, 0, &size);
  // A disk such as a memory card has no owners.
  if (size == 0) return GetLastError() == ERROR_NOT_SUPPORTED || GetLastError() == ERROR_INVALID_FUNCTION;
  std::vector<char> descriptor(size);
  return GetKernelObjectSecurity(from, kParts, descriptor.data(), size, &size) &&
         SetKernelObjectSecurity(to, kParts, descriptor.data());
}

// Since Windows 10, a file on NTFS can be replaced although a reader has it open.
bool rename_under_readers(const std::string& from, const std::wstring& to) {
  constexpr auto kRenameWithFlags = static_cast<FILE_INFO_BY_HANDLE_CLASS>(22);  // FileRenameInfoEx
  constexpr DWORD kReplaceAsPosixDoes = 3;
  const win32::Handle file = win32::open_existing(from, DELETE);
  const std::size_t name_bytes = to.size() * sizeof(wchar_t);
  std::vector<char> request(sizeof(FILE_RENAME_INFO) + name_bytes);
  reinterpret_cast<FILE_RENAME_INFO*>(request.data())->FileNameLength = static_cast<DWORD>(name_bytes);
  std::memcpy(request.data(), &kReplaceAsPosixDoes, sizeof kReplaceAsPosixDoes);
  std::memcpy(request.data() + offsetof(FILE_RENAME_INFO, FileName), to.data(), name_bytes);
  return file && SetFileInformationByHandle(file.get(), kRenameWithFlags, request.data(),
                                            static_cast<DWORD>(request.size()));
}

}  // namespace

FileStatus status_of(const std::string& path) {
  return status_of_handle(win32::open_existing(path, 0).get());
}

FileStatus status_of_standard_input() { return status_of_handle(GetStdHandle(STD_INPUT_HANDLE)); }

std::optional<std::string> link_target(const std::string& path) {
  // What a symbolic link and a junction both hold. Only the headers for drivers declare it.
  struct {
    DWORD tag;
    WORD size, reserved, target_offset, target_bytes, shown_offset, shown_bytes;
    wchar_t names[MAXIMUM_REPARSE_DATA_BUFFER_SIZE / sizeof(wchar_t)];
  } link;
  const win32::Handle file = win32::open_existing(path, 0, FILE_FLAG_OPEN_REPARSE_POINT);
  DWORD size = 0;
  if (!file ||
      !DeviceIoControl(file.get(), FSCTL_GET_REPARSE_POINT, nullptr, 0, &link, sizeof link, &size, nullptr) ||
      (link.tag != IO_REPARSE_TAG_SYMLINK && link.tag != IO_REPARSE_TAG_MOUNT_POINT))
    return std::nullopt;
  // A symbolic link has flags before its names.
  const std::size_t start = link.target_offset + (link.tag == IO_REPARSE_TAG_SYMLINK ? sizeof(DWORD) : 0);
  if (start + link.target_bytes > sizeof link.names) return std::nullopt;
  return win32::path_from_native({link.names + start / sizeof(wchar_t), link.target_bytes / sizeof(wchar_t)});
}

std::string current_folder() {
  std::error_code error;
  return core::real_path(".", error);
}

bool names_open_stream(const std::string& /*path*/) { return false; }

// No shell of Windows gives brackets a meaning, and no name can hold the other wildcards.
bool wildcards_match(const std::string& /*pattern*/) { return false; }

std::error_code check_writable(const std::string& path) {
  // A program that has the file open without sharing it may be gone by the time of the rename.
  return error_unless(win32::open_existing(path, FILE_WRITE_DATA) ||
                      GetLastError() == ERROR_SHARING_VIOLATION);
}

std::error_code rename_over(const std::string& from, const std::string& to) {
  constexpr DWORD kLongestPause = 256;
  const std::wstring target = win32::native_path(to);
  // A scanner for viruses keeps a new file open for a moment.
  for (DWORD pause = 1;; pause *= 2) {
    if (MoveFileExW(win32::native_path(from).c_str(), target.c_str(), MOVEFILE_REPLACE_EXISTING)) return {};
    const bool is_held = GetLastError() == ERROR_ACCESS_DENIED || GetLastError() == ERROR_SHARING_VIOLATION;
    const std::error_code error = win32::last_error();
    if (is_held && rename_under_readers(from, target)) return {};
    if (!is_held || pause > kLongestPause) return error;
    Sleep(pause);
  }
}

std::error_code make_folder(const std::string& path) {
  return error_unless(CreateDirectoryW(win32::native_path(path).c_str(), nullptr));
}

std::error_code touch(const std::string& path) {
  FILETIME now{};
  GetSystemTimeAsFileTime(&now);
  const win32::Handle file = win32::open_existing(path, FILE_WRITE_ATTRIBUTES);
  return error_unless(file && SetFileTime(file.get(), nullptr, &now, &now));
}

void remove_entry(const char* path) {
  const std::wstring name = win32::native_path(path);
  if (!DeleteFileW(name.c_str())) RemoveDirectoryW(name.c_str());
}

std::uint64_t process_number() { return GetCurrentProcessId(); }

File::File(std::intptr_t handle, std::error_code& error) : handle_(handle) {
  error = error_unless(is_open());
}

File File::open_to_read(const std::string& path, std::error_code& error) {
  return {number_of(win32::open_existing(path, GENERIC_READ).release()), error};
}

File File::open_to_write(const std::string& path, std::error_code& error) {
  return {number_of(win32::open_existing(path, GENERIC_WRITE).release()), error};
}

File File::join_stream(const std::string& /*path*/, std::error_code& error) {
  error = std::make_error_code(std::errc::no_such_file_or_directory);
  return {};
}

File File::create(const std::string& path, bool is_private, std::error_code& error) {
  return {create_new(path, is_private, FILE_ATTRIBUTE_NORMAL), error};
}

File File::create_scratch(std::error_code& error) {
  const std::string stem =
      win32::to_utf8(win32::fetch_text([](wchar_t* to, DWORD room) { return GetTempPathW(room, to); })) +
      "wcl-" + std::to_string(process_number()) + '-';
  for (unsigned attempt = 0;; ++attempt) {
    File file(create_new(stem + std::to_string(attempt), true, FILE_FLAG_DELETE_ON_CLOSE), error);
    if (error != std::errc::file_exists) return file;
  }
}

bool File::read_at(std::uint64_t offset, std::span<char> buffer) const {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  DWORD count = 0;
  return ReadFile(native(handle_), buffer.data(), static_cast<DWORD>(buffer.size()), &count, &place) &&
         count == buffer.size();
}

std::error_code File::write(std::string_view bytes) const {
  return write_fully(static_cast<Stream>(handle_), bytes);
}

std::error_code File::reserve(std::uint64_t size) const {
  // Less room than the content takes would cut the file short.
  if (size <= status_of_handle(native(handle_)).size) return {};
  FILE_ALLOCATION_INFO room{};
  room.AllocationSize.QuadPart = static_cast<LONGLONG>(size);
  return error_unless(SetFileInformationByHandle(native(handle_), FileAllocationInfo, &room, sizeof room) ||
                      GetLastError() != ERROR_DISK_FULL);
}

std::error_code File::resize(std::uint64_t size) const {
  FILE_END_OF_FILE_INFO end{};
  end.EndOfFile.QuadPart = static_cast<LONGLONG>(size);
  return error_unless(SetFileInformationByHandle(native(handle_), FileEndOfFileInfo, &end, sizeof end));
}

std::error_code File::sync() const { return error_unless(FlushFileBuffers(native(handle_))); }

bool File::take_attributes_of(const std::string& path) const {
  constexpr DWORD kSettable =
      FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_SYSTEM | FILE_ATTRIBUTE_NOT_CONTENT_INDEXED;
  const win32::Handle model = win32::open_existing(path, READ_CONTROL | FILE_READ_ATTRIBUTES);
  FILE_BASIC_INFO old{};
  if (!model || has_named_streams(model.get()) ||
      !GetFileInformationByHandleEx(model.get(), FileBasicInfo, &old, sizeof old) ||
      (old.FileAttributes & FILE_ATTRIBUTE_ENCRYPTED))
    return false;
  // A time of zero stays as it is.
  FILE_BASIC_INFO wanted{};
  wanted.CreationTime = old.CreationTime;
  wanted.FileAttributes = (old.FileAttributes & kSettable) | FILE_ATTRIBUTE_ARCHIVE;
  return SetFileInformationByHandle(native(handle_), FileBasicInfo, &wanted, sizeof wanted) &&
         copy_security(model.get(), native(handle_));
}

std::error_code File::close() {
  return error_unless(!is_open() || CloseHandle(native(std::exchange(handle_, kClosed))));
}

}  // namespace wcl::cli
