// How the system's paths stand in `file:` URIs. The texts here are what follows `file://`, without escapes.
#pragma once

#include <optional>
#include <string>

namespace wcl::cli {

// On Windows, `/c:/a` gives `C:/a` and `server/share/a` gives `//server/share/a`. Other systems reach no
// other host, and give nothing for one.
std::optional<std::string> path_from_uri_text(std::string text);
// Takes an absolute path. A drive's letter is written small, as editors write it.
std::string uri_text_from_path(std::string path);

}  // namespace wcl::cli
