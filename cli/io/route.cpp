#include "cli/io/route.h"

#include <algorithm>

#include "cli/platform/files.h"

namespace wcl::cli {

Route::Route(const std::string& path) : end(path.starts_with('/') ? "/" : current_folder()) {
  constexpr std::size_t kMostLinks = 40;
  for (std::string rest = path; !rest.empty();) {
    const std::string part = rest.substr(0, rest.find('/'));
    const bool is_last = part.size() == rest.size();
    rest.erase(0, part.size() + 1);
    if (part == "..") end = parent_of(end);
    if (part.empty() || part == "." || part == "..") continue;

    const std::string next = (end == "/" ? end : end + '/') + part;
    const std::string tail = is_last ? "" : '/' + rest;
    if (const std::optional<std::string> target = link_target(next)) {
      links.push_back(next);
      is_circular = links.size() > kMostLinks;
      if (is_circular) return;
      if (target->starts_with('/')) end.assign(1, '/');
      rest = *target + tail;
    } else if (const FileStatus::Kind kind = status_of(next).kind;
               kind == FileStatus::Kind::Missing || (!is_last && kind != FileStatus::Kind::Folder)) {
      dead_end = std::exchange(end, next + tail);
      return;
    } else {
      end = next;
    }
  }
}

std::string parent_of(std::string_view path) {
  return std::string(path.substr(0, std::max<std::size_t>(path.rfind('/'), 1)));
}

bool is_within(std::string_view path, std::string_view folder) {
  return path.starts_with(folder) &&
         (path.size() == folder.size() || folder.ends_with('/') || path[folder.size()] == '/');
}

}  // namespace wcl::cli
