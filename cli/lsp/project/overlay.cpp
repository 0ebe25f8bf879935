#include "cli/lsp/project/overlay.h"

#include <algorithm>

#include "cli/lsp/project/settings.h"

namespace wcl::lsp {
namespace {

std::string with_slash(const std::string& folder) { return folder.ends_with('/') ? folder : folder + '/'; }

}  // namespace

FileContent Overlay::read(const std::string& path, std::error_code& error) const {
  error.clear();
  auto buffer = buffers.find(path);
  if (buffer == buffers.end()) buffer = buffers.find(resolve(path, error));
  return buffer == buffers.end() ? DiskFileSystem::read(path, error) : buffer->second;
}

std::vector<FolderEntry> Overlay::list(const std::string& folder, std::error_code& error) const {
  const std::string prefix = with_slash(resolve(folder, error));
  if (error) return {};
  std::vector<FolderEntry> entries = DiskFileSystem::list(folder, error);
  for (auto buffer = buffers.lower_bound(prefix);
       buffer != buffers.end() && buffer->first.starts_with(prefix); ++buffer) {
    error.clear();
    const std::size_t slash = buffer->first.find('/', prefix.size());
    std::string name = buffer->first.substr(prefix.size(), slash - prefix.size());
    if (std::ranges::find(entries, name, &FolderEntry::name) != entries.end()) continue;
    entries.push_back(
        {std::move(name), slash == std::string::npos ? FolderEntry::Type::File : FolderEntry::Type::Folder});
  }
  return entries;
}

std::string Overlay::resolve(const std::string& path, std::error_code& error) const {
  std::string resolved = DiskFileSystem::resolve(path, error);
  if (error != std::errc::no_such_file_or_directory) return resolved;
  resolved = canonical_path(".", path);
  const auto within = buffers.lower_bound(with_slash(resolved));
  const bool is_folder = within != buffers.end() && within->first.starts_with(with_slash(resolved));
  if (!is_folder && !buffers.contains(resolved)) return "";
  error.clear();
  return resolved;
}

}  // namespace wcl::lsp
