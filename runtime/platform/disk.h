// Reads files and folders with as few system calls as can be, since a tree may have thousands of small files.
// Paths are as paths.h says. A function that takes `error` sets it on failure, and clears it otherwise.
#pragma once

#include <cstdint>
#include <string>
#include <system_error>
#include <vector>

#include "runtime/platform/file_bytes.h"

namespace wcl::core {

struct Reading {
  std::size_t limit;  // A larger file is `file_too_large`.
  // Mapping a large file is faster than copying it, but the file must then not shrink while it is in use.
  bool may_map = false;
  // A mapped file of up to this size is brought into memory at once, and a larger one as it is read.
  std::uint64_t most_fetched = UINT64_MAX;
};

// Gives the padded bytes of a regular file. Anything else is an error, so this never waits for a pipe or a
// device.
FileBytes read_regular_file(const std::string& path, const Reading& how, std::error_code& error);

// Gives the entries in any order, without `.` and `..`.
std::vector<FolderEntry> list_folder(const std::string& folder, std::error_code& error);

// Gives the absolute path of something that exists, with no link, `.` or `..` in it.
std::string real_path(const std::string& path, std::error_code& error);

}  // namespace wcl::core
