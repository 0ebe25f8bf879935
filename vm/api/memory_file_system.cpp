#include <map>
#include <mutex>
#include <ranges>
#include <shared_mutex>

#include "wcl/file_system.h"

namespace wcl {
namespace {

// Absolute, with no `.`, `..` or slash at its end, so the top folder is the empty string.
std::string normalize(std::string_view path) {
  std::string result;
  for (const auto range : std::views::split(path, '/')) {
    const std::string_view part(range.begin(), range.end());
    if (part == "..") {
      if (!result.empty()) result.resize(result.rfind('/'));
    } else if (!part.empty() && part != ".") {
      result.append("/").append(part);
    }
  }
  return result;
}

}  // namespace

struct MemoryFileSystem::State {
  std::shared_mutex mutex;
  std::map<std::string, FileContent> files;

  bool is_folder(const std::string& path) const {
    const auto first = files.lower_bound(path + '/');
    return path.empty() || (first != files.end() && first->first.starts_with(path + '/'));
  }
};

MemoryFileSystem::MemoryFileSystem(std::initializer_list<std::pair<std::string_view, std::string_view>> files)
    : state_(std::make_unique<State>()) {
  for (const auto& [path, text] : files) add(path, std::string(text));
}

MemoryFileSystem::~MemoryFileSystem() = default;

void MemoryFileSystem::add(std::string_view path, std::string text) {
  FileContent content(std::move(text));
  const std::unique_lock lock(state_->mutex);
  state_->files[normalize(path)] = std::move(content);
}

FileContent MemoryFileSystem::read(const std::string& path, std::error_code& error) const {
  error.clear();
  const std::string name = normalize(path);
  const std::shared_lock lock(state_->mutex);
  if (const auto found = state_->files.find(name); found != state_->files.end()) return found->second;
  error = std::make_error_code(state_->is_folder(name) ? std::errc::is_a_directory
                                                       : std::errc::no_such_file_or_directory);
  return {};
}

std::vector<FolderEntry> MemoryFileSystem::list(const std::string& folder, std::error_code& error) const {
  error.clear();
  const std::string name = normalize(folder);
  const std::shared_lock lock(state_->mutex);
  if (!state_->is_folder(name)) {
    error = std::make_error_code(state_->files.contains(name) ? std::errc::not_a_directory
                                                              : std::errc::no_such_file_or_directory);
  }
  std::vector<FolderEntry> entries;
  const std::string prefix = name + '/';
  for (auto at = state_->files.lower_bound(prefix);
       at != state_->files.end() && at->first.starts_with(prefix); ++at) {
    const std::string_view rest = std::string_view(at->first).substr(prefix.size());
    const std::string_view first = rest.substr(0, rest.find('/'));
    if (!entries.empty() && entries.back().name == first) continue;
    entries.push_back(
        {std::string(first), first == rest ? FolderEntry::Type::File : FolderEntry::Type::Folder});
  }
  return entries;
}

std::string MemoryFileSystem::resolve(const std::string& path, std::error_code& error) const {
  error.clear();
  std::string name = normalize(path);
  const std::shared_lock lock(state_->mutex);
  if (state_->files.contains(name) || state_->is_folder(name)) return name.empty() ? "/" : name;
  error = std::make_error_code(std::errc::no_such_file_or_directory);
  return "";
}

}  // namespace wcl
