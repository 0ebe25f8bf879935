// The two searches that the lints of a whole program share. Each stops at its first find.
#pragma once

#include <algorithm>
#include <string_view>

#include "frontend/sema/link/linker.h"
#include "runtime/platform/scan.h"

namespace wcl::core {

// Whether `test` holds for this body or one inside it.
template <typename Test>
bool any_body_in(const Body& body, const Test& test) {
  if (test(body)) return true;
  for (std::uint32_t i = 0; i < body.layout->size(); ++i) {
    if (has_body(body.layout->items[i].kind) && any_body_in(*body.child(i), test)) return true;
  }
  return false;
}

// The program is linked, and not yet lowered.
template <typename Test>
bool any_body(const Image& image, const Test& test) {
  return any_body_in(*image.root, test) ||
         std::ranges::any_of(image.macros, [&](const Body* macro) { return any_body_in(*macro, test); });
}

// Whether `test` holds for the offset of some place where `word` stands in `text`, other than within a longer
// word.
template <typename Test>
bool any_occurrence(std::string_view text, std::string_view word, const Test& test) {
  for (std::size_t at = text.find(word); at != std::string_view::npos; at = text.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || !is_word_byte(text[at - 1])) && (end == text.size() || !is_word_byte(text[end])) &&
        test(at))
      return true;
  }
  return false;
}

}  // namespace wcl::core
