// The disk of a POSIX system.
#include "runtime/platform/disk.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <cstdlib>

#include "runtime/platform/padded_read.h"

namespace wcl::core {
namespace {

// Below this size, a copy costs less than the calls that map a file.
constexpr std::size_t kSmallestMapped = std::size_t{64} << 10;

struct OpenFile {
  explicit OpenFile(const std::string& path)
      : descriptor(open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC)) {}
  OpenFile(const OpenFile&) = delete;
  OpenFile& operator=(const OpenFile&) = delete;
  ~OpenFile() {
    if (descriptor >= 0) close(descriptor);
  }

  int descriptor;
};

std::error_code last_error() { return {errno, std::generic_category()}; }

// The system would stop at a zero byte, and so reach another file than the one named.
bool is_usable(const std::string& path, std::error_code& error) {
  error.clear();
  if (path.find('\0') != std::string::npos) error = std::make_error_code(std::errc::invalid_argument);
  return !error;
}

// Gives no owner if the file cannot be mapped. The last, partial page is a copy, so that the padding stays
// zero even if the file grows.
FileBytes map_file(int descriptor, std::size_t size, [[maybe_unused]] bool is_fetched) {
  int flags = MAP_PRIVATE | MAP_FIXED;
#ifdef MAP_POPULATE
  if (is_fetched) flags |= MAP_POPULATE;
#endif
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t whole = size / page * page;
  const std::size_t tail = size - whole;
  const std::size_t length = size + kPadding;
  void* area = mmap(nullptr, length, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (area == MAP_FAILED) return {};
  std::shared_ptr<void> owner(area, [length](void* mapped) { munmap(mapped, length); });
  char* const bytes = static_cast<char*>(area);
  if (mmap(area, whole, PROT_READ, flags, descriptor, 0) == MAP_FAILED ||
      pread(descriptor, bytes + whole, tail, static_cast<off_t>(whole)) != static_cast<ssize_t>(tail)) {
    return {};
  }
  return {{bytes, size}, std::move(owner), true};
}

FolderEntry::Type type_of(DIR* folder, const dirent& entry) {
  unsigned type = entry.d_type;
  struct stat status {};
  if (type == DT_UNKNOWN && fstatat(dirfd(folder), entry.d_name, &status, AT_SYMLINK_NOFOLLOW) == 0) {
    type = IFTODT(status.st_mode);
  }
  switch (type) {
    case DT_REG: return FolderEntry::Type::File;
    case DT_DIR: return FolderEntry::Type::Folder;
    case DT_LNK: return FolderEntry::Type::Link;
    default: return FolderEntry::Type::Other;
  }
}

}  // namespace

std::size_t read_part(NativeFile file, std::span<char> buffer, std::error_code& error) {
  for (;;) {
    const ssize_t count = read(static_cast<int>(file), buffer.data(), buffer.size());
    if (count >= 0) return static_cast<std::size_t>(count);
    if (errno == EINTR) continue;
    error = last_error();
    return 0;
  }
}

FileBytes read_regular_file(const std::string& path, const Reading& how, std::error_code& error) {
  if (!is_usable(path, error)) return {};
  const OpenFile file(path);
  struct stat status {};
  if (file.descriptor < 0 || fstat(file.descriptor, &status) != 0) {
    error = last_error();
  } else if (S_ISDIR(status.st_mode)) {
    error = std::make_error_code(std::errc::is_a_directory);
  } else if (!S_ISREG(status.st_mode)) {
    error = not_a_regular_file();
  } else if (static_cast<std::uint64_t>(status.st_size) > how.limit) {
    error = std::make_error_code(std::errc::file_too_large);
  }
  if (error) return {};
  const auto size = static_cast<std::size_t>(status.st_size);
  if (how.may_map && size >= kSmallestMapped) {
    if (FileBytes mapped = map_file(file.descriptor, size, size <= how.most_fetched); mapped.owner)
      return mapped;
  }
  return read_padded(file.descriptor, size, how.limit, error);
}

std::vector<FolderEntry> list_folder(const std::string& folder, std::error_code& error) {
  std::vector<FolderEntry> entries;
  if (!is_usable(folder, error)) return entries;
  const std::unique_ptr<DIR, int (*)(DIR*)> stream(opendir(folder.c_str()), closedir);
  while (stream) {
    errno = 0;
    const dirent* entry = readdir(stream.get());  // NOLINT(concurrency-mt-unsafe)
    if (!entry) break;
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") entries.push_back({std::string(name), type_of(stream.get(), *entry)});
  }
  if (errno != 0) error = last_error();
  return entries;
}

std::string real_path(const std::string& path, std::error_code& error) {
  if (!is_usable(path, error)) return "";
  char resolved[PATH_MAX];
  if (realpath(path.c_str(), resolved)) return resolved;
  error = last_error();
  return "";
}

}  // namespace wcl::core
