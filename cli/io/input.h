// The files that are named on the command line.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "runtime/source/files.h"
#include "wcl/file_system.h"

namespace wcl::cli {

// Maps large files instead of copying them. One that shrinks meanwhile raises SIGBUS.
class MappedFileSystem final : public DiskFileSystem {
 public:
  // A file above that size is about to be refused, so none of it is fetched ahead.
  explicit MappedFileSystem(std::uint64_t max_memory = UINT64_MAX) : max_memory_(max_memory) {}

  FileContent read(const std::string& path, std::error_code& error) const override;

 private:
  std::uint64_t max_memory_;
};

// `-`, or what a shell makes of `<(command)`: read once, and in no folder.
bool is_stream(const std::string& operand);
// As diagnostics show it.
std::string input_name(const std::string& operand);
// For a file that cannot be read: a note on what may have been meant, or empty.
std::string advice_for_unreadable(const std::string& operand);
// The bytes of a file or stream, padded and not decoded. Throws a `Failure`, or E057 for a stream that is
// longer than `max_memory`.
core::FileBytes read_input(const std::string& operand, const FileSystem& files = MappedFileSystem(),
                           std::uint64_t max_memory = UINT64_MAX);

// The `.wcl` files at any depth of a folder, in order of path, or else the operand itself. Hidden entries and
// links to folders are passed over. Throws a `Failure`.
std::vector<std::string> source_files(const std::string& operand);

}  // namespace wcl::cli
