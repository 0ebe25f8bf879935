#include "frontend/sema/index/path_finder.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "stdlib/schema.h"

namespace wcl::sema {
namespace {

using core::Construct;
using Tokens = std::span<const Token>;
using Kind = Match::Kind;

// Macros that call each other are followed by recursion, whose depth this bounds.
constexpr std::size_t kMostNesting = 1024;

TextRange range_of(Tokens tokens) { return {tokens.front().range.begin, tokens.back().range.end}; }

FilePlace place_of(const Index& file, const Token* token) { return {&file.source(), token->range.begin}; }

std::string label_at(const Index& file, const Token* token) { return core::label_of(file.spelling(token)); }

// Whether the step picks one of the blocks with no ID by its number, as `[0]` and `#0` do.
bool counts_blocks(const core::PathStep& step) { return !step.key || step.key->starts_with('#'); }

// What stands between the brackets that the tokens are: a list's elements, a map's entries, or a table's
// columns and rows. Nothing if the tokens are more than one pair of brackets.
std::optional<std::vector<Tokens>> split_brackets(Tokens value) {
  std::vector<Tokens> parts;
  std::size_t first = 1;
  int depth = 0;
  for (std::size_t i = 0; i < value.size(); ++i) {
    const int before = std::exchange(depth, depth + opens(value[i].role) - closes(value[i].role));
    if (depth == 0 && i + 1 < value.size()) return std::nullopt;
    const bool is_comma = value[i].role == TokenRole::Comma;
    if (before != 1 || !(depth == 0 || is_comma || value[i].starts_item)) continue;
    if (i > first) parts.push_back(value.subspan(first, i - first));
    first = is_comma ? i + 1 : i;
  }
  return parts;
}

// An empty cell is an empty span at the bar that ends it.
std::vector<Tokens> cells_of(Tokens row) {
  std::vector<Tokens> cells;
  for (std::size_t first = 1, i = 1; i < row.size(); ++i) {
    if (row[i].role == TokenRole::Bar) cells.push_back(row.subspan(first, i - first)), first = i + 1;
  }
  return cells;
}

// Its first token that belongs to no decorator, such as `partial` or `let`.
const Token* start_of(const Declaration& item) {
  const Token* first = item.token;
  while (first[-1].role == TokenRole::Keyword && first[-1].range.begin >= item.extent.begin) --first;
  return first;
}

bool may_be_macro(const Index& file, const Token* decorator) {
  return decorator->role == TokenRole::Decorator &&
         core::decorator_kind(file.name(decorator)) == core::DecoratorKind::Other;
}

Surroundings made_by(Surroundings::Maker maker, FilePlace place, Surroundings around) {
  if (around.maker != Surroundings::Maker::Nothing) return around;
  around.maker = maker;
  around.made_at = place;
  return around;
}

}  // namespace

std::string FilePlace::spell() const {
  const auto [line, column] = position();
  return fmt::format("{}:{}:{}", file->name, line, column);
}

BlockId block_id_of(const core::OutlineTree& tree, core::OutlineTree::Node block) {
  assert(block->construct == Construct::Block);
  const Tokens tokens = tree.undecorated_tokens(block);
  return read_block_id(tree.text(), tokens.subspan(tokens[0].role == TokenRole::Keyword ? 1 : 0));
}

PathFinder::PathFinder(std::span<const core::PathStep> path, TextBinder* binder)
    : path_(path), binder_(binder) {
  assert(!path.empty());
}

bool PathFinder::needs(const core::OutlineTree& items) const {
  if (binder_ || (path_.size() > 1 && counts_blocks(path_[1]))) return true;
  return std::ranges::any_of(items.children(nullptr), [&](core::OutlineTree::Node item) {
    if (item->construct == Construct::For || item->construct == Construct::If) return true;
    if (items.name(item) != path_[0].key) return false;
    const Token* id =
        item->construct == Construct::Block && path_.size() > 1 ? block_id_of(items, item).written : nullptr;
    return !id || core::label_of(items.spelling(id->range)) == path_[1].key;
  });
}

void PathFinder::search(const Index& items) {
  assert(!items.has_errors());
  search_region(items.module(), top_, {});
  top_.is_counted &= items.first_import() == UINT32_MAX;
}

// Unlike the region's own list, this walk also meets the `let`s of its loops.
void PathFinder::search_region(const Region& body, Level& level, const Surroundings& around) {
  ++depth_;
  const Index& file = body.file;
  const auto& all = file.declarations();
  const std::uint32_t end = body.owner ? body.owner->extent.end : UINT32_MAX;
  auto item =
      body.owner ? std::ranges::upper_bound(all, body.owner->token, {}, &Declaration::token) : all.begin();
  for (; item != all.end() && item->token->range.begin < end; ++item) {
    const Region* region = item->region;
    while (region->is_transparent()) region = region->parent;
    if (region != &body) continue;
    const Region* loop = nullptr;
    for (region = item->is_generated ? &file.region_at(item->token->range.begin) : &body;
         region && region != &body; region = region->parent) {
      if (region->form == Region::Form::Loop) loop = region;
    }
    if (!body.owner && item->token->range.begin > file.first_import()) level.is_counted = false;
    search_item(*item, level,
                loop ? made_by(Surroundings::Maker::Loop, place_of(file, loop->start), around) : around);
  }
  --depth_;
}

void PathFinder::search_item(const Declaration& item, Level& level, const Surroundings& around) {
  const Index& file = item.file();
  if (item.sort == Sort::Call) {
    level.is_counted = false;
    return search_macros(item, level, around);
  }
  const bool is_let = item.sort == Sort::Let || item.sort == Sort::Export;
  if (!is_let && item.sort != Sort::Attribute && item.sort != Sort::Table &&
      (item.sort != Sort::Block || item.is_check))
    return;
  // A decorator on a line of its own may be a call.
  if (!binder_ && file.text()[item.extent.begin] == '@' &&
      may_be_macro(file, file.token_before(item.extent.begin + 1)))
    level.is_counted = false;
  if (!is_wanted(level.step, label_at(file, item.token))) return;
  if (is_let) return matches_.push_back(match_item(item, Kind::Variable, around));
  if (item.sort == Sort::Block) return search_block(item, level, around);
  if (item.expression.end == 0) return search_table(item, level.step + 1, around);
  search_value(file, item.value(), level.step + 1, match_item(item, Kind::Value, around));
}

void PathFinder::search_macros(const Declaration& user, Level& level, const Surroundings& around) {
  if (!binder_ || depth_ > kMostNesting) return;
  for (const auto [name, macro] : binder_->macros_used_by(user)) {
    // Once for each block is enough to find its places, and ends a macro that calls itself.
    if (!followed_.emplace(macro, level.step, around.block.file, around.block.offset).second) continue;
    level.is_counted = false;
    search_region(*macro->body, level,
                  made_by(Surroundings::Maker::Macro, place_of(user.file(), name), around));
  }
}

void PathFinder::search_block(const Declaration& block, Level& level, Surroundings around) {
  const std::size_t next = level.step + 1;
  const core::PathStep* step = next < path_.size() ? &path_[next] : nullptr;
  around.block = place_of(block.file(), block.token);
  Surroundings guess = around;
  guess.is_guess = true;

  if (!block.id && !block.has_computed_id) {
    const std::uint32_t number = level.unnamed++;
    level.is_counted &= !block.is_partial && !block.is_generated;
    if (!step || !counts_blocks(*step)) return enter_block(block, next, around);
    if (!level.is_counted) return enter_block(block, next + 1, guess);
    if (step->key ? *step->key == fmt::format("#{}", number) : step->index == number)
      enter_block(block, next + 1, around);
    return;
  }
  if (!step) {
    if (matches_.empty() || matches_.back().kind != Kind::Group)
      matches_.push_back({Kind::Group, around, around.block});
    return;
  }
  if (block.id && is_wanted(next, label_at(block.file(), block.id)))
    return enter_block(block, next + 1, around);
  // In a macro, a word may be a parameter. Under a schema, a string may be an argument and no ID.
  const bool is_quoted = block.id && block.id->role == TokenRole::String;
  const bool may_differ =
      !block.id || (!is_quoted && !followed_.empty() && around.maker != Surroundings::Maker::Nothing);
  if (may_differ || (is_quoted && !step->key)) enter_block(block, next + 1, guess);
  if (is_quoted && step->key && binder_) enter_block(block, next, guess);
}

void PathFinder::enter_block(const Declaration& block, std::size_t step, const Surroundings& around) {
  needs_all_files_ |= block.is_partial && !around.is_guess;
  if (step == path_.size()) return matches_.push_back(match_item(block, Kind::Block, around));
  Level level{step, 0, !block.is_partial};
  search_region(*block.body, level, around);
  for (const Token* decorator : block.decorators())
    needs_all_files_ |= !around.is_guess && may_be_macro(block.file(), decorator);
  search_macros(block, level, around);
}

void PathFinder::search_table(const Declaration& table, std::size_t step, const Surroundings& around) {
  if (step == path_.size() || table.is_partial)
    return matches_.push_back(match_item(table, step == path_.size() ? Kind::Table : Kind::Computed, around));
  const Index& file = table.file();
  const Token* close = file.token_before(table.extent.end);
  std::vector<Tokens> rows = *split_brackets({file.opener_of(close), close + 1});
  std::erase_if(rows, [](Tokens part) { return part[0].role != TokenRole::Bar; });
  if (path_[step].key || path_[step].index >= rows.size()) return;
  const Tokens row = rows[path_[step].index];
  const Declarations columns = TextBinder::fields_of(&table);
  if (const bool is_last = step + 1 == path_.size(); is_last || columns.empty())
    return matches_.push_back(
        {is_last ? Kind::Row : Kind::Computed, around, place_of(file, row.data()), {}, {range_of(row)}});
  const std::vector<Tokens> cells = cells_of(row);
  for (std::size_t i = 0; i < std::min(columns.size(), cells.size()); ++i) {
    if (label_at(file, columns[i]->token) != path_[step + 1].key) continue;
    const FilePlace place = place_of(file, cells[i].data());
    search_value(file, cells[i], step + 2, {Kind::Cell, around, place, {place.offset, place.offset}});
  }
}

void PathFinder::search_value(const Index& file, Tokens value, std::size_t step, Match holder) {
  if (!value.empty()) holder.value = range_of(value);
  if (step == path_.size()) return matches_.push_back(std::move(holder));
  if (value.empty()) return;
  const bool is_map = value[0].role == TokenRole::OpenMap;
  const auto parts = is_map || file.spelling(value.data()) == "[" ? split_brackets(value) : std::nullopt;
  const auto enter = [&](Tokens part, Tokens inner) {
    search_value(file, inner, step + 1,
                 {Kind::Value, holder.around, place_of(file, part.data()), {}, {range_of(part)}});
  };
  const core::PathStep& wanted = path_[step];
  bool is_computed = !parts;
  if (parts && is_map) {
    for (const Tokens entry : *parts) {
      if (entry[0].role != TokenRole::Key || entry[1].role != TokenRole::Assign) {
        is_computed = true;
      } else if (label_at(file, entry.data()) == wanted.key) {
        return enter(entry, entry.subspan(2));
      }
    }
  } else if (parts && !wanted.key && wanted.index < parts->size()) {
    enter((*parts)[wanted.index], (*parts)[wanted.index]);
  }
  if (is_computed) matches_.push_back({Kind::Computed, holder.around, place_of(file, value.data())});
}

bool PathFinder::is_wanted(std::size_t step, const std::string& key) {
  const std::optional<std::string>& wanted = path_[step].key;
  if (!wanted || !binder_ || step < deepest_step_) return key == wanted;
  if (!suggestion_ || step > deepest_step_) suggestion_.emplace(*wanted);
  deepest_step_ = step;
  if (key != *wanted) suggestion_->consider(key);
  return key == *wanted;
}

Match PathFinder::match_item(const Declaration& item, Kind kind, const Surroundings& around) {
  const Index& file = item.file();
  const Token* start = start_of(item);
  Match match{kind, around, place_of(file, start)};
  for (const Token* at = file.token_before(item.extent.begin) + 1; at < start;) {
    // A decorator reaches to the end of its arguments and of any example.
    const Token* decorator = at++;
    while (at < start && opens(at->role)) at = file.closer_of(at) + 1;
    match.parts.push_back(range_of({decorator, at}));
    needs_all_files_ |= may_be_macro(file, decorator);
  }
  match.parts.push_back({start->range.begin, item.extent.end});
  return match;
}

}  // namespace wcl::sema
