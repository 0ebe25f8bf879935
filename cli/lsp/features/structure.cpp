// Document symbols and folding ranges.
#include <algorithm>

#include "cli/lsp/features/comments.h"
#include "cli/lsp/features/describe.h"

namespace wcl::lsp {
namespace {

// Each level of symbols takes two levels of JSON, and editors' JSON parsers limit their depth.
constexpr std::size_t kDeepestSymbol = 48;

// The protocol's `SymbolKind`.
enum class Icon : std::uint8_t {
  Namespace = 3,
  Class = 5,
  Property = 7,
  Field = 8,
  Enum = 10,
  Interface = 11,
  Function = 12,
  Variable = 13,
  Constant = 14,
  Array = 18,
  Object = 19,
  EnumMember = 22,
  Event = 24,
};

std::optional<Icon> icon_of(const Declaration& declaration) {
  if (declaration.region->form == Region::Form::Lets) return std::nullopt;
  switch (declaration.sort) {
    case Sort::Let:
    case Sort::Export: return parameter_list_of(declaration).empty() ? Icon::Variable : Icon::Function;
    case Sort::Attribute: return Icon::Property;
    case Sort::Table: return Icon::Array;
    case Sort::Field: return Icon::Field;
    case Sort::Block: return Icon::Object;
    case Sort::Validation: return Icon::Event;
    case Sort::Variant:
    case Sort::Schema: return Icon::Class;
    case Sort::DecoratorSchema: return Icon::Interface;
    case Sort::SymbolSet: return Icon::Enum;
    case Sort::Symbol: return Icon::EnumMember;
    default: return declaration.sort >= Sort::Macro ? std::optional(Icon::Function) : std::nullopt;
  }
}

int kind_for(const Client& client, Icon icon) {
  const Icon plainer = icon == Icon::Object       ? Icon::Namespace
                       : icon == Icon::EnumMember ? Icon::Constant
                                                  : Icon::Function;
  return client.symbol_kinds.choose(static_cast<int>(icon), static_cast<int>(plainer));
}

// A block's computed ID as it is written, without the arguments that follow it.
std::string computed_id_of(const Declaration& block) {
  const Index& file = block.file();
  const Token* first = block.token + (block.token[1].role == TokenRole::Dot ? 2 : 1);
  const Token* end = first;
  for (int depth = 0; end->role != TokenRole::Skipped;) {
    const std::string_view text = file.spelling(end);
    if (end->role == TokenRole::Id || end->role == TokenRole::String || end->role == TokenRole::Identifier)
      depth += text.ends_with("${") - text.starts_with('}');
    ++end;
    if (depth == 0 && end[-1].role != TokenRole::Binary && end->role != TokenRole::Binary) break;
  }
  return file.spell({first, end});
}

std::string name_of(const Declaration& declaration) {
  const std::string_view name = declaration.name;
  // An editor refuses a name that is blank.
  if (name.find_first_not_of(" \t\n") == std::string_view::npos) return "\"\"";
  if (declaration.has_computed_id) return std::string(name).append(" ").append(computed_id_of(declaration));
  return declaration.id ? std::string(name).append(" ").append(declaration.id_text()) : std::string(name);
}

class Symbols {
 public:
  explicit Symbols(Request& request)
      : request_(request), file_(request.file()), next_(file_.declarations().begin()) {}

  // Adds a symbol for each remaining declaration that starts before the offset `end`.
  void add_until(std::uint32_t end, const Declaration* parent, std::size_t depth, Data::List& symbols) {
    while (next_ != file_.declarations().end() && next_->token->range.begin < end) {
      const Declaration& one = *next_++;
      const std::optional<Icon> icon = icon_of(one);
      if (!icon) continue;
      const TextRange range{std::min(one.extent.begin, one.token->range.begin),
                            std::max(one.extent.end, one.label()->range.end)};
      Data::Map symbol{{"name", name_of(one)}, {"kind", kind_for(request_.client, *icon)}};
      if (!request_.client.nests_symbols) {
        symbol.emplace_back("location", request_.location(text_of(file_), range));
        if (parent) symbol.emplace_back("containerName", name_of(*parent));
        symbols.emplace_back(std::move(symbol));
        add_until(range.end, &one, depth + 1, symbols);
        continue;
      }
      if (one.sort == Sort::Field) symbol.emplace_back("detail", file_.spell(one.value()));
      symbol.emplace_back("range", text_of(file_).write_range(range));
      symbol.emplace_back("selectionRange", text_of(file_).write_range(one.label()->range));
      Data::List children;
      if (depth < kDeepestSymbol) add_until(range.end, &one, depth + 1, children);
      if (!children.empty()) symbol.emplace_back("children", std::move(children));
      symbols.emplace_back(std::move(symbol));
    }
  }

 private:
  const Request& request_;
  const Index& file_;
  std::deque<Declaration>::const_iterator next_;
};

struct Fold {
  std::uint32_t first;
  std::uint32_t last;
  std::string_view kind{};
};

}  // namespace

Data document_symbols(Request& request) {
  Data::List symbols;
  Symbols(request).add_until(UINT32_MAX, nullptr, 0, symbols);
  return symbols;
}

Data folding_ranges(Request& request) {
  const Index& file = request.file();
  const Text& text = text_of(file);
  std::vector<Fold> folds;
  const auto add_or_extend = [&](TextRange range, std::string_view kind) {
    const Fold fold{text.line_of(range.begin), text.line_of(range.end), kind};
    if (!folds.empty() && folds.back().kind == kind && folds.back().last + 1 == fold.first) {
      folds.back().last = fold.last;
    } else {
      folds.push_back(fold);
    }
  };
  std::vector<const Token*> open;
  for (const Token* token = file.tokens().data() - 1; token < std::to_address(file.tokens().end()); ++token) {
    if (sema::opens(token->role)) open.push_back(token);
    // The brackets of an item that the parser gave up are never closed.
    while (token->role == TokenRole::Skipped && !open.empty() &&
           (open.back()->role != TokenRole::OpenBody ||
            file.region_at(open.back()->range.end).form == Region::Form::Lets)) {
      open.pop_back();
    }
    if (sema::closes(token->role) && !open.empty()) {
      // The line of the closing bracket stays in sight.
      folds.push_back(
          {text.line_of(open.back()->range.begin), std::max(text.line_of(token->range.begin), 1U) - 1});
      open.pop_back();
    } else if (import_at(text, token[-1], *token)) {
      add_or_extend(token->range, "imports");
    } else if (token->role == TokenRole::String &&
               file.spelling(token).find('\n') != std::string_view::npos) {
      folds.push_back({text.line_of(token->range.begin), text.line_of(token->range.end) - 1});
    }
    for (const TextRange comment : comments_after(file, token)) {
      if (token->range.end <= text.line_around(comment.begin).begin) add_or_extend(comment, "comment");
    }
  }
  std::erase_if(folds, [](const Fold& fold) { return fold.last <= fold.first; });
  std::ranges::sort(folds, {}, [](const Fold& fold) { return std::pair(fold.first, ~fold.last); });
  folds.erase(std::ranges::unique(folds, {}, &Fold::first).begin(), folds.end());
  Data::List ranges;
  for (const Fold& fold : folds) {
    Data::Map range{{"startLine", fold.first}, {"endLine", fold.last}};
    if (!fold.kind.empty()) range.emplace_back("kind", fold.kind);
    ranges.emplace_back(std::move(range));
  }
  return ranges;
}

}  // namespace wcl::lsp
