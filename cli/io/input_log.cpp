#include "cli/io/input_log.h"

#include <set>

#include "cli/io/route.h"

namespace wcl::cli {

FileContent InputLog::read(const std::string& path, std::error_code& error) const {
  const FileStatus status = status_of(path);
  FileContent content = inner_->read(path, error);
  const std::scoped_lock lock(mutex_);
  read_.emplace(path, status);
  return content;
}

std::vector<FolderEntry> InputLog::list(const std::string& folder, std::error_code& error) const {
  const FileStatus status = status_of(folder);
  std::vector<FolderEntry> entries = inner_->list(folder, error);
  const std::scoped_lock lock(mutex_);
  listed_.emplace(folder, status);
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
    for (const std::string& link : route.links) paths.insert(parent_of(link));
    if (!route.dead_end.empty()) paths.insert(route.dead_end);
    return route;
  };
  for (const auto& [path, resolved] : resolved_) {
    if (path != resolved) follow(path);
  }
  for (const auto* opened : {&read_, &listed_}) {
    for (const auto& [path, status] : *opened) {
      if (Route route = follow(path); route.dead_end.empty()) paths.insert(std::move(route.end));
    }
  }
  return {paths.begin(), paths.end()};
}

}  // namespace wcl::cli
