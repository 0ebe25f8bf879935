#include "runtime/platform/environment.h"

#include <cstdlib>
#include <ranges>

#include "runtime/platform/paths.h"

#ifdef _WIN32
#include "runtime/platform/windows/win32.h"
#endif

namespace wcl::core {

std::optional<std::string> environment_variable(const std::string& name) {
#ifdef _WIN32
  const std::wstring wide_name = win32::to_wide(name);
  if (GetEnvironmentVariableW(wide_name.c_str(), nullptr, 0) == 0) return std::nullopt;
  return win32::to_utf8(win32::fetch_text(
      [&](wchar_t* to, DWORD room) { return GetEnvironmentVariableW(wide_name.c_str(), to, room); }));
#else
  const char* value = std::getenv(name.c_str());  // NOLINT(concurrency-mt-unsafe)
  if (!value) return std::nullopt;
  return value;
#endif
}

std::vector<std::string> data_folders() {
  const auto variable = [](const char* name) { return environment_variable(name).value_or(""); };
  std::vector<std::string> folders;
  // The XDG specification has relative paths ignored.
  const auto add = [&](std::string base, std::string_view within = "") {
    if (!is_absolute(base)) return false;
    base = with_slashes(std::move(base));
    if (base.ends_with('/')) base.pop_back();
    folders.push_back(base.append(within));
    return true;
  };
  std::string shared = variable("XDG_DATA_DIRS");
#ifdef _WIN32
  constexpr char kBetweenFolders = ';';
  if (!add(variable("XDG_DATA_HOME"))) add(variable("LOCALAPPDATA"));
  if (shared.empty()) shared = variable("ProgramData");
#else
  constexpr char kBetweenFolders = ':';
  if (!add(variable("XDG_DATA_HOME"))) add(variable("HOME"), "/.local/share");
  if (shared.empty()) shared = "/usr/local/share:/usr/share";
#endif
  for (const auto base : std::views::split(shared, kBetweenFolders)) add({base.begin(), base.end()});
  return folders;
}

}  // namespace wcl::core
