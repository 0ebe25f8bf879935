// Searching an index. indexer.cpp builds it.
#include "frontend/sema/index/index.h"

#include <algorithm>
#include <cassert>

#include "frontend/sema/index/declaration_table.h"
#include "runtime/platform/scan.h"

namespace wcl::sema {
namespace {

constexpr std::uint32_t kSmallRegion = 16;
// Without this bound, each element of a very long list would search all that stands before it.
constexpr std::ptrdiff_t kLongestCall = 4096;

bool is_label(TokenRole role) {
  return !opens(role) && !closes(role) && role != TokenRole::Assign && role != TokenRole::Binary &&
         role != TokenRole::Unary && role != TokenRole::Dot && role != TokenRole::Comma &&
         role != TokenRole::Bar && role != TokenRole::Skipped;
}

}  // namespace

const Index& Declaration::file() const { return region->file; }

std::string_view Declaration::id_text() const { return id ? file().name(id) : ""; }

std::vector<const Token*> Declaration::decorators() const {
  const Token* at = token;
  while (at[-1].range.begin >= extent.begin && at[-1].role != TokenRole::Skipped) --at;
  std::vector<const Token*> found;
  for (int depth = 0; at->range.begin < extent.end && at->role != TokenRole::Skipped; ++at) {
    if (depth == 0 && at > token && body && at->role == TokenRole::OpenBody) break;
    if (depth == 0 && at->role == TokenRole::Decorator) found.push_back(at);
    depth += opens(at->role) - closes(at->role);
  }
  return found;
}

const Token* Declaration::decorator(std::string_view wanted) const {
  const Token* found = nullptr;
  for (const Token* one : decorators()) {
    if (file().name(one) == wanted) found = one;
  }
  return found;
}

std::span<const Token> Declaration::value() const {
  if (expression.end != 0)
    return {file().token_before(expression.begin) + 1, file().token_before(expression.end) + 1};
  if (token[1].role != TokenRole::Assign) return {};
  const Token* begin = token + 2;
  const Token* end = begin;
  for (int depth = 0; end->range.begin < extent.end && end->role != TokenRole::Skipped; ++end) {
    if (depth == 0 && end->role == TokenRole::Decorator) break;
    depth += opens(end->role) - closes(end->role);
  }
  return {begin, end};
}

bool Declaration::is_written_as_lambda() const {
  const std::span<const Token> tokens = value();
  if (tokens.empty() || is_partial) return false;
  const Token* first = tokens.data();
  while (file().is(first, TokenRole::OpenGroup, "(")) ++first;
  return first->role == TokenRole::Parameter || file().is(first, TokenRole::Keyword, "fn") ||
         file().is(first + 1, TokenRole::Binary, "=>");
}

BlockId read_block_id(std::string_view text, std::span<const Token> tokens) {
  assert(!tokens.empty() && tokens[0].role == TokenRole::Kind);
  tokens = tokens.subspan(tokens.size() > 1 && tokens[1].role == TokenRole::Dot ? 2 : 1);
  if (tokens.empty()) return {};
  const std::string_view first = text.substr(0, tokens[0].range.end).substr(tokens[0].range.begin);
  const bool is_quoted = tokens[0].role == TokenRole::String && first.starts_with('"');
  if (!is_quoted && tokens[0].role != TokenRole::Id) return {};
  if (first.ends_with("${") || first == "\"\"" || (tokens.size() > 1 && tokens[1].role == TokenRole::Binary))
    return {.is_computed = true};
  return {is_quoted && tokens.size() == 1 ? nullptr : tokens.data()};
}

Region::Region(const Index& file, Form form, const Region* parent, const Token* start)
    : file(file), parent(parent), start(start), form(form) {}

Region::~Region() = default;

bool Region::is_in_attribute_macro() const {
  const Region* region = this;
  while (region && region->form != Form::Macro) region = region->parent;
  return region && region->owner->sort == Sort::AttributeMacro;
}

void Region::add(Declaration& declaration) {
  assert(!table_ && declaration.region == this);
  (last_ ? last_->next : first) = &declaration;
  last_ = &declaration;
  ++size_;
}

const DeclarationTable& Region::table() const {
  if (table_) return *table_;
  table_ = std::make_unique<DeclarationTable>();
  for (const Declaration* one = first; one; one = one->next) table_->add(*one);
  return *table_;
}

Declarations Region::find(Space space, std::string_view name) const {
  if (size_ > kSmallRegion) {
    const auto listed = table().find(space, name);
    return {listed.begin(), listed.end()};
  }
  Declarations found;
  for (const Declaration* one = first; one; one = one->next) {
    for_each_key(*one, [&](Space in, std::string_view key) {
      if (in == space && key == name) found.push_back(one);
    });
  }
  return found;
}

bool Region::has(Space space, std::string_view name) const {
  return size_ > kSmallRegion ? !table().find(space, name).empty() : !find(space, name).empty();
}

TextRange Index::word_around(std::uint32_t offset) const {
  TextRange word{offset, offset};
  while (word.begin > 0 && core::is_word_byte(text()[word.begin - 1])) --word.begin;
  while (word.end < text().size() && core::is_word_byte(text()[word.end])) ++word.end;
  return word;
}

const Token* Index::token_before(std::uint32_t offset) const {
  const auto all = tokens();
  const auto after =
      std::ranges::lower_bound(all, offset, {}, [](const Token& one) { return one.range.begin; });
  return std::to_address(after) - 1;
}

const Token* Index::token_at(std::uint32_t offset) const {
  const Token* left = token_before(offset);
  const Token* right = left[1].range.begin == offset ? left + 1 : left;
  const bool is_under = contains(right->range, offset);
  if (is_under && is_label(right->role)) return right;
  if (left->range.end == offset && is_label(left->role)) return left;
  return is_under ? right : nullptr;
}

const Region& Index::region_at(std::uint32_t offset) const {
  return *std::ranges::upper_bound(region_changes_, offset, {}, &RegionChange::offset)[-1].region;
}

const Declaration* Index::declared_by(const Token* token) const {
  const auto after = std::ranges::upper_bound(declarations_, token, {}, &Declaration::token);
  if (after == declarations_.begin()) return nullptr;
  return after[-1].token == token || after[-1].id == token ? &after[-1] : nullptr;
}

TextRange Index::name_range(const Token* token) const {
  const auto [begin, end] = token->range;
  const std::string_view text = spelling(token);
  if (text.empty() || text[0] == '}' || text.ends_with("${")) return {begin, begin};
  if (text[0] == '"') return {begin + 1, text.size() > 1 && text.back() == '"' ? end - 1 : end};
  return {text[0] == '@' || text[0] == '#' || text[0] == ':' ? begin + 1 : begin, end};
}

std::string Index::spell(std::span<const Token> tokens) const {
  std::string text;
  for (const Token& token : tokens) {
    const Token& before = (&token)[-1];
    const bool is_spaced = before.range.end < token.range.begin && !text.empty();
    if (is_spaced && before.role != TokenRole::OpenTight && token.role != TokenRole::CloseGroup) text += ' ';
    text += spelling(&token);
  }
  return text;
}

const Token* Index::opener_of(const Token* close) const {
  int depth = 0;
  for (const Token* at = close; at->role != TokenRole::Skipped; --at) {
    depth += closes(at->role) - opens(at->role);
    if (depth == 0) return at;
  }
  return nullptr;
}

const Token* Index::closer_of(const Token* open) const {
  int depth = 0;
  for (const Token* at = open; at->role != TokenRole::Skipped; ++at) {
    depth += opens(at->role) - closes(at->role);
    if (depth == 0) return at;
  }
  return nullptr;
}

std::optional<CallSite> Index::call_after(const Token* token) const {
  CallSite site{};
  int depth = 0;
  for (const Token* at = token; at->role != TokenRole::Skipped && token - at < kLongestCall; --at) {
    depth += closes(at->role) - opens(at->role);
    if (depth == 0 && at->role == TokenRole::Comma && site.number++ == 0) site.argument = at + 1;
    if (depth >= 0) continue;
    const bool follows_name = at[-1].role == TokenRole::Callee || at[-1].role == TokenRole::Decorator ||
                              at[-1].role == TokenRole::Type;
    if (follows_name && is(at, TokenRole::OpenTight, "(")) {
      return CallSite{at - 1, site.number == 0 ? at + 1 : site.argument, site.number};
    }
    if (at->role == TokenRole::OpenBody && region_at(at->range.end).form != Region::Form::Lets) break;
    site = {};
    depth = 0;
  }
  return std::nullopt;
}

std::optional<std::string> Index::without_errors() const {
  std::string text(source_.text);
  for (const TextRange range : broken_) {
    if (view(range).find("@sens") != std::string_view::npos) return std::nullopt;
    std::replace_if(
        &text[range.begin], &text[range.end], [](char byte) { return byte != '\n'; }, ' ');
  }
  return text.append("\n").append(open_bodies_, '}');
}

}  // namespace wcl::sema
