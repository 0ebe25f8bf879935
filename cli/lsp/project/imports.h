// Which files a text imports, without compiling it.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/lsp/project/settings.h"
#include "cli/lsp/protocol/text.h"
#include "frontend/sema/load/jail.h"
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

// Finds the files of an import with the compiler's own search. It applies no root folder: the root depends on
// the entry file, and the entry files are known only once the imports are.
class ImportFinder {
 public:
  // `files` must outlive the finder.
  ImportFinder(const FileSystem& files, const Settings& settings);

  // Resolved paths, in the order of import and without the importer. None if the compiler would refuse.
  std::vector<std::string> find(const Import& import, const std::string& importer, bool is_in_library) const;

 private:
  core::CompileOptions options_;
};

}  // namespace wcl::lsp
