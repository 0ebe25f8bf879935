// An outline's extents as a tree.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "frontend/syntax/outline.h"

namespace wcl::core {

class OutlineTree {
 public:
  using Node = const Outline::Extent*;

  // Both must outlive the tree.
  OutlineTree(std::string_view text, const Outline& outline);

  std::string_view text() const { return text_; }
  const Outline& outline() const { return *outline_; }

  // In order. Those of null are the top-level items.
  std::vector<Node> children(Node parent) const;
  std::span<const Outline::Token> tokens(TextRange range) const;
  // The tokens of an item from the first that belongs to no decorator.
  std::span<const Outline::Token> undecorated_tokens(Node item) const;
  // The token that names an item, field or decorator, or a block's kind; null if there is none.
  const Outline::Token* name_token(Node node) const;
  // Its text, without quotes, escapes or a leading `#`.
  std::string name(Node node) const;
  // The first child of this kind, or null.
  Node child(Node parent, Construct construct) const;

  std::string_view spelling(TextRange range) const {
    return text_.substr(range.begin, range.end - range.begin);
  }

 private:
  std::string_view text_;
  const Outline* outline_;
  std::vector<std::uint32_t> first_inside_;  // For each extent, the first of those in it; or itself.
};

// What a word, an ID or a string with no interpolation stands for.
std::string label_of(std::string_view spelling);

}  // namespace wcl::core
