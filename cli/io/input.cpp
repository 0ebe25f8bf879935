#include "cli/io/input.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/console/console.h"
#include "cli/platform/files.h"
#include "runtime/fault/suggest.h"
#include "runtime/memory/budget.h"
#include "runtime/platform/disk.h"
#include "vm/api/disk.h"

namespace wcl::cli {
namespace {

FileContent read_stream(const std::string& operand, std::uint64_t max_memory, std::error_code& error) {
  const auto limit = static_cast<std::size_t>(std::min(max_memory, core::kMaxFileSize));
  FileContent content = detail::to_content(read_whole_stream(operand, limit, error));
  if (error == std::errc::file_too_large && max_memory < core::kMaxFileSize)
    core::Budget({.max_memory = max_memory}).require(max_memory + 1, 1);
  return content;
}

bool is_folder(const std::string& path) { return status_of(path).kind == FileStatus::Kind::Folder; }

}  // namespace

FileContent MappedFileSystem::read(const std::string& path, std::error_code& error) const {
  const core::Reading how{.limit = core::kMaxFileSize, .may_map = true, .most_fetched = max_memory_};
  return detail::to_content(core::read_regular_file(path, how, error));
}

bool is_stream(const std::string& operand) {
  return operand == "-" || operand == "/dev/stdin" || operand.starts_with("/dev/fd/") ||
         operand.starts_with("/proc/self/fd/");
}

std::string input_name(const std::string& operand) { return is_stream(operand) ? "<stdin>" : operand; }

std::string advice_for_unreadable(const std::string& operand) {
  if (is_stream(operand) || operand.empty()) return "";
  if (is_folder(operand)) {
    const std::string folder = operand.ends_with('/') ? operand : operand + '/';
    const bool has_main = exists(folder + "main.wcl");
    return has_main ? fmt::format("did you mean `{}main.wcl`?", folder) : "name a file in that folder";
  }
  if (exists(operand)) return "";
  if (exists(operand + ".wcl")) return fmt::format("did you mean `{}.wcl`?", operand);
  const std::string folder = operand.substr(0, operand.rfind('/') + 1);
  const std::string_view name = std::string_view(operand).substr(folder.size());
  core::Suggestion suggestion(name);
  std::error_code error;
  for (const FolderEntry& entry : DiskFileSystem().list(folder + '.', error)) suggestion.consider(entry.name);
  return suggestion.note();
}

core::FileBytes read_input(const std::string& operand, const FileSystem& files, std::uint64_t max_memory) {
  std::error_code error;
  FileContent content =
      is_stream(operand) ? read_stream(operand, max_memory, error) : files.read(operand, error);
  if (error)
    throw Failure{io_failure("read", input_name(operand), error).message, advice_for_unreadable(operand)};
  return {content.bytes, std::move(content.owner), content.is_padded};
}

std::vector<std::string> source_files(const std::string& operand) {
  if (is_stream(operand) || !is_folder(operand)) return {operand};
  std::vector<std::string> files;
  std::vector<std::string> folders{operand};
  while (!folders.empty()) {
    const std::string folder = std::move(folders.back());
    folders.pop_back();
    std::error_code error;
    for (const FolderEntry& entry : DiskFileSystem().list(folder, error)) {
      if (entry.name.starts_with('.') || entry.type == FolderEntry::Type::Other) continue;
      std::string path = folder + (folder.ends_with('/') ? "" : "/") + entry.name;
      if (entry.type == FolderEntry::Type::Folder) {
        folders.push_back(std::move(path));
      } else if (entry.name.ends_with(".wcl") &&
                 (entry.type == FolderEntry::Type::File || !is_folder(path))) {
        files.push_back(std::move(path));
      }
    }
    if (error) throw io_failure("list", folder, error);
  }
  std::ranges::sort(files);
  return files;
}

}  // namespace wcl::cli
