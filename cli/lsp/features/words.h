// Words in an editor's text. A word is a run of ASCII letters, digits and `_`.
#pragma once

#include <cstddef>
#include <string_view>

namespace wcl::lsp {

// Whether the text can be written as a name without quotes: it is one word, and starts with no digit.
bool is_word(std::string_view text);

// The offset of the first `word` at or after `from` that is not part of a longer word, or npos.
std::size_t find_word(std::string_view text, std::string_view word, std::size_t from = 0);

}  // namespace wcl::lsp
