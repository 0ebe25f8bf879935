// Which files a text imports, without compiling it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/lsp/protocol/text.h"
#include "frontend/syntax/outline.h"

namespace wcl::lsp {

struct Import {
  std::string path;
  bool is_library = false;

  bool operator==(const Import&) const = default;
};

// What `token` imports, if it is the path of an `import`. `before` is the token before it.
std::optional<Import> import_at(const Text& text, const core::Outline::Token& before,
                                const core::Outline::Token& token);
std::vector<Import> imports_in(const Text& text);

// Resolved paths, in order.
std::vector<std::string> imported_files(const Import& import, const std::string& importer,
                                        const FileSystem& files,
                                        std::span<const std::string> library_folders);

}  // namespace wcl::lsp
