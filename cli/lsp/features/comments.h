// The comments between tokens.
#pragma once

#include "cli/lsp/project/indexed_text.h"

namespace wcl::lsp {

// The comments between this token and the next.
std::vector<TextRange> comments_after(const Index& file, const Token* token);

}  // namespace wcl::lsp
