#include "vm/api/disk.h"

#include <dirent.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <ranges>

#include "runtime/memory/arena.h"
#include "runtime/memory/limits.h"

namespace wcl {
namespace {

constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr std::size_t kFirstGuess = std::size_t{64} << 10;

class NotRegular final : public std::error_category {
 public:
  const char* name() const noexcept override { return "wcl"; }
  std::string message(int /*number*/) const override { return "Not a regular file"; }
};

std::error_code last_error() { return {errno, std::generic_category()}; }

// The system would stop at a zero byte, and so reach another file than the one named.
bool is_usable(const std::string& path, std::error_code& error) {
  error.clear();
  if (path.find('\0') != std::string::npos) error = std::make_error_code(std::errc::invalid_argument);
  return !error;
}

// Huge pages spare a large file nearly all of its page faults.
std::shared_ptr<char> allocate(std::size_t size) {
  const bool is_huge = size >= kHugePage;
  if (is_huge) size = (size + kHugePage - 1) / kHugePage * kHugePage;
  void* memory = is_huge ? std::aligned_alloc(kHugePage, size) : std::malloc(size);
#ifdef MADV_HUGEPAGE
  if (memory && is_huge) madvise(memory, size, MADV_HUGEPAGE);
#endif
  return {static_cast<char*>(memory), std::free};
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

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);  // NOLINT(concurrency-mt-unsafe)
  return value ? value : "";
}

}  // namespace

namespace detail {

RegularFile::RegularFile(const std::string& path, std::error_code& error) {
  if (!is_usable(path, error)) return;
  descriptor_ = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  struct stat status {};
  if (descriptor_ < 0 || fstat(descriptor_, &status) != 0) {
    error = last_error();
  } else if (S_ISDIR(status.st_mode)) {
    error = std::make_error_code(std::errc::is_a_directory);
  } else if (!S_ISREG(status.st_mode)) {
    static const NotRegular kNotRegular;
    error = {1, kNotRegular};
  } else if (static_cast<std::uint64_t>(status.st_size) > core::kMaxFileSize) {
    error = std::make_error_code(std::errc::file_too_large);
  } else {
    size_ = static_cast<std::size_t>(status.st_size);
  }
}

RegularFile::~RegularFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

FileContent read_descriptor(int descriptor, std::size_t size, std::error_code& error, std::uint64_t most) {
  most = std::min(most, core::kMaxFileSize);
  // Asking for one byte more than the size shows in a single call that the file has not grown.
  std::size_t room = size == 0 ? kFirstGuess : size + 1;
  std::size_t used = 0;
  std::shared_ptr<char> buffer = allocate(room + FileContent::kPadding);
  while (buffer) {
    const ssize_t count = ::read(descriptor, buffer.get() + used, room - used);
    if (count < 0 && errno == EINTR) continue;
    used += static_cast<std::size_t>(std::max<ssize_t>(count, 0));
    if (count < 0 || used > most) {
      error = count < 0 ? last_error() : std::make_error_code(std::errc::file_too_large);
      return {};
    }
    if (count == 0 || used == size) {
      std::memset(buffer.get() + used, 0, FileContent::kPadding);
      if (const std::size_t end = used + FileContent::kPadding; end > kHugePage)
        core::release_pages(buffer.get() + end, buffer.get() + (end + kHugePage - 1) / kHugePage * kHugePage);
      FileContent content;
      content.bytes = {buffer.get(), used};
      content.owner = std::move(buffer);
      content.is_padded = true;
      return content;
    }
    if (used == room) {
      room = std::min<std::size_t>(room * 4, most + 1);
      std::shared_ptr<char> larger = allocate(room + FileContent::kPadding);
      if (larger) std::memcpy(larger.get(), buffer.get(), used);
      buffer = std::move(larger);
    }
  }
  error = std::make_error_code(std::errc::not_enough_memory);
  return {};
}

}  // namespace detail

FileContent DiskFileSystem::read(const std::string& path, std::error_code& error) const {
  const detail::RegularFile file(path, error);
  return error ? FileContent() : detail::read_descriptor(file.descriptor(), file.size(), error);
}

std::vector<FolderEntry> DiskFileSystem::list(const std::string& folder, std::error_code& error) const {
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

std::string DiskFileSystem::resolve(const std::string& path, std::error_code& error) const {
  if (!is_usable(path, error)) return "";
  char resolved[PATH_MAX];
  if (realpath(path.c_str(), resolved)) return resolved;
  error = last_error();
  return "";
}

std::vector<std::string> default_lib_paths() {
  std::vector<std::string> folders;
  // The XDG specification has relative paths ignored.
  const auto add = [&](std::string_view base, std::string_view within) {
    if (!base.starts_with('/')) return false;
    if (base.ends_with('/')) base.remove_suffix(1);
    folders.push_back(std::string(base).append(within));
    return true;
  };
  if (!add(environment("XDG_DATA_HOME"), "/wcl/lib")) add(environment("HOME"), "/.local/share/wcl/lib");
  std::string_view shared = environment("XDG_DATA_DIRS");
  if (shared.empty()) shared = "/usr/local/share:/usr/share";
  for (const auto base : std::views::split(shared, ':')) add({base.begin(), base.end()}, "/wcl/lib");
  return folders;
}

}  // namespace wcl
