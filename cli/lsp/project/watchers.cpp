#include "cli/lsp/project/watchers.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/lsp/protocol/uri.h"
#include "runtime/platform/paths.h"

namespace wcl::lsp {
namespace {

constexpr std::string_view kMethod = "workspace/didChangeWatchedFiles";
// An editor tries each pattern on each change, so beyond this many it is asked to watch whole folders.
constexpr std::size_t kMostPatterns = 256;

// The protocol's globs have no escape, but `?` matches any of their signs.
std::string as_glob(std::string name) {
  std::ranges::replace_if(
      name, [](char byte) { return std::string_view("*[]{},\\").find(byte) != std::string_view::npos; }, '?');
  return core::scrub(name, {});
}

std::string id_of(unsigned registration) { return fmt::format("reads-{}", registration); }

}  // namespace

void Watchers::register_watchers(const std::string& id, Data::List watchers) {
  const Data options = Data::map({{"watchers", std::move(watchers)}});
  const Data registration = Data::map({{"id", id}, {"method", kMethod}, {"registerOptions", options}});
  ask_("client/registerCapability", Data::map({{"registrations", Data::list({registration})}}));
}

void Watchers::watch_sources() {
  if (client_.watches_files) register_watchers("sources", {Data::map({{"globPattern", "**/*.wcl"}})});
}

Watchers::Patterns Watchers::patterns_for(const Reads& reads) const {
  Patterns patterns;
  for (const std::string& folder : reads.folders) patterns.emplace(folder, "*");
  for (const std::string& path : reads.files) {
    if (reads.folders.contains(folder_of(path)) || (path.ends_with(".wcl") && workspace_.is_in_folder(path)))
      continue;
    // A watch on a folder that does not exist yet would never fire, so it starts from one that does.
    std::string folder = folder_of(path);
    for (std::error_code error;
         !core::is_root(folder) && workspace_.files().DiskFileSystem::resolve(folder, error).empty();)
      folder = folder_of(folder);
    if (!core::is_root(folder) || folder_of(path) == folder)
      patterns.emplace(folder, as_glob(path.substr(core::join_path(folder, "").size())));
  }
  if (patterns.size() <= kMostPatterns) return patterns;
  Patterns wider;
  for (const auto& [folder, glob] : patterns) {
    std::string top = folder;
    while (!core::is_root(top) && workspace_.is_in_folder(top)) top = folder_of(top);
    wider.emplace(top, workspace_.is_in_folder(folder + '/') ? "**/*"
                       : glob.find('/') == std::string::npos ? "*"
                                                             : glob);
  }
  return wider;
}

void Watchers::watch(const Reads& reads) {
  if (!client_.watches_files) return;
  Patterns patterns = patterns_for(reads);
  if (patterns == watched_) return;
  const std::string old_id = id_of(registration_count_++);
  Data::List watchers;
  for (const auto& [folder, glob] : patterns) {
    const std::string base = workspace_.spelled(folder);
    const Data pattern = client_.watches_relative_patterns
                             ? Data::map({{"baseUri", uri_for_path(base)}, {"pattern", glob}})
                             : Data(core::join_path(as_glob(base), glob));
    watchers.push_back(Data::map({{"globPattern", pattern}}));
  }
  // The new watchers come before the old ones go, so that no change falls between them.
  if (!watchers.empty()) register_watchers(id_of(registration_count_), std::move(watchers));
  if (!std::exchange(watched_, std::move(patterns)).empty()) {
    const Data old = Data::map({{"id", old_id}, {"method", kMethod}});
    // The protocol spells this key so.
    ask_("client/unregisterCapability", Data::map({{"unregisterations", Data::list({old})}}));
  }
}

}  // namespace wcl::lsp
