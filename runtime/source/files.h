// The one way in which the compiler and the VM reach files. Paths use `/`. Threads may call it together.
#pragma once

#include <string>
#include <system_error>
#include <vector>

#include "runtime/platform/file_bytes.h"

namespace wcl::core {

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
