// Evaluating a document before and after a rename. Some uses cannot be seen in the text: a computed ID or
// key, a CSV header, a name that the language prescribes.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "cli/lsp/project/workspace.h"

namespace wcl::lsp {

struct Edit {
  TextRange range;
  std::string text;
};
// The edits of each file, in the order of their offsets.
using Edits = std::map<const Text*, std::vector<Edit>>;

struct Renaming {
  std::string_view from;
  std::string_view to;
};

// Throws a `Refusal` if the edits give a new error, or change more in the result than the name.
void try_rename(const Workspace& workspace, const std::string& entry, const Edits& edits, Renaming renaming);

}  // namespace wcl::lsp
