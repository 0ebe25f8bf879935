#include "cli/lsp/project/reads.h"

#include "runtime/platform/paths.h"

namespace wcl::lsp {

void ReadRecorder::note(std::set<std::string>& paths, const std::string& path) const {
  const std::lock_guard lock(mutex_);
  paths.insert(path);
}

FileContent ReadRecorder::read(const std::string& path, std::error_code& error) const {
  note(reads_.files, path);
  return inner_->read(path, error);
}

std::vector<FolderEntry> ReadRecorder::list(const std::string& folder, std::error_code& error) const {
  std::vector<FolderEntry> entries = inner_->list(folder, error);
  if (!error) note(reads_.folders, folder);
  return entries;
}

std::string ReadRecorder::resolve(const std::string& path, std::error_code& error) const {
  std::string resolved = inner_->resolve(path, error);
  const std::string asked = core::normalized_path(path);
  if (error || asked != resolved) note(reads_.files, asked);
  return resolved;
}

Reads ReadRecorder::reads() const {
  const std::lock_guard lock(mutex_);
  return reads_;
}

}  // namespace wcl::lsp
