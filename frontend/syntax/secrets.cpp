#include "frontend/syntax/secrets.h"

#include <algorithm>
#include <map>
#include <set>

#include "frontend/syntax/outline_tree.h"

namespace wcl::core {
namespace {

using Item = OutlineTree::Node;
using Token = Outline::Token;

constexpr std::string_view kMark = "@sensitive";

bool has_decorator(const OutlineTree& tree, Item item, std::string_view name) {
  return std::ranges::any_of(tree.children(item), [&](Item inner) {
    return inner->construct == Construct::Decorator && tree.name(inner) == name;
  });
}

void add_marked_fields(const OutlineTree& tree, Item item, bool in_marked_schema,
                       std::vector<std::string>& names) {
  if (item && item->construct > Construct::Field) return;
  const bool is_marked = item && (in_marked_schema || has_decorator(tree, item, kMark));
  if (is_marked && item->construct == Construct::Field) names.push_back(tree.name(item));
  for (const Item inner : tree.children(item))
    add_marked_fields(tree, inner, is_marked && item->construct == Construct::Schema, names);
}

class SecretFinder {
 public:
  SecretFinder(const SourceFile& file, std::span<const std::string_view> names)
      : text_(file.text),
        outline_(outline_of(file)),
        tree_(text_, outline_),
        names_(names.begin(), names.end()) {}

  std::vector<TextRange> find() {
    read_declarations();
    for (const Item item : tree_.children(nullptr)) visit(item, false);
    hide_entries();
    if (outline_.reports.has_errors()) hide_broken_items();
    std::ranges::sort(found_, {}, &TextRange::begin);
    std::vector<TextRange> apart;
    for (const TextRange range : found_) {
      if (!apart.empty() && range.begin < apart.back().end) {
        apart.back().end = std::max(apart.back().end, range.end);
      } else if (range.begin < range.end) {
        apart.push_back(range);
      }
    }
    return apart;
  }

 private:
  struct Declared {
    std::vector<bool> columns;  // Whether each is sensitive.
    bool has_secret_argument = false;
  };

  bool has_decorator(Item item, std::string_view name) const {
    return core::has_decorator(tree_, item, name);
  }
  bool is_secret(Item item) const { return has_decorator(item, kMark) || names_.contains(tree_.name(item)); }

  Declared declared_by(Item item) const {
    Declared declared;
    for (const Item field : tree_.children(item)) {
      if (field->construct != Construct::Field) continue;
      declared.columns.push_back(is_secret(field));
      if (declared.columns.back() && (has_decorator(field, "@inline") || has_decorator(field, "@text")))
        declared.has_secret_argument = true;
    }
    return declared;
  }

  void read_declarations() {
    std::set<std::string, std::less<>> foreign = names_;
    for (const Outline::Extent& extent : outline_.extents) {
      if (extent.construct <= Construct::Field && has_decorator(&extent, kMark))
        foreign.erase(tree_.name(&extent));
    }
    for (const std::string& field : sensitive_fields(tree_)) {
      foreign.erase(field);
      names_.insert(field);
    }
    has_foreign_names_ = !foreign.empty();
    for (const Outline::Extent& extent : outline_.extents) {
      if (extent.construct == Construct::Schema) schemas_.emplace(tree_.name(&extent), declared_by(&extent));
    }
  }

  void visit(Item item, bool is_within_secret) {
    const Construct construct = item->construct;
    if (construct > Construct::Field) return;
    const bool hides =
        is_within_secret || (construct == Construct::Schema ? has_decorator(item, kMark) : is_secret(item));
    if (construct == Construct::Block) hide_arguments(item, hides);
    if (construct == Construct::Table || construct == Construct::Directive) hide_cells(item, hides);
    for (const Item inner : tree_.children(item)) {
      if (inner->construct == Construct::Value) {
        if (hides) found_.push_back(inner->range);
      } else if (inner->construct == Construct::Decorator) {
        const auto tokens = tree_.tokens(inner->range);
        if (hides && tokens.size() > 3 && tree_.name(inner) == "@default")
          found_.push_back({tokens[2].range.begin, tokens[tokens.size() - 2].range.end});
        for (const Item example : tree_.children(inner)) visit(example, hides);
      } else {
        visit(inner, hides);
      }
    }
  }

  void hide_arguments(Item block, bool hides) {
    const Token* kind = tree_.name_token(block);
    const auto schema = schemas_.find(tree_.name(block));
    const bool is_known = schema != schemas_.end();
    hides = hides || (is_known && schema->second.has_secret_argument);
    const bool is_in_doubt =
        is_known ? has_decorator(block, "@schema") && !names_.empty() : has_foreign_names_;
    if (!kind || (!hides && !is_in_doubt)) return;
    TextRange header{kind->range.end, block->range.end};
    const auto tokens = tree_.tokens(header);
    const auto brace = std::ranges::find_if(tokens, &Token::holds_items);
    const auto first = std::find_if(tokens.begin(), brace, [&](const Token& token) {
      // A string after the kind is most likely the ID, unless it is the block's text.
      return token.role != TokenRole::Id && (hides || brace == tokens.end() || &token != tokens.data());
    });
    if (first == brace) return;
    header = {first->range.begin, brace[-1].range.end};
    for (const Item inner : tree_.children(block)) {
      if (inner->construct != Construct::Decorator || inner->range.begin < header.begin ||
          inner->range.begin >= header.end) {
        continue;
      }
      if (const auto before = tree_.tokens({header.begin, inner->range.begin}); !before.empty())
        found_.push_back({header.begin, before.back().range.end});
      header.begin = inner->range.end;
    }
    found_.push_back(header);
  }

