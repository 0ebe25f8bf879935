#include "cli/edit/target.h"

#include <algorithm>

namespace wcl::cli {
namespace {

using core::Construct;
using core::TextRange;
using core::TokenRole;
using Node = core::OutlineTree::Node;

// Adds the comma after the last part; or, if a bracket follows on its line, the one before the first.
void add_comma(const core::OutlineTree& tree, std::vector<TextRange>& parts) {
  const auto after = tree.tokens({parts.back().end, UINT32_MAX});
  if (after.empty()) return;
  if (after[0].role == TokenRole::Comma) return parts.push_back(after[0].range);
  const auto before = tree.tokens({0, parts.front().begin});
  if (sema::closes(after[0].role) && before.back().role == TokenRole::Comma &&
      tree.spelling({before.back().range.end, parts.front().begin}).find('\n') == std::string_view::npos) {
    parts.insert(parts.begin(), before.back().range);
  }
}

std::optional<Neighbourhood> neighbours_at(const core::OutlineTree& tree, std::uint32_t offset) {
  std::optional<Neighbourhood> found;
  for (Node parent = nullptr;;) {
    std::vector<Node> items = tree.children(parent);
    std::erase_if(items, [](Node node) { return node->construct > Construct::Directive; });
    const auto item =
        std::ranges::find_if(items, [&](Node node) { return sema::contains(node->range, offset); });
    if (item == items.end()) return found;
    if (parent && parent->construct == Construct::Block) {
      const bool is_last = item + 1 == items.end();
      found = {{item[item == items.begin() ? 0 : -1]->range.begin, (is_last ? parent : item[1])->range.end},
               is_last};
    }
    parent = *item;
  }
}

}  // namespace

Target::Target(Match found, const core::OutlineTree& tree)
    : match(std::move(found)), neighbours(neighbours_at(tree, match.place.offset)) {
  if (!match.parts.empty()) add_comma(tree, match.parts);
}

}  // namespace wcl::cli
