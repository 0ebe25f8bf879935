// The engine's diagnostics, placed in the editor's texts.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cli/lsp/project/workspace.h"
#include "cli/lsp/protocol/client.h"
#include "wcl/diagnostic.h"

namespace wcl::lsp {

struct Finding {
  std::string path;
  TextRange range;
  Diagnostic diagnostic;
  Data published;
};

// Makes a finding of each diagnostic. One that has no place is put at the start of the entry file.
std::vector<Finding> place(const std::vector<Diagnostic>& diagnostics, const std::string& entry,
                           Workspace& workspace, const Client& client);

}  // namespace wcl::lsp
