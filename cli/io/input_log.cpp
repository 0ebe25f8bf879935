#include "cli/io/input_log.h"

#include <algorithm>

#include "cli/io/route.h"
#include "runtime/platform/paths.h"

namespace wcl::cli {

FileContent InputLog::read(const std::string& path, std::error_code& error) const {
  const FileStatus status = status_of(path);
  FileContent content = inner_->read(path, error);
  const std::scoped_lock lock(mutex_);
  read_.emplace(path, status);
  return content;
}

std::vector<FolderEntry> InputLog::list(const std::string& folder, std::error_code& error) const {
  std::vector<FolderEntry> entries = inner_->list(folder, error);
  const std::scoped_lock lock(mutex_);
  listed_.emplace(folder, listing_of(entries));
  return entries;
}

std::string InputLog::resolve(const std::string& path, std::error_code& error) const {
  std::string resolved = inner_->resolve(path, error);
  const std::scoped_lock lock(mutex_);
  resolved_.emplace(path, error ? "" : resolved);
  return resolved;
}

std::vector<std::string> InputLog::dependencies() const {
  const std::scoped_lock lock(mutex_);
  std::set<std::string> paths;
  // A build tool looks through a link, so only its folder shows that it now leads to another, older file.
  const auto follow = [&](const std::string& path) {
    Route route(path);
    for (const std::string& link : route.links) paths.emplace(core::parent_of(link));
    if (!route.dead_end.empty()) paths.insert(route.dead_end);
    return route;
  };
  for (const auto& [path, resolved] : resolved_) {
    if (path != resolved) follow(path);
  }
  const auto add_ends = [&](const auto& opened) {
    for (const auto& entry : opened) {
      if (Route route = follow(entry.first); route.dead_end.empty()) paths.insert(std::move(route.end));
    }
  };
  add_ends(read_);
  add_ends(listed_);
  return {paths.begin(), paths.end()};
}

std::size_t InputLog::file_count() const {
  const std::scoped_lock lock(mutex_);
  return read_.size();
}

std::optional<std::string> InputLog::changed_file() const {
  const std::scoped_lock lock(mutex_);
  for (const auto& [path, status] : read_) {
    if (status_of(path) != status) return path;
  }
  for (const auto& [path, resolved] : resolved_) {
    std::error_code error;
    if (const std::string now = inner_->resolve(path, error); (error ? "" : now) != resolved) return path;
  }
  return std::nullopt;
}

std::optional<std::string> InputLog::changed_folder() const {
  const std::scoped_lock lock(mutex_);
  for (const auto& [folder, listing] : listed_) {
    std::error_code error;
    if (listing_of(inner_->list(folder, error)) != listing) return folder;
  }
  return std::nullopt;
}

bool InputLog::take_listings_of(const InputLog& later) {
  const std::scoped_lock lock(mutex_, later.mutex_);
  if (!std::ranges::all_of(later.read_, [&](const auto& file) { return read_.contains(file.first); }) ||
      !std::ranges::includes(resolved_, later.resolved_))
    return false;
  listed_ = later.listed_;
  return true;
}

InputLog::Listing InputLog::listing_of(const std::vector<FolderEntry>& entries) {
  Listing listing;
  for (const FolderEntry& entry : entries) listing.emplace(entry.name, entry.type);
  return listing;
}

}  // namespace wcl::cli
