#include "cli/lsp/features/comments.h"

namespace wcl::lsp {

std::vector<TextRange> comments_after(const Index& file, const Token* token) {
  std::vector<TextRange> comments;
  const std::string_view text = text_of(file).view().substr(0, token[1].range.begin);
  for (std::size_t at = token->range.end; (at = text.find_first_not_of(" \t\n\f", at)) < text.size();) {
    const std::size_t begin = at;
    if (text.substr(at).starts_with("/*")) {
      std::size_t open = 0;
      do {
        const std::string_view pair = text.substr(at, 2);
        open = pair == "/*" ? open + 1 : pair == "*/" ? open - 1 : open;
        at += pair == "/*" || pair == "*/" ? 2U : 1U;
      } while (open > 0 && at < text.size());
    } else if (text[at] == '#' || text.substr(at).starts_with("//")) {
      at = std::min(text.find('\n', at), text.size());
    } else {
      break;  // The parser gave up before the end.
    }
    comments.push_back({static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(at)});
  }
  return comments;
}

}  // namespace wcl::lsp
