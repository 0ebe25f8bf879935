// The way that the system takes along a path, link by link.
#pragma once

#include <string>
#include <vector>

namespace wcl::cli {

// Its paths are absolute.
struct Route {
  explicit Route(const std::string& path);

  // Where the path leads, with no link in it. If a part is missing, the rest follows as it was written, so a
  // link to a file that does not exist yet is followed too.
  std::string end;
  // Each link that was passed.
  std::vector<std::string> links;
  // The folder in which a part was missing. Empty if the end exists.
  std::string dead_end;
  // The links never came to an end.
  bool is_circular = false;
};

}  // namespace wcl::cli
