#include "cli/commands/query_advice.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "cli/edit/editor.h"
#include "runtime/fault/suggest.h"

namespace wcl::cli {
namespace {

using core::TokenRole;
using Token = core::Outline::Token;
using Names = std::set<std::string_view>;

constexpr std::size_t kMostKindsListed = 8;
// Lists that share their elements can stand for more values than could ever be visited.
constexpr std::size_t kMostValues = 1'000'000;

std::string nearest(std::string_view typed, const Names& names) {
  core::Suggestion suggestion(typed);
  for (const std::string_view name : names) suggestion.consider(name);
  return names.contains(typed) ? "" : suggestion.note();
}

bool finds_some(const Document& answer) { return !answer.has_errors() && answer.root().size() > 0; }

void add_kinds(const Value& value, bool is_deep, Names& kinds, std::size_t& room) {
  if (!value.is_map() && value.type() != Type::List) return;
  for (const Value inner : value) {
    if (room == 0) return;
    --room;
    if (inner.type() == Type::Block) kinds.insert(inner.kind());
    if (is_deep || inner.type() != Type::Block) add_kinds(inner, is_deep, kinds, room);
  }
}

// What a step can ask of the items.
Names members_in(const Document& answer) {
  Names names{"id", "kind", "name"};
  for (const Value item : answer) {
    if (!item.is_map() || item.is_sensitive()) continue;
    for (const auto [key, value] : item.entries()) names.insert(key);
  }
  return names;
}

std::string advice_for_kind(const Document& document, const std::string& kind, bool is_deep) {
  if (finds_some(document.query("table#" + kind)))
    return fmt::format("`{0}` is a table; did you mean `table#{0}`?", kind);
  if (finds_some(document.query(".." + kind)))
    return fmt::format("`{0}` blocks stand only within others; did you mean `..{0}`?", kind);
  Names kinds;
  std::size_t room = kMostValues;
  add_kinds(document.root(), is_deep, kinds, room);
  const std::string lack = fmt::format("no block has the kind `{}`", kind);
  if (const std::string near = nearest(kind, kinds); !near.empty()) return lack + "; " + near;
  std::string listed;
  if (room > 0 && kinds.size() <= kMostKindsListed) {
    for (const std::string_view one : kinds)
      listed += fmt::format("{}`{}`", listed.empty() ? "; there are " : ", ", one);
  }
  return lack + listed;
}

// `name` is the ID or member after a kind whose blocks are these.
std::string advice_for_path(const Document& blocks, std::string_view kind, const std::string& name) {
  Names names = members_in(blocks);
  for (const Value block : blocks) {
    if (block.type() == Type::Block) names.insert(block.id());
  }
  const std::string near = nearest(name, names);
  return near.empty() ? "" : fmt::format("`{}` has no `{}`; {}", kind, name, near);
}

}  // namespace

std::string advice_for_empty_query(const Document& document, const std::string& pipeline) {
  const Snippet held("QUERY", "_ = query(" + pipeline + "\n)");
  if (!held.problem().empty()) return "";
  const core::OutlineTree tree(held.text(), held.outline());
  const auto spelling = [&](const Token& token) { return tree.spelling(token.range); };
  constexpr std::size_t kTokensBefore = 4;
  const auto tokens = std::span(held.outline().tokens).subspan(kTokensBefore);
  const auto steps = std::ranges::find_if(tokens.begin(), tokens.end() - 1, [&](const Token& token) {
    return spelling(token) == "|" || token.role == TokenRole::Keyword;
  });
  const Document items = document.query(tree.spelling({tokens[0].range.begin, steps->range.begin}));
  if (items.has_errors()) return "";

  if (finds_some(items)) {
    const Names members = members_in(items);
    for (auto token = steps + 1; token < tokens.end(); ++token) {
      if (token->role != TokenRole::Member || token[-1].role == TokenRole::Dot) continue;
      const std::string name = core::label_of(spelling(*token));
      if (const std::string near = nearest(name, members); !near.empty())
        return fmt::format("no item has `{}`; {}", name, near);
    }
    return "";
  }

  const bool is_deep = spelling(tokens[0]) == "..";
  const auto first = tokens.begin() + (is_deep ? 1 : 0);
  const std::string kind(spelling(*first));
  if (first->role != TokenRole::Kind || kind == "table" || kind == "*" || kind == ".") return "";
  const Document blocks = document.query(is_deep ? ".." + kind : kind);
  if (!finds_some(blocks)) return advice_for_kind(document, kind, is_deep);
  const auto second = first + (first[1].role == TokenRole::Dot ? 2 : 1);
  return advice_for_path(blocks, kind, core::label_of(spelling(*second)));
}

}  // namespace wcl::cli
