#include "frontend/syntax/outline_tree.h"

#include <algorithm>

#include "frontend/syntax/parsed.h"
#include "runtime/fault/fault.h"

namespace wcl::core {

OutlineTree::OutlineTree(std::string_view text, const Outline& outline) : text_(text), outline_(&outline) {
  first_inside_.reserve(outline.extents.size());
  for (const Outline::Extent& extent : outline.extents) {
    auto first = static_cast<std::uint32_t>(first_inside_.size());
    while (first > 0 && outline.extents[first - 1].range.begin >= extent.range.begin)
      first = first_inside_[first - 1];
    first_inside_.push_back(first);
  }
}

std::vector<OutlineTree::Node> OutlineTree::children(Node parent) const {
  const std::size_t end =
      parent ? static_cast<std::size_t>(parent - outline_->extents.data()) : first_inside_.size();
  std::vector<Node> found;
  for (std::size_t next = end; next > (parent ? first_inside_[end] : 0); next = first_inside_[next - 1])
    found.push_back(&outline_->extents[next - 1]);
  std::ranges::reverse(found);
  return found;
}

OutlineTree::Node OutlineTree::child(Node parent, Construct construct) const {
  const std::vector<Node> all = children(parent);
  const auto found = std::ranges::find(all, construct, &Outline::Extent::construct);
  return found == all.end() ? nullptr : *found;
}

std::span<const Outline::Token> OutlineTree::tokens(TextRange range) const {
  const auto begin_of = [](const Outline::Token& token) { return token.range.begin; };
  return {std::ranges::lower_bound(outline_->tokens, range.begin, {}, begin_of),
          std::ranges::lower_bound(outline_->tokens, range.end, {}, begin_of)};
}

std::span<const Outline::Token> OutlineTree::undecorated_tokens(Node item) const {
  std::span<const Outline::Token> rest = tokens(item->range);
  if (item->construct == Construct::Decorator || rest.empty() || rest[0].role != TokenRole::Decorator)
    return rest;
  for (const Node inner : children(item)) {
    if (inner->range.begin != rest[0].range.begin || inner->range.end == item->range.end) break;
    rest = tokens({inner->range.end, item->range.end});
  }
  return rest;
}

const Outline::Token* OutlineTree::name_token(Node node) const {
  using enum TokenRole;
  if (node->construct > Construct::Decorator || node->construct == Construct::Row) return nullptr;
  const auto all = undecorated_tokens(node);
  const auto first =
      std::ranges::find_if(all, [](const Outline::Token& token) { return token.role != Keyword; });
  if (first == all.end()) return nullptr;
  const bool names = first->role == Kind || first->role == AttributeName || first->role == Definition ||
                     first->role == FieldName || first->role == Decorator ||
                     (first->role == Callee && node->construct == Construct::Call);
  return names ? &*first : nullptr;
}

std::string OutlineTree::name(Node node) const {
  const Outline::Token* token = name_token(node);
  return token ? label_of(spelling(token->range)) : std::string();
}

std::string label_of(std::string_view spelling) {
  if (!spelling.starts_with('"')) return std::string(spelling.substr(spelling.starts_with('#') ? 1 : 0));
  if (spelling.find('\\') == std::string_view::npos)
    return std::string(spelling.substr(1, spelling.size() - 2));
  Budget budget{Limits()};
  Heap heap(budget);
  Interner names(budget);
  Workspace workspace(heap, heap, names);
  const std::string padded = std::string(spelling).append(kPadding, '\0');
  try {
    const Node text =
        parse_fragment(workspace, {padded.data(), spelling.size()}, Snippet::Expression, Loc::None);
    return std::string(text.is_constant() ? text.value().text() : spelling);
  } catch (const Fault&) {
    return std::string(spelling);
  }
}

}  // namespace wcl::core
