// The system's files, as far as the program writes and watches them. Paths use `/`. Nothing here throws or
// prints: a failure is an error code.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

namespace wcl::cli {

// Tells a file from all others, whatever its names.
struct FileIdentity {
  std::uint64_t volume = 0;
  std::uint64_t number = 0;

  auto operator<=>(const FileIdentity&) const = default;
};

// What is at a path now, with links followed. Two are equal only if nothing has changed between them.
struct FileStatus {
  enum class Kind : std::uint8_t { Missing, Regular, Folder, Other };

  Kind kind = Kind::Missing;
  FileIdentity identity{};
  std::uint64_t size = 0;
  std::uint64_t names = 0;  // How many hard links lead to it.
  // In nanoseconds. The second also moves when a program sets the first back.
  std::int64_t modified = 0;
  std::int64_t changed = 0;

  bool operator==(const FileStatus&) const = default;
};

FileStatus status_of(const std::string& path);
FileStatus status_of_standard_input();
inline bool exists(const std::string& path) { return status_of(path).kind != FileStatus::Kind::Missing; }
// What a symbolic link holds, or nothing if the path is no link.
std::optional<std::string> link_target(const std::string& path);
// Absolute, and with no link in it. Empty if the folder has been removed.
std::string current_folder();
// Whether an absolute path, with no link before its last part, stands for a stream that some process has
// open, as `/dev/fd/2` does.
bool names_open_stream(const std::string& path);
// Whether a shell would expand the pattern to at least one path.
bool wildcards_match(const std::string& pattern);

// No error if the file's permissions let this process write it.
std::error_code check_writable(const std::string& path);
std::error_code rename_over(const std::string& from, const std::string& to);
std::error_code make_folder(const std::string& path);
// Sets the time of the last change to now.
std::error_code touch(const std::string& path);
// Removes a file or an empty folder. A signal handler may call it.
void remove_entry(const char* path);
std::uint64_t process_number();

// An open file, which is closed with this object. One that failed to open is not `is_open`.
class File {
 public:
  File() = default;
  File(File&& other) noexcept : handle_(std::exchange(other.handle_, kClosed)) {}
  File& operator=(File&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~File() { close(); }

  static File open_to_read(const std::string& path, std::error_code& error);
  // The file exists, and keeps its content. Writing starts at its first byte.
  static File open_to_write(const std::string& path, std::error_code& error);
  // Takes a path that `names_open_stream`. Writing goes on where the stream's owner left off.
  static File join_stream(const std::string& path, std::error_code& error);
  // Fails if the path exists. Only the owner can read a private one.
  static File create(const std::string& path, bool is_private, std::error_code& error);
  // A private file with no name, in the system's folder for temporary files.
  static File create_scratch(std::error_code& error);

  bool is_open() const { return handle_ != kClosed; }
  // False unless the whole buffer was filled.
  bool read_at(std::uint64_t offset, std::span<char> buffer) const;
  std::error_code write(std::string_view bytes) const;
  // Sets disk space aside for that size, where the file system can. The content and size do not change.
  std::error_code reserve(std::uint64_t size) const;
  std::error_code resize(std::uint64_t size) const;
  // Waits until the content is on the disk.
  std::error_code sync() const;
  // Gives this file the owner, permissions, access lists and extended attributes of that one, and no others.
  // False if any could not be given.
  bool take_attributes_of(const std::string& path) const;
  std::error_code close();

 private:
  static constexpr std::intptr_t kClosed = -1;

  // Takes the result of a call that opens, and sets `error` if that failed.
  File(std::intptr_t handle, std::error_code& error);

  std::intptr_t handle_ = kClosed;
};

}  // namespace wcl::cli
