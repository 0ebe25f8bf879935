// The disk, with the editor's buffers in place of its files. A buffer need not have been saved ever.
#pragma once

#include <map>
#include <string>

#include "wcl/file_system.h"

namespace wcl::lsp {

class Overlay final : public DiskFileSystem {
 public:
  FileContent read(const std::string& path, std::error_code& error) const override;
  std::vector<FolderEntry> list(const std::string& folder, std::error_code& error) const override;
  std::string resolve(const std::string& path, std::error_code& error) const override;

  std::map<std::string, FileContent> buffers;  // By canonical path.
};

}  // namespace wcl::lsp
