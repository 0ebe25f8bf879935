#include "cli/lsp/project/workspace.h"

#include <algorithm>
#include <cassert>
#include <filesystem>

#include "cli/lsp/protocol/message.h"
#include "cli/lsp/protocol/uri.h"
#include "runtime/platform/paths.h"

namespace wcl::lsp {
namespace {

// The search for sources stops after this many files and folders, since an editor may be started in a home
// folder. It is breadth first, so only the deepest files are missed.
constexpr std::size_t kMostEntries = 50'000;

bool is_below(const std::string& path, const std::string& folder) {
  return path.size() > folder.size() && !core::is_root(folder) && core::is_within(path, folder);
}

}  // namespace

void Workspace::add_folder(std::string_view uri) {
  std::optional<std::string> path = path_in_uri(uri);
  if (!path) return;
  if (!core::is_root(*path) && path->ends_with('/')) path->pop_back();
  folders_.push_back({canonical_path("/", *path), *path});
}

void Workspace::remove_folder(std::string_view uri) {
  std::erase_if(folders_, [path = path_of(uri)](const Folder& folder) { return folder.path == path; });
}

std::string Workspace::home() const { return folders_.empty() ? canonical_path(".", ".") : folders_[0].path; }

std::string Workspace::path_of(std::string_view uri) const {
  if (const auto file = open_.find(uri); file != open_.end()) return file->second.path;
  return canonical_path(home(), path_in_uri(uri).value_or(percent_encoded(uri, "-_")));
}

std::string Workspace::uri_of(const std::string& path) const {
  const auto current = current_uris_.find(path);
  return current != current_uris_.end() ? current->second : uri_for_path(spelled(path));
}

std::string Workspace::spelled(const std::string& path) const {
  for (const Folder& folder : folders_) {
    if (is_below(path + '/', folder.path)) return folder.spelled + path.substr(folder.path.size());
  }
  return path;
}

bool Workspace::is_in_folder(const std::string& path) const {
  return std::ranges::any_of(folders_, [&](const Folder& folder) { return is_below(path, folder.path); });
}

bool Workspace::is_set_aside(std::string_view uri) const {
  const auto file = open_.find(uri);
  return file != open_.end() && current_uris_.at(file->second.path) != uri;
}

bool Workspace::make_current(std::string_view uri) {
  const auto file = open_.find(uri);
  assert(file != open_.end());
  const bool changes_text = !has_current_text(file->second);
  take_buffer(*file);
  return changes_text;
}

bool Workspace::has_current_text(const OpenFile& file) const {
  return file.buffer.bytes() == overlay_.buffers.at(file.path).bytes;
}

bool Workspace::has_differing_buffers(const std::string& path) const {
  return std::ranges::any_of(
      open_, [&](const auto& one) { return one.second.path == path && !has_current_text(one.second); });
}

void Workspace::take_buffer(const OpenFiles::value_type& buffer) {
  const std::string& path = buffer.second.path;
  current_uris_[path] = buffer.first;
  const FileContent& content = overlay_.buffers[path] = FileContent(buffer.second.buffer.bytes());
  File& file = known_[path];
  file.stamp = {};
  file.index = nullptr;
  file.text = std::make_shared<const Text>(path, content, unit_, true);
  std::vector<Import> imports = imports_in(*file.text);
  if (imports == file.imports) return;
  file.imports = std::move(imports);
  link();
}

std::string Workspace::open(const Value& params) {
  const Value document = params["textDocument"];
  const auto uri = document["uri"].get<std::string>();
  OpenFile file{path_of(uri), document["version"].get_if<std::int64_t>(), {}};
  file.buffer.assign(document["text"].as_string());
  const auto opened = open_.insert_or_assign(uri, std::move(file)).first;
  take_buffer(*opened);
  return opened->second.path;
}

std::string Workspace::change(const Value& params) {
  const Value document = params["textDocument"];
  const auto file = open_.find(document["uri"].as_string());
  if (file == open_.end()) throw Refusal{ErrorCode::InvalidParams, "the changed document is not open"};
  // A malformed change must leave the buffer as it was.
  Buffer edited = file->second.buffer;
  for (const Value change : params["contentChanges"]) edited.apply(change, unit_);
  file->second.buffer = std::move(edited);
  file->second.version = document["version"].get_if<std::int64_t>();
  take_buffer(*file);
  return file->second.path;
}

std::string Workspace::close(const Value& params) {
  const auto uri = params["textDocument"]["uri"].get<std::string>();
  std::string path = path_of(uri);
  const bool was_current = !is_set_aside(uri);
  if (open_.erase(uri) == 0 || !was_current) return path;
  const auto other = std::ranges::find_if(open_, [&](const auto& one) { return one.second.path == path; });
  if (other != open_.end()) {
    take_buffer(*other);
    return path;
  }
  current_uris_.erase(path);
  overlay_.buffers.erase(path);
  known_.erase(path);
  return path;
}

std::shared_ptr<const Text> Workspace::read(const std::string& path) const {
  std::error_code error;
  FileContent content = overlay_.read(path, error);
  return error ? nullptr : std::make_shared<const Text>(path, std::move(content), unit_, false);
}

bool Workspace::refresh(const std::string& path, File& file) {
  if (current_uris_.contains(path)) return false;
  Stamp stamp;
  std::error_code error;
  const auto size = static_cast<std::int64_t>(std::filesystem::file_size(path, error));
  if (!error) {
    const auto changed = std::filesystem::last_write_time(path, error).time_since_epoch();
    stamp = {static_cast<std::int64_t>(changed.count()), size};
  }
  if (stamp == file.stamp) return false;
  const std::shared_ptr<const Text> text = read(path);
  file = {stamp, nullptr, nullptr, text ? imports_in(*text) : std::vector<Import>(),
          std::move(file.imported)};
  return true;
}

Paths Workspace::find_sources() const {
  Paths sources;
  Paths folders;
  for (const Folder& folder : folders_) folders.push_back(folder.path);
  std::size_t seen = 0;
  for (std::size_t i = 0; i < folders.size() && seen < kMostEntries; ++i) {
    std::error_code error;
    for (const FolderEntry& entry : overlay_.list(folders[i], error)) {
      ++seen;
      if (entry.name.starts_with('.') || entry.name == "node_modules") continue;
      std::string path = core::join_path(folders[i], entry.name);
      if (entry.type == FolderEntry::Type::Folder) {
        folders.push_back(std::move(path));
      } else if (entry.name.ends_with(".wcl")) {
        sources.push_back(entry.type == FolderEntry::Type::Link ? canonical_path("/", path)
                                                                : std::move(path));
      }
    }
  }
  return sources;
}

// Resolves the imports of all that can be reached, and forgets the rest.
void Workspace::link() {
  Paths reached = sources_;
  for (const auto& [path, uri] : current_uris_) reached.push_back(path);
  std::ranges::copy(settings_.entry_files, std::back_inserter(reached));
  std::ranges::copy(settings_.options.schema_files, std::back_inserter(reached));
  const ImportFinder finder(overlay_, settings_);
  std::map<std::string, File> old = std::exchange(known_, {});
  importers_.clear();
  while (!reached.empty()) {
    const std::string path = std::move(reached.back());
    reached.pop_back();
    if (known_.contains(path)) continue;
    const bool is_new = !old.contains(path);
    File& file = known_[path] = std::move(old[path]);
    if (is_new) refresh(path, file);
    file.imported.clear();
    for (const Import& import : file.imports) {
      for (const std::string& other :
           finder.find(import, path, core::is_absolute(import.path) && is_library(path))) {
        importers_.emplace(other, path);
        file.imported.push_back(other);
        reached.push_back(other);
      }
    }
  }
}

bool Workspace::rescan() {
  Paths sources = find_sources();
  std::ranges::sort(sources);
  bool has_changed = sources != sources_;
  sources_ = std::move(sources);
  for (auto& [path, file] : known_) has_changed |= refresh(path, file);
  link();
  return has_changed;
}

std::shared_ptr<const Text> Workspace::text_of(const std::string& path) {
  const auto known = known_.find(path);
  if (known == known_.end()) return read(path);
  File& file = known->second;
  refresh(path, file);
  if (!file.text) file.text = read(path);
  return file.text;
}

std::shared_ptr<const Index> Workspace::index_of(const std::string& path) {
  const std::shared_ptr<const Text> text = text_of(path);
  if (!text) return nullptr;
  std::shared_ptr<const Index>& index = known_[path].index;
  if (!index || &lsp::text_of(*index) != text.get()) index = std::make_shared<const IndexedText>(text);
  return index;
}

// The file itself, and every file that imports it directly or through others.
std::set<std::string> Workspace::importers_of(const std::string& path) const {
  std::set<std::string> found{path};
  for (Paths pending{path}; !pending.empty();) {
    const auto [first, last] = importers_.equal_range(pending.back());
    pending.pop_back();
    for (auto edge = first; edge != last; ++edge) {
      if (found.insert(edge->second).second) pending.push_back(edge->second);
    }
  }
  return found;
}

Paths Workspace::entries_of(const std::string& path) const {
  const std::set<std::string> importers = importers_of(path);
  Paths entries;
  std::ranges::copy_if(settings_.entry_files, std::back_inserter(entries),
                       [&](const std::string& entry) { return importers.contains(entry); });
  if (!entries.empty()) return entries;
  std::ranges::copy_if(importers, std::back_inserter(entries),
                       [&](const std::string& importer) { return !importers_.contains(importer); });
  return entries.empty() ? Paths{path} : entries;
}

Paths Workspace::files_of(const std::string& entry) const {
  Paths files{entry};
  std::set<std::string_view> seen{entry};
  const auto add = [&](const Paths& paths) {
    for (const std::string& path : paths) {
      if (seen.insert(path).second) files.push_back(path);
    }
  };
  add(settings_.options.schema_files);
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
  for (std::size_t i = 0; i < files.size(); ++i) {
    if (const auto known = known_.find(files[i]); known != known_.end()) add(known->second.imported);
  }
  return files;
}

bool Workspace::is_library(const std::string& path) const {
  const auto holds = [&](const std::string& folder) { return is_below(path, canonical_path("/", folder)); };
  return !is_in_folder(path) && std::ranges::any_of(settings_.library_folders(), holds);
}

}  // namespace wcl::lsp
