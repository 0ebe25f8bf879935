#include "cli/edit/finder.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "stdlib/schema.h"

namespace wcl::cli {
namespace {

using core::Construct;
using core::TextRange;
using core::TokenRole;
using Tokens = std::span<const core::Outline::Token>;
using Kind = Match::Kind;

// Macros that call each other are followed by recursion, whose depth this bounds.
constexpr std::size_t kMostNesting = 1024;

TextRange range_of(Tokens tokens) { return {tokens.front().range.begin, tokens.back().range.end}; }

int depth_change(TokenRole role) {
  using enum TokenRole;
  if (role == OpenBody || role == OpenMap || role == OpenGroup || role == OpenTight) return 1;
  return role == CloseBody || role == CloseMap || role == CloseGroup ? -1 : 0;
}

// The entries or elements, if the tokens are one pair of brackets.
std::optional<std::vector<Tokens>> split_literal(Tokens value) {
  std::vector<Tokens> parts;
  std::size_t first = 1;
  int depth = 0;
  for (std::size_t i = 0; i < value.size(); ++i) {
    const int before = std::exchange(depth, depth + depth_change(value[i].role));
    if (depth == 0 && i + 1 < value.size()) return std::nullopt;
    const bool is_comma = value[i].role == TokenRole::Comma;
    if (before != 1 || !(depth == 0 || is_comma || value[i].starts_item)) continue;
    if (i > first) parts.push_back(value.subspan(first, i - first));
    first = is_comma ? i + 1 : i;
  }
  return parts;
}

// Adds the comma after the last part; or, if a bracket follows on its line, the one before the first.
void add_comma(const core::OutlineTree& tree, std::vector<TextRange>& parts) {
  const Tokens after = tree.tokens({parts.back().end, UINT32_MAX});
  if (after.empty()) return;
  if (after[0].role == TokenRole::Comma) return parts.push_back(after[0].range);
  const Tokens before = tree.tokens({0, parts.front().begin});
  if (depth_change(after[0].role) < 0 && before.back().role == TokenRole::Comma &&
      tree.spelling({before.back().range.end, parts.front().begin}).find('\n') == std::string_view::npos) {
    parts.insert(parts.begin(), before.back().range);
  }
}

bool may_be_macro(const core::OutlineTree& tree, core::OutlineTree::Node node) {
  return node->construct == Construct::Decorator &&
         core::decorator_kind(tree.name(node).substr(1)) == core::DecoratorKind::Other;
}

Setting made_by(Setting::Maker maker, Place place, Setting setting) {
  if (setting.maker != Setting::Maker::Nothing) return setting;
  setting.maker = maker;
  setting.made_at = place;
  return setting;
}

}  // namespace

std::string Place::spell() const {
  const auto [line, column] = position();
  return fmt::format("{}:{}:{}", file->name, line, column);
}

BlockHeader::BlockHeader(const core::OutlineTree& tree, core::OutlineTree::Node block) {
  Tokens tokens = tree.undecorated_tokens(block);
  is_partial = tokens[0].role == TokenRole::Keyword;
  tokens = tokens.subspan(is_partial ? 2 : 1);
  if (tokens[0].role == TokenRole::Dot) tokens = tokens.subspan(1);
  const std::string_view first = tree.spelling(tokens[0].range);
  const bool is_quoted = first.starts_with('"');
  if (!is_quoted && tokens[0].role != TokenRole::Id) return;
  const auto inner = tree.children(block);
  const bool is_computed = std::ranges::any_of(inner, [&](core::OutlineTree::Node node) {
    return node->construct == Construct::Text && node->range.begin == tokens[0].range.begin;
  });
  if (is_computed || (tokens.size() > 1 && tokens[1].role == TokenRole::Binary)) {
    id_form = Id::Computed;
  } else if (tokens.size() > 1 || !is_quoted) {  // A string that ends the block is its text.
    id_form = is_quoted ? Id::Quoted : Id::Bare;
    id = core::label_of(first);
  }
}

void Finder::search(const core::SourceFile& file, const core::OutlineTree& tree) {
  search_items({file, tree}, nullptr, top_, {});
}

void Finder::search_items(Source source, Node parent, Scope& scope, Setting setting) {
  ++depth_;
  std::vector<Node> items = source.tree.children(parent);
  std::erase_if(items, [](Node node) { return node->construct > Construct::Directive; });
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (parent && parent->construct == Construct::Block) {
      const bool is_last = i + 1 == items.size();
      setting.around = {{items[i > 0 ? i - 1 : 0]->range.begin, (is_last ? parent : items[i + 1])->range.end},
                        is_last};
    }
    search_item(source, items[i], scope, setting);
  }
  --depth_;
}

