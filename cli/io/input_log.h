// A record of all that a command asked of the file system, and so of all that its result depends on.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "cli/platform/files.h"
#include "wcl/file_system.h"

namespace wcl::cli {

// Passes each call on to another file system. Since a document reaches files in no other way, the record
// covers imports, globs, libraries, data files and the searches that found nothing. Threads may share one.
class InputLog final : public FileSystem {
 public:
  explicit InputLog(std::shared_ptr<const FileSystem> inner) : inner_(std::move(inner)) {}

  FileContent read(const std::string& path, std::error_code& error) const override;
  std::vector<FolderEntry> list(const std::string& folder, std::error_code& error) const override;
  std::string resolve(const std::string& path, std::error_code& error) const override;

  // The absolute paths of which one gets a new time if the result may change: each file that was read, and
  // each folder that was listed, that lacked something, or that holds a link which was followed.
  std::vector<std::string> dependencies() const;

  // How many files were read, or could not be.
  std::size_t file_count() const;
  // A file that has changed, come or gone since it was asked for, or a path that now leads elsewhere.
  std::optional<std::string> changed_file() const;
  // A folder whose entries are no longer those that were listed.
  std::optional<std::string> changed_folder() const;
  // If the later log reached no path that this one did not, this takes over its listings, and gives true.
  bool take_listings_of(const InputLog& later);

 private:
  using Listing = std::set<std::pair<std::string, FolderEntry::Type>>;

  static Listing listing_of(const std::vector<FolderEntry>& entries);

  std::shared_ptr<const FileSystem> inner_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, FileStatus> read_;  // The status is from just before the file was read.
  mutable std::map<std::string, Listing> listed_;
  mutable std::map<std::string, std::string> resolved_;  // Empty for a path that led nowhere.
};

}  // namespace wcl::cli
