// Between `file:` URIs and paths.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace wcl::lsp {

// The path of a `file:` URI. Gives nothing for another scheme or another host.
std::optional<std::string> path_in_uri(std::string_view uri);
std::string uri_for_path(std::string_view path);
// Writes each byte as `%XX`, except letters, digits and those in `spared`.
std::string percent_encoded(std::string_view text, std::string_view spared);

}  // namespace wcl::lsp