void Finder::search_item(Source source, Node item, Scope& scope, Setting setting) {
  const core::OutlineTree& tree = source.tree;
  const Place place{&source.file, item->range.begin};
  switch (item->construct) {
    case Construct::For: setting = made_by(Setting::Maker::Loop, place, setting); [[fallthrough]];
    case Construct::If: {
      const Scope before = scope;
      scope.is_counted = false;
      search_items(source, item, scope, setting);
      scope.is_counted =
          before.is_counted && scope.unnamed == before.unnamed && !tree.child(item, Construct::Call);
      return;
    }
    case Construct::Directive:
      // What `update` holds is for a child.
      if (tree.spelling(item->range).starts_with("update")) return;
      return search_items(source, item, scope, setting);
    case Construct::Import: scope.is_counted = false; return;
    case Construct::Call: {
      scope.is_counted = false;
      const std::string name = tree.name(item);
      return search_macro(name.substr(name.starts_with('@') ? 1 : 0), place, scope, setting);
    }
    case Construct::Attribute:
    case Construct::Block:
    case Construct::Table:
    case Construct::Let: break;
    default: return;
  }
  // A decorator on a line of its own may be a call.
  if (!project_ && source.file.text[item->range.begin] == '@' && may_be_macro(tree, tree.children(item)[0]))
    scope.is_counted = false;
  if (!is_wanted(scope.step, tree.name(item))) return;
  const std::size_t next = scope.step + 1;
  if (item->construct == Construct::Block) return search_block(source, item, scope, setting);
  if (item->construct == Construct::Let)
    return matches_.push_back(match_item(source, item, Kind::Variable, setting));
  const Node value = tree.child(item, Construct::Value);
  if (!value) return search_table(source, item, next, setting);
  search_value(source, tree.tokens(value->range), next, match_item(source, item, Kind::Value, setting));
}

void Finder::search_macro(const std::string& name, Place use, Scope& scope, Setting setting) {
  const Project::Macro* macro = project_ ? project_->find_macro(name) : nullptr;
  // Once for each block is enough to find its places, and ends a macro that calls itself.
  if (!macro || depth_ > kMostNesting ||
      !followed_.emplace(macro, scope.step, setting.block.file, setting.block.offset).second)
    return;
  scope.is_counted = false;
  search_items({*macro->file->source, macro->file->tree}, macro->node, scope,
               made_by(Setting::Maker::Macro, use, setting));
}

void Finder::search_block(Source source, Node block, Scope& scope, Setting setting) {
  using Id = BlockHeader::Id;
  const BlockHeader header(source.tree, block);
  const std::size_t next = scope.step + 1;
  const core::PathStep* step = next < path_.size() ? &path_[next] : nullptr;
  setting.block = {&source.file, source.tree.name_token(block)->range.begin};
  Setting guess = setting;
  guess.is_guess = true;

  if (header.id_form == Id::None) {
    const std::uint32_t number = scope.unnamed++;
    scope.is_counted &= !header.is_partial;
    if (!step || (step->key && !step->key->starts_with('#')))
      return enter_block(source, block, next, setting);
    if (!scope.is_counted) return enter_block(source, block, next + 1, guess);
    if (step->key ? *step->key == fmt::format("#{}", number) : step->index == number)
      enter_block(source, block, next + 1, setting);
    return;
  }
  if (!step) {
    if (matches_.empty() || matches_.back().kind != Kind::Group)
      matches_.push_back({Kind::Group, setting, setting.block});
    return;
  }
  if (header.id_form != Id::Computed && is_wanted(next, header.id))
    return enter_block(source, block, next + 1, setting);
  // In a macro, a word may be a parameter. Under a schema, a string may be an argument and no ID.
  const bool may_differ =
      header.id_form == Id::Computed ||
      (header.id_form == Id::Bare && !followed_.empty() && setting.maker != Setting::Maker::Nothing);
  if (may_differ || (header.id_form == Id::Quoted && !step->key)) enter_block(source, block, next + 1, guess);
  if (header.id_form == Id::Quoted && step->key && project_) enter_block(source, block, next, guess);
}

