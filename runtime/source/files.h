// The one way in which the compiler and the VM reach files. Paths use `/`. Threads may call it together.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace wcl::core {

// The scanners read this far past the end of a text, and stop at the zero bytes there.
inline constexpr std::size_t kPadding = 64;

struct FileBytes {
  std::string_view bytes;
  std::shared_ptr<const void> owner;
  bool is_padded = false;  // kPadding zero bytes follow, so the text need not be copied.
};

struct FolderEntry {
  enum class Type : std::uint8_t { File, Folder, Link, Other };
  std::string name;
  Type type;
};

class Files {
 public:
  virtual ~Files() = default;

  // Only a regular file of at most kMaxFileSize can be read; anything else is an error, never a wait.
  virtual FileBytes read(const std::string& path, std::error_code& error) const = 0;
  // In any order, without `.` and `..`.
  virtual std::vector<FolderEntry> list(const std::string& folder, std::error_code& error) const = 0;
  // The absolute path of something that exists, with no link, `.` or `..` in it.
  virtual std::string resolve(const std::string& path, std::error_code& error) const = 0;
};

}  // namespace wcl::core
