// Searching an index. indexer.cpp builds it.
#include "cli/lsp/analysis/index.h"

#include <absl/container/flat_hash_map.h>

#include <algorithm>

#include "runtime/platform/scan.h"

namespace wcl::lsp {
namespace {

constexpr std::uint32_t kSmallScope = 16;
// Without this bound, each element of a very long list would search all that stands before it.
constexpr std::ptrdiff_t kLongestCall = 4096;

template <typename Visit>
void for_each_key(const Declaration& declaration, const Visit& visit) {
  if (declaration.sort <= Sort::Field) visit(Space::Value, declaration.name);
  if (declaration.sort == Sort::Call) visit(Space::Call, "");
  if (declaration.sort != Sort::Block) return;
  visit(Space::Kind, declaration.name);
  if (declaration.id) visit(Space::Id, declaration.id_text());
  if (!declaration.id && !declaration.has_computed_id) visit(Space::Nameless, declaration.name);
}

bool is_label(Role role) {
  return !opens(role) && !closes(role) && role != Role::Assign && role != Role::Binary &&
         role != Role::Unary && role != Role::Dot && role != Role::Comma && role != Role::Bar &&
         role != Role::Skipped;
}

}  // namespace

const Index& Declaration::file() const { return scope->file; }

std::string_view Declaration::id_text() const { return id ? file().name(id) : ""; }

std::vector<const Token*> Declaration::decorators() const {
  const Token* at = token;
  while (at[-1].range.begin >= extent.begin && at[-1].role != Role::Skipped) --at;
  std::vector<const Token*> found;
  for (int depth = 0; at->range.begin < extent.end && at->role != Role::Skipped; ++at) {
    if (depth == 0 && at > token && body && at->role == Role::OpenBody) break;
    if (depth == 0 && at->role == Role::Decorator) found.push_back(at);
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
  if (token[1].role != Role::Assign) return {};
  const Token* begin = token + 2;
  const Token* end = begin;
  for (int depth = 0; end->range.begin < extent.end && end->role != Role::Skipped; ++end) {
    if (depth == 0 && end->role == Role::Decorator) break;
    depth += opens(end->role) - closes(end->role);
  }
  return {begin, end};
}

struct Scope::Table : absl::flat_hash_map<std::pair<Space, std::string_view>, Declarations> {};

Scope::Scope(const Index& file, Form form, const Scope* parent, const Token* start)
    : file(file), parent(parent), start(start), form(form) {}

Scope::~Scope() = default;

bool Scope::is_in_attribute_macro() const {
  const Scope* scope = this;
  while (scope && scope->form != Form::Macro) scope = scope->parent;
  return scope && scope->owner->sort == Sort::AttributeMacro;
}

void Scope::add(Declaration& declaration) {
  (last_ ? last_->next : first) = &declaration;
  last_ = &declaration;
  ++size_;
}

const Declarations* Scope::look_up(Space space, std::string_view name) const {
  if (!table_) {
    table_ = std::make_unique<Table>();
    table_->reserve(size_);
    for (const Declaration* one = first; one; one = one->next) {
      for_each_key(*one, [&](Space in, std::string_view key) { (*table_)[{in, key}].push_back(one); });
    }
  }
  const auto found = table_->find({space, name});
  return found == table_->end() ? nullptr : &found->second;
}

Declarations Scope::find(Space space, std::string_view name) const {
  Declarations found;
  if (size_ > kSmallScope) {
    if (const Declarations* listed = look_up(space, name)) found = *listed;
    return found;
  }
  for (const Declaration* one = first; one; one = one->next) {
    for_each_key(*one, [&](Space in, std::string_view key) {
      if (in == space && key == name) found.push_back(one);
    });
  }
  return found;
}

bool Scope::has(Space space, std::string_view name) const {
  return size_ > kSmallScope ? look_up(space, name) != nullptr : !find(space, name).empty();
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

const Scope& Index::scope_at(std::uint32_t offset) const {
  return *std::ranges::upper_bound(scope_changes_, offset, {}, &ScopeChange::offset)[-1].scope;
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
    if (is_spaced && before.role != Role::OpenTight && token.role != Role::CloseGroup) text += ' ';
    text += spelling(&token);
  }
  return text;
}

const Token* Index::opener_of(const Token* close) const {
  int depth = 0;
  for (const Token* at = close; at->role != Role::Skipped; --at) {
    depth += closes(at->role) - opens(at->role);
    if (depth == 0) return at;
  }
  return nullptr;
}

const Token* Index::closer_of(const Token* open) const {
  int depth = 0;
  for (const Token* at = open; at->role != Role::Skipped; ++at) {
    depth += opens(at->role) - closes(at->role);
    if (depth == 0) return at;
  }
  return nullptr;
}

std::optional<CallSite> Index::call_after(const Token* token) const {
  CallSite site{};
  int depth = 0;
  for (const Token* at = token; at->role != Role::Skipped && token - at < kLongestCall; --at) {
    depth += closes(at->role) - opens(at->role);
    if (depth == 0 && at->role == Role::Comma && site.number++ == 0) site.argument = at + 1;
    if (depth >= 0) continue;
    const bool follows_name =
        at[-1].role == Role::Callee || at[-1].role == Role::Decorator || at[-1].role == Role::Type;
    if (follows_name && is(at, Role::OpenTight, "(")) {
      return CallSite{at - 1, site.number == 0 ? at + 1 : site.argument, site.number};
    }
    if (at->role == Role::OpenBody && scope_at(at->range.end).form != Scope::Form::Lets) break;
    site = {};
    depth = 0;
  }
  return std::nullopt;
}

std::optional<std::string> Index::without_errors() const {
  std::string text(text_->view());
  for (const TextRange range : broken_) {
    if (text_->view(range).find("@sens") != std::string_view::npos) return std::nullopt;
    std::replace_if(
        &text[range.begin], &text[range.end], [](char byte) { return byte != '\n'; }, ' ');
  }
  return text.append("\n").append(open_bodies_, '}');
}

}  // namespace wcl::lsp
