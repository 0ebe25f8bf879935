#include "vm/api/disk.h"

#include "runtime/memory/limits.h"
#include "runtime/platform/disk.h"
#include "runtime/platform/environment.h"

namespace wcl {
namespace {

FolderEntry::Type to_public(core::FolderEntry::Type type) {
  switch (type) {
    case core::FolderEntry::Type::File: return FolderEntry::Type::File;
    case core::FolderEntry::Type::Folder: return FolderEntry::Type::Folder;
    case core::FolderEntry::Type::Link: return FolderEntry::Type::Link;
    default: return FolderEntry::Type::Other;
  }
}

}  // namespace

FileContent detail::to_content(core::FileBytes read) {
  FileContent content;
  content.bytes = read.bytes;
  content.owner = std::move(read.owner);
  content.is_padded = read.is_padded;
  return content;
}

FileContent DiskFileSystem::read(const std::string& path, std::error_code& error) const {
  return detail::to_content(core::read_regular_file(path, {.limit = core::kMaxFileSize}, error));
}

std::vector<FolderEntry> DiskFileSystem::list(const std::string& folder, std::error_code& error) const {
  std::vector<FolderEntry> entries;
  for (core::FolderEntry& entry : core::list_folder(folder, error))
    entries.push_back({std::move(entry.name), to_public(entry.type)});
  return entries;
}

std::string DiskFileSystem::resolve(const std::string& path, std::error_code& error) const {
  return core::real_path(path, error);
}

std::vector<std::string> default_lib_paths() {
  std::vector<std::string> folders = core::data_folders();
  for (std::string& folder : folders) folder += "/wcl/lib";
  return folders;
}

}  // namespace wcl
