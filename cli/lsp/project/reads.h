// What an evaluation asked of the file system. A change to any of it may change the result.
#pragma once

#include <memory>
#include <mutex>
#include <set>
#include <string>

#include "wcl/file_system.h"

namespace wcl::lsp {

struct Reads {
  std::set<std::string> files;  // Also those that were missing, and the links that led to others.
  std::set<std::string> folders;
};

// Passes each call on to another file system, and notes its path.
class ReadRecorder final : public FileSystem {
 public:
  explicit ReadRecorder(std::shared_ptr<const FileSystem> inner) : inner_(std::move(inner)) {}

  FileContent read(const std::string& path, std::error_code& error) const override;
  std::vector<FolderEntry> list(const std::string& folder, std::error_code& error) const override;
  std::string resolve(const std::string& path, std::error_code& error) const override;

  Reads reads() const;

 private:
  void note(std::set<std::string>& paths, const std::string& path) const;

  std::shared_ptr<const FileSystem> inner_;
  mutable std::mutex mutex_;
  mutable Reads reads_;
};

}  // namespace wcl::lsp
