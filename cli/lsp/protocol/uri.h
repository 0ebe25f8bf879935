// Between `file:` URIs and paths.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace wcl::lsp {

// Nothing for another scheme or another host.
std::optional<std::string> path_in_uri(std::string_view uri);
std::string uri_for_path(std::string_view path);
// Keeps letters, digits and `spared`.
std::string percent_encoded(std::string_view text, std::string_view spared);

}  // namespace wcl::lsp
