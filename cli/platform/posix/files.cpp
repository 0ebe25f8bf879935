#include "cli/platform/files.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <glob.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/xattr.h>
#elif defined(__APPLE__)
#include <copyfile.h>
#endif

#include <cerrno>
#include <charconv>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <map>

#include "cli/platform/streams.h"

namespace wcl::cli {
namespace {

std::error_code error_unless(bool has_succeeded) {
  return has_succeeded ? std::error_code() : std::error_code(errno, std::generic_category());
}

int descriptor(std::intptr_t handle) { return static_cast<int>(handle); }

std::int64_t nanoseconds(const timespec& time) {
  // A file may claim any time, so this wraps instead of overflowing.
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(time.tv_sec) * 1'000'000'000 +
                                   static_cast<std::uint64_t>(time.tv_nsec));
}

FileStatus convert(const struct stat& status) {
  using Kind = FileStatus::Kind;
#ifdef __APPLE__
  const timespec& modified = status.st_mtimespec;
  const timespec& changed = status.st_ctimespec;
#else
  const timespec& modified = status.st_mtim;
  const timespec& changed = status.st_ctim;
#endif
  return {S_ISREG(status.st_mode)   ? Kind::Regular
          : S_ISDIR(status.st_mode) ? Kind::Folder
                                    : Kind::Other,
          {static_cast<std::uint64_t>(status.st_dev), status.st_ino},
          static_cast<std::uint64_t>(status.st_size),
          status.st_nlink,
          nanoseconds(modified),
          nanoseconds(changed)};
}

#ifdef __linux__
// `fetch(buffer, size)` is one of the calls that give the size for no buffer.
template <typename Fetch>
std::optional<std::string> fetch_bytes(const Fetch& fetch) {
  const ssize_t size = fetch(nullptr, 0);
  if (size < 0) return errno == ENOTSUP ? std::optional(std::string()) : std::nullopt;
  std::string bytes(static_cast<std::size_t>(size), '\0');
  if (fetch(bytes.data(), bytes.size()) != size) return std::nullopt;
  return bytes;
}

// Access lists are among these. Gives nothing if one cannot be read.
std::optional<std::map<std::string, std::string>> extended_attributes(int file) {
  const auto names = fetch_bytes([&](char* to, std::size_t size) { return flistxattr(file, to, size); });
  if (!names) return std::nullopt;
  std::map<std::string, std::string> attributes;
  for (std::size_t at = 0; at < names->size(); at = names->find('\0', at) + 1) {
    const char* name = names->c_str() + at;
    auto value = fetch_bytes([&](char* to, std::size_t size) { return fgetxattr(file, name, to, size); });
    if (!value) return std::nullopt;
    attributes.emplace(name, std::move(*value));
  }
  return attributes;
}

bool copy_extended_attributes(int from, int to) {
  const auto wanted = extended_attributes(from);
  // A new file may have inherited some from its folder.
  auto present = extended_attributes(to);
  if (!wanted || !present) return false;
  for (const auto& [name, value] : *present) {
    if (!wanted->contains(name) && fremovexattr(to, name.c_str()) != 0) return false;
  }
  for (const auto& [name, value] : *wanted) {
    if (present->contains(name) && present->at(name) == value) continue;
    if (fsetxattr(to, name.c_str(), value.data(), value.size(), 0) != 0) return false;
  }
  return true;
}
#elif defined(__APPLE__)
bool copy_extended_attributes(int from, int to) {
  return fcopyfile(from, to, nullptr, COPYFILE_ACL | COPYFILE_XATTR) == 0;
}
#else
// With no way to know them, the caller must keep the old file.
bool copy_extended_attributes(int /*from*/, int /*to*/) { return false; }
#endif

}  // namespace

FileStatus status_of(const std::string& path) {
  struct stat status {};
  return stat(path.c_str(), &status) == 0 ? convert(status) : FileStatus();
}

FileStatus status_of_standard_input() {
  struct stat status {};
  return fstat(STDIN_FILENO, &status) == 0 ? convert(status) : FileStatus();
}

std::optional<std::string> link_target(const std::string& path) {
  char target[PATH_MAX];
  const ssize_t size = readlink(path.c_str(), target, sizeof target);
  if (size <= 0) return std::nullopt;
  return std::string(target, static_cast<std::size_t>(size));
}

std::string current_folder() {
  char path[PATH_MAX];
  return getcwd(path, sizeof path) ? path : "";
}

bool names_open_stream(const std::string& path) {
  for (const char* pattern : {"/dev/fd/[0-9]*", "/proc/[0-9]*/fd/[0-9]*", "/proc/[0-9]*/task/*/fd/[0-9]*"}) {
    if (fnmatch(pattern, path.c_str(), FNM_PATHNAME) == 0)
      return status_of(path).kind != FileStatus::Kind::Folder;
  }
  return false;
}

