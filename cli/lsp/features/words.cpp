#include "cli/lsp/features/words.h"

#include <algorithm>

#include "runtime/platform/scan.h"

namespace wcl::lsp {

bool is_word(std::string_view text) {
  return !text.empty() && text[0] > '9' && std::ranges::all_of(text, core::is_word_byte);
}

std::size_t find_word(std::string_view text, std::string_view word, std::size_t from) {
  for (std::size_t at = text.find(word, from); at != std::string_view::npos; at = text.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    const bool is_joined =
        (at > 0 && core::is_word_byte(text[at - 1])) || (end < text.size() && core::is_word_byte(text[end]));
    if (!is_joined) return at;
  }
  return std::string_view::npos;
}

}  // namespace wcl::lsp
