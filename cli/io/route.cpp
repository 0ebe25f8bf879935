#include "cli/io/route.h"

#include "cli/platform/files.h"
#include "runtime/platform/disk.h"
#include "runtime/platform/paths.h"

namespace wcl::cli {

Route::Route(const std::string& path) : end(core::is_absolute(path) ? "" : current_folder()) {
  constexpr std::size_t kMostLinks = 40;
  // Goes to the root that a path starts with, if it has one, and gives the rest.
  const auto enter = [&](const std::string& way) {
    const std::string root(core::root_of(way));
    if (std::error_code error; !root.empty()) {
      end = core::real_path(root, error);
      if (error) end = root;
    }
    return way.substr(root.size());
  };
  for (std::string rest = enter(core::with_slashes(path)); !rest.empty();) {
    const std::string part = rest.substr(0, rest.find('/'));
    const bool is_last = part.size() == rest.size();
    rest.erase(0, part.size() + 1);
    if (part == "..") end = core::parent_of(end);
    if (part.empty() || part == "." || part == "..") continue;

    const std::string next = core::join_path(end, part);
    const std::string tail = is_last ? "" : '/' + rest;
    if (const std::optional<std::string> target = link_target(next)) {
      links.push_back(next);
      is_circular = links.size() > kMostLinks;
      if (is_circular) return;
      rest = enter(*target) + tail;
    } else if (const FileStatus::Kind kind = status_of(next).kind;
               kind == FileStatus::Kind::Missing || (!is_last && kind != FileStatus::Kind::Folder)) {
      dead_end = std::exchange(end, next + tail);
      return;
    } else {
      end = next;
    }
  }
}

}  // namespace wcl::cli