void Finder::enter_block(Source source, Node block, std::size_t step, Setting setting) {
  const bool is_partial = source.tree.undecorated_tokens(block)[0].role == TokenRole::Keyword;
  needs_project_ |= is_partial && !setting.is_guess;
  if (step == path_.size()) return matches_.push_back(match_item(source, block, Kind::Block, setting));
  Scope scope{step, 0, !is_partial};
  search_items(source, block, scope, setting);
  for (const Node inner : source.tree.children(block)) {
    if (!may_be_macro(source.tree, inner)) continue;
    needs_project_ |= !setting.is_guess;
    search_macro(source.tree.name(inner), {&source.file, inner->range.begin}, scope, setting);
  }
}

void Finder::search_table(Source source, Node table, std::size_t step, Setting setting) {
  const core::OutlineTree& tree = source.tree;
  const bool is_partial = tree.spelling(tree.undecorated_tokens(table)[0].range) == "partial";
  if (step == path_.size() || is_partial)
    return matches_.push_back(
        match_item(source, table, step == path_.size() ? Kind::Table : Kind::Computed, setting));
  std::vector<std::string> columns;
  std::vector<Node> rows;
  for (const Node inner : tree.children(table)) {
    if (inner->construct == Construct::Field) columns.push_back(tree.name(inner));
    if (inner->construct == Construct::Row) rows.push_back(inner);
  }
  if (path_[step].key || path_[step].index >= rows.size()) return;
  const Node row = rows[path_[step].index];
  if (step + 1 == path_.size()) return matches_.push_back(match_item(source, row, Kind::Row, setting));
  if (columns.empty()) return matches_.push_back(match_item(source, row, Kind::Computed, setting));
  const std::vector<Node> cells = tree.children(row);
  for (std::size_t i = 0; i < std::min(columns.size(), cells.size()); ++i) {
    if (columns[i] != path_[step + 1].key) continue;
    const TextRange cell = cells[i]->range;
    search_value(source, tree.tokens(cell), step + 2,
                 {Kind::Cell, setting, {&source.file, cell.begin}, cell});
  }
}

void Finder::search_value(Source source, Tokens value, std::size_t step, Match holder) {
  const core::OutlineTree& tree = source.tree;
  if (!value.empty()) holder.value = range_of(value);
  if (step == path_.size()) return matches_.push_back(std::move(holder));
  if (value.empty()) return;
  const bool is_map = value[0].role == TokenRole::OpenMap;
  const auto parts = is_map || tree.spelling(value[0].range) == "[" ? split_literal(value) : std::nullopt;
  const auto enter = [&](Tokens part, Tokens inner) {
    Match match{Kind::Value, holder.setting, {&source.file, part[0].range.begin}, {}, {range_of(part)}};
    add_comma(tree, match.parts);
    search_value(source, inner, step + 1, std::move(match));
  };
  const core::PathStep& wanted = path_[step];
  bool is_computed = !parts;
  if (parts && is_map) {
    for (const Tokens entry : *parts) {
      if (entry[0].role != TokenRole::Key || entry[1].role != TokenRole::Assign) {
        is_computed = true;
      } else if (core::label_of(tree.spelling(entry[0].range)) == wanted.key) {
        return enter(entry, entry.subspan(2));
      }
    }
  } else if (parts && !wanted.key && wanted.index < parts->size()) {
    enter((*parts)[wanted.index], (*parts)[wanted.index]);
  }
  if (is_computed) matches_.push_back({Kind::Computed, holder.setting, {&source.file, holder.value.begin}});
}

bool Finder::is_wanted(std::size_t step, const std::string& key) {
  const std::optional<std::string>& wanted = path_[step].key;
  if (!wanted || !project_ || step < deepest_step_) return key == wanted;
  if (!suggestion_ || step > deepest_step_) suggestion_.emplace(*wanted);
  deepest_step_ = step;
  if (key != *wanted) suggestion_->consider(key);
  return key == *wanted;
}

Match Finder::match_item(Source source, Node item, Kind kind, Setting setting) {
  const std::uint32_t begin = source.tree.undecorated_tokens(item)[0].range.begin;
  Match match{kind, setting, {&source.file, begin}};
  for (const Node inner : source.tree.children(item)) {
    if (inner->range.begin >= begin) break;
    match.parts.push_back(inner->range);
    needs_project_ |= may_be_macro(source.tree, inner);
  }
  match.parts.push_back({begin, item->range.end});
  add_comma(source.tree, match.parts);
  return match;
}

}  // namespace wcl::cli