bool wildcards_match(const std::string& pattern) {
  glob_t found{};
  const bool has_any = glob(pattern.c_str(), GLOB_NOSORT, nullptr, &found) == 0;  // NOLINT(*-mt-unsafe)
  globfree(&found);
  return has_any;
}

std::error_code check_writable(const std::string& path) {
  return error_unless(access(path.c_str(), W_OK) == 0);
}

std::error_code rename_over(const std::string& from, const std::string& to) {
  return error_unless(std::rename(from.c_str(), to.c_str()) == 0);
}

std::error_code make_folder(const std::string& path) { return error_unless(mkdir(path.c_str(), 0777) == 0); }

std::error_code touch(const std::string& path) {
  return error_unless(utimensat(AT_FDCWD, path.c_str(), nullptr, 0) == 0);
}

void remove_entry(const char* path) {
  if (unlink(path) != 0) rmdir(path);
}

std::uint64_t process_number() { return static_cast<std::uint64_t>(getpid()); }

File::File(std::intptr_t handle, std::error_code& error) : handle_(handle) {
  error = error_unless(is_open());
}

File File::open_to_read(const std::string& path, std::error_code& error) {
  return {open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC), error};
}

File File::open_to_write(const std::string& path, std::error_code& error) {
  return {open(path.c_str(), O_WRONLY | O_NOCTTY | O_CLOEXEC), error};
}

File File::join_stream(const std::string& path, std::error_code& error) {
  int number = -1;
  std::from_chars(path.data() + path.rfind('/') + 1, path.data() + path.size(), number);
  // Only a copy of the descriptor shares its position. That of another process can at least be appended to.
  if (path.starts_with("/dev/") || path.starts_with("/proc/" + std::to_string(getpid()) + '/'))
    return {fcntl(number, F_DUPFD_CLOEXEC, 0), error};
  return {open(path.c_str(), O_WRONLY | O_APPEND | O_NOCTTY | O_CLOEXEC), error};
}

File File::create(const std::string& path, bool is_private, std::error_code& error) {
  return {open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, is_private ? 0600 : 0666), error};
}

File File::create_scratch(std::error_code& error) {
  const char* folder = std::getenv("TMPDIR");  // NOLINT(concurrency-mt-unsafe)
  std::string path = std::string(folder && *folder != '\0' ? folder : "/tmp") + "/wcl-XXXXXX";
  File file(mkstemp(path.data()), error);
  if (!error) unlink(path.c_str());
  return file;
}

bool File::read_at(std::uint64_t offset, std::span<char> buffer) const {
  return pread(descriptor(handle_), buffer.data(), buffer.size(), static_cast<off_t>(offset)) ==
         static_cast<ssize_t>(buffer.size());
}

std::error_code File::write(std::string_view bytes) const {
  return write_fully(static_cast<Stream>(handle_), bytes);
}

std::error_code File::reserve([[maybe_unused]] std::uint64_t size) const {
#ifdef __linux__
  if (size > 0 && fallocate(descriptor(handle_), FALLOC_FL_KEEP_SIZE, 0, static_cast<off_t>(size)) != 0)
    return error_unless(errno != ENOSPC && errno != EDQUOT && errno != EFBIG);
#endif
  return {};
}

std::error_code File::resize(std::uint64_t size) const {
  return error_unless(ftruncate(descriptor(handle_), static_cast<off_t>(size)) == 0);
}

std::error_code File::sync() const {
#ifdef __APPLE__
  // There, `fsync` leaves the content in the drive's own cache.
  if (fcntl(descriptor(handle_), F_FULLFSYNC) == 0) return {};
#endif
  return error_unless(fsync(descriptor(handle_)) == 0 || errno == EINVAL);
}

bool File::take_attributes_of(const std::string& path) const {
  std::error_code error;
  const File model = open_to_read(path, error);
  const int own = descriptor(handle_);
  struct stat wanted {};
  struct stat present {};
  if (error || fstat(descriptor(model.handle_), &wanted) != 0 || fstat(own, &present) != 0) return false;
  const bool has_owner = present.st_uid == wanted.st_uid && present.st_gid == wanted.st_gid;
  // A change of owner clears some bits of the mode, so the mode comes last.
  return (has_owner || fchown(own, wanted.st_uid, wanted.st_gid) == 0) &&
         copy_extended_attributes(descriptor(model.handle_), own) && fchmod(own, wanted.st_mode & 07777) == 0;
}

std::error_code File::close() {
  return error_unless(!is_open() || ::close(descriptor(std::exchange(handle_, kClosed))) == 0);
}

}  // namespace wcl::cli
