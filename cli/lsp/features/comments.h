// The comments between tokens.
#pragma once

#include "cli/lsp/project/indexed_text.h"

namespace wcl::lsp {

// Those up to the next token.
std::vector<TextRange> comments_after(const Index& file, const Token* token);

}  // namespace wcl::lsp
