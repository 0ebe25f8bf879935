#include "vm/c_api/libraries.h"

#include <algorithm>
#include <system_error>

#include "runtime/source/source.h"
#include "wcl/file_system.h"

namespace wcl::detail {

std::vector<std::string> library_files() {
  std::vector<std::string> paths;
  for (const std::string& folder : default_lib_paths()) {
    std::error_code error;
    std::vector<FolderEntry> entries = DiskFileSystem().list(folder, error);
    if (error && error != std::errc::no_such_file_or_directory && error != std::errc::not_a_directory) {
      throw std::system_error(error, "cannot list `" + folder + '`');
    }
    std::ranges::sort(entries, {}, &FolderEntry::name);
    for (const FolderEntry& entry : entries) {
      std::string path = folder + '/' + entry.name;
      const bool is_file = entry.type == FolderEntry::Type::File || entry.type == FolderEntry::Type::Link;
      if (is_file && path.ends_with(".wcl") && core::is_utf8(path)) paths.push_back(std::move(path));
    }
  }
  return paths;
}

}  // namespace wcl::detail
