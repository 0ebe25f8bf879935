#include "cli/lsp/project/settings.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <span>

#include "runtime/fault/suggest.h"
#include "runtime/fault/warning_policy.h"
#include "runtime/platform/disk.h"
#include "runtime/platform/paths.h"

namespace wcl::lsp {
namespace {

// A key that is like none of the known ones may be the editor's own, or another server's.
std::vector<std::string> mistyped_keys(const Value& section, std::span<const std::string_view> known) {
  std::vector<std::string> warnings;
  if (!section.is_map()) return warnings;
  for (const auto [key, value] : section.entries()) {
    if (std::ranges::count(known, key) > 0) continue;
    core::Suggestion suggestion(key);
    for (const std::string_view one : known) suggestion.consider(one);
    if (const std::string note = suggestion.note(); !note.empty())
      warnings.push_back(fmt::format("there is no setting `{}`; {}", key, note));
  }
  return warnings;
}

}  // namespace

std::vector<std::string> Settings::update(const Value& given, const std::string& folder) {
  const Value section = given["wcl"].exists() ? given["wcl"] : given;
  std::vector<std::string_view> keys;
  std::vector<std::string> warnings;
  const auto take = [&]<typename T>(std::string_view key, T& setting) {
    keys.push_back(key);
    const auto value = section[key].get<std::optional<T>>();
    if (value) setting = *value;
    return value.has_value();
  };
  const auto take_paths = [&](std::string_view key, std::vector<std::string>& paths) {
    if (!take(key, paths)) return;
    for (std::string& path : paths) path = canonical_path(folder, path);
  };
  take_paths("entryFiles", entry_files);
  take_paths("schemaFiles", options.schema_files);
  take_paths("libPaths", options.lib_paths);
  take("noDefaultLibPaths", options.no_default_lib_paths);
  if (take("rootDir", options.root_dir) && !options.root_dir.empty()) {
    options.root_dir = canonical_path(folder, options.root_dir);
  }
  const auto take_warnings = [&](std::string_view key, std::vector<std::string>& words) {
    if (!take(key, words)) return;
    std::erase_if(words, [&](const std::string& word) {
      const std::string problem = core::problem_with_warning_name(word);
      if (!problem.empty()) warnings.push_back(fmt::format("in `{}`, {}", key, problem));
      return !problem.empty();
    });
  };
  take_warnings("deny", options.deny);
  take_warnings("allow", options.allow);
  // JavaScript and Lua write a large number as a float.
  const auto take_limit = [&](std::string_view key, std::uint64_t& limit) {
    double number = 0;
    if (!take(key, number)) return;
    if (number < 0 || number != std::floor(number)) section[key].reject("a whole number");
    limit = number < 0x1p64 ? static_cast<std::uint64_t>(number) : UINT64_MAX;
  };
  take_limit("maxIterations", options.limits.max_iterations);
  take_limit("maxMemory", options.limits.max_memory);
  if (double seconds = 0; take("timeout", seconds)) {
    if (seconds < 0) section["timeout"].reject("a number of seconds");
    options.limits.timeout = std::chrono::duration<double>(seconds);
  }
  if (Value values; take("variables", values)) {
    variables.clear();
    // Lua has one kind of table, so Neovim sends an empty map as an empty list.
    if (!values.is_list() || values.size() > 0) {
      for (const auto [name, value] : values.entries()) variables.push_back({std::string(name), value});
    }
  }
  std::ranges::move(mistyped_keys(section, keys), std::back_inserter(warnings));
  for (const std::string& path : entry_files) {
    if (std::error_code error; !std::filesystem::is_regular_file(path, error))
      warnings.push_back(fmt::format("`entryFiles` names `{}`, which is no file", path));
  }
  return warnings;
}

std::vector<std::string> Settings::library_folders() const {
  std::vector<std::string> folders = options.lib_paths;
  if (options.no_default_lib_paths) return folders;
  for (std::string& folder : default_lib_paths()) folders.push_back(std::move(folder));
  return folders;
}

std::string canonical_path(const std::string& folder, const std::string& path) {
  const std::string joined = core::is_absolute(path) ? path : core::join_path(folder, path);
  for (std::string_view known = joined;; known = core::parent_of(known)) {
    std::error_code error;
    const std::string resolved = core::real_path(std::string(known), error);
    std::string_view rest = std::string_view(joined).substr(known.size());
    rest.remove_prefix(std::min(rest.size(), rest.find_first_not_of('/')));
    if (!error) return core::normalized_path(core::join_path(resolved, rest));
    if (known.empty() || core::is_root(known)) return core::normalized_path(joined);
  }
}

std::string folder_of(const std::string& path) { return std::string(core::parent_of(path)); }

}  // namespace wcl::lsp
