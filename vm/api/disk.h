// Reading a regular file with as few system calls as can be: a tree may have thousands of small ones.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <system_error>

#include "wcl/file_system.h"

namespace wcl::detail {

class RegularFile {
 public:
  // Sets `error` for anything but a regular file within the size limit, and never waits for a pipe or device.
  RegularFile(const std::string& path, std::error_code& error);
  RegularFile(const RegularFile&) = delete;
  RegularFile& operator=(const RegularFile&) = delete;
  ~RegularFile();

  int descriptor() const { return descriptor_; }
  std::size_t size() const { return size_; }

 private:
  int descriptor_ = -1;
  std::size_t size_ = 0;
};

// Reads to the end, into a padded buffer. `size` is that of a regular file, or 0 if it is not known.
// More than `most` bytes, or than any file may have, are `file_too_large`.
FileContent read_descriptor(int descriptor, std::size_t size, std::error_code& error,
                            std::uint64_t most = UINT64_MAX);

}  // namespace wcl::detail