  // Empty if they are not declared in this file.
  std::vector<bool> columns_of(Item table) const {
    if (Declared own = declared_by(table); !own.columns.empty()) return own.columns;
    for (const Token& token : tree_.tokens(table->range)) {
      if (token.holds_items) break;
      if (token.role != TokenRole::Type) continue;
      const auto schema = schemas_.find(label_of(tree_.spelling(token.range)));
      if (schema != schemas_.end()) return schema->second.columns;
    }
    return {};
  }

  void hide_cells(Item table, bool hides) {
    const std::vector<bool> columns = columns_of(table);
    const bool has_secret = columns.empty() ? !names_.empty() : std::ranges::count(columns, true) > 0;
    if (!hides && !has_secret) return;
    for (const Item row : tree_.children(table)) {
      // A cell that is in no row is what a syntax error left of one.
      if (row->construct == Construct::Cell) found_.push_back(row->range);
      if (row->construct != Construct::Row) continue;
      const std::vector<Item> cells = tree_.children(row);
      for (std::size_t i = 0; i < cells.size(); ++i) {
        if (hides || cells.size() != columns.size() || columns[i]) found_.push_back(cells[i]->range);
      }
    }
  }

  // In maps, named arguments and `update_rows`, whose values have no extent.
  void hide_entries() {
    using enum TokenRole;
    const std::vector<Token>& tokens = outline_.tokens;
    for (std::size_t key = 0; key + 2 < tokens.size() && !names_.empty(); ++key) {
      if ((tokens[key].role != Key && tokens[key].role != AttributeName) || tokens[key + 1].role != Assign ||
          !names_.contains(label_of(tree_.spelling(tokens[key].range)))) {
        continue;
      }
      std::size_t end = key + 2;
      for (int depth = 0; end < tokens.size(); ++end) {
        const TokenRole role = tokens[end].role;
        if (role == CloseBody || role == CloseMap || role == CloseGroup) --depth;
        if (depth < 0 || (depth == 0 && (role == Comma || role == Decorator || tokens[end].starts_item)))
          break;
        if (role == OpenBody || role == OpenMap || role == OpenGroup || role == OpenTight) ++depth;
      }
      found_.push_back({tokens[key + 2].range.begin, tokens[end - 1].range.end});
      key = end - 1;
    }
  }

  // An item with a syntax error has no extent, and after some errors the rest of the file has no tokens.
  void hide_broken_items() {
    std::vector<bool> is_whole(text_.size());
    for (const Outline::Extent& extent : outline_.extents) {
      if (extent.construct <= Construct::Row) is_whole[extent.range.begin] = true;
    }
    const std::vector<Token>& tokens = outline_.tokens;
    // For each open body, where its latest item starts.
    std::vector<std::uint32_t> starts{0};
    std::vector<bool> braces;  // Whether each open one holds items.
    for (const Token& token : tokens) {
      const bool among_items = braces.empty() || braces.back();
      if (token.starts_item && among_items) starts.back() = token.range.begin;
      if (token.role == TokenRole::OpenBody || token.role == TokenRole::OpenMap) {
        braces.push_back(token.holds_items);
        if (token.holds_items) starts.push_back(token.range.end);
      } else if ((token.role == TokenRole::CloseBody || token.role == TokenRole::CloseMap) &&
                 !braces.empty()) {
        if (among_items) starts.pop_back();
        braces.pop_back();
      } else if (token.role == TokenRole::Skipped) {
        while (!braces.empty() && !braces.back()) braces.pop_back();
        hide_if_suspect({starts.back(), token.range.end});
      }
    }
    const std::uint32_t end = tokens.empty() ? 0 : tokens.back().range.end;
    const bool ends_whole = starts.back() < text_.size() && is_whole[starts.back()];
    hide_if_suspect({ends_whole ? end : starts.back(), static_cast<std::uint32_t>(text_.size())});
  }

  void hide_if_suspect(TextRange range) {
    const std::string_view item = tree_.spelling(range);
    const auto mentions = [&](std::string_view name) { return item.find(name) != std::string_view::npos; };
    if (!mentions(kMark) && !std::ranges::any_of(names_, mentions) && (names_.empty() || !mentions("|")))
      return;
    const std::size_t sign = item.find_first_of("=:|\"");
    if (sign == std::string_view::npos) return;
    const std::size_t value = item[sign] == '"' ? sign : item.find_first_not_of(' ', sign + 1);
    if (value != std::string_view::npos)
      found_.push_back({range.begin + static_cast<std::uint32_t>(value), range.end});
  }

  std::string_view text_;
  Outline outline_;
  OutlineTree tree_;
  std::set<std::string, std::less<>> names_;
  bool has_foreign_names_ = false;  // Some are marked only in another file.
  std::map<std::string, Declared> schemas_;
  std::vector<TextRange> found_;
};

}  // namespace

std::vector<std::string> sensitive_fields(const OutlineTree& tree) {
  std::vector<std::string> names;
  add_marked_fields(tree, nullptr, false, names);
  return names;
}

std::vector<TextRange> sensitive_ranges(const SourceFile& file, std::span<const std::string_view> names) {
  if (names.empty() && file.text.find(kMark) == std::string_view::npos) return {};
  return SecretFinder(file, names).find();
}

}  // namespace wcl::core
