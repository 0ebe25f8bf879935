// Semantic tokens, of a whole document or a range.
#include "cli/lsp/features/comments.h"
#include "cli/lsp/features/request.h"

namespace wcl::lsp {
namespace {

enum class Color : std::uint8_t {
  Keyword,
  Type,
  Class,
  Namespace,
  Property,
  Variable,
  Parameter,
  Function,
  Macro,
  Decorator,
  Enum,
  EnumMember,
  Number,
  String,
  Operator,
  Comment,
};
constexpr std::string_view kColorNames[] = {
    "keyword", "type",      "class", "namespace",  "property", "variable", "parameter", "function",
    "macro",   "decorator", "enum",  "enumMember", "number",   "string",   "operator",  "comment"};

constexpr unsigned kDeclaration = 1;
constexpr unsigned kDefaultLibrary = 2;
constexpr unsigned kDocumentation = 4;

struct Style {
  Color color;
  unsigned modifiers = 0;
};

Color color_of(Sort sort) {
  switch (sort) {
    case Sort::Let:
    case Sort::Export: return Color::Variable;
    case Sort::Parameter: return Color::Parameter;
    case Sort::Block: return Color::Namespace;
    case Sort::Call:
    case Sort::Macro:
    case Sort::AttributeMacro: return Color::Macro;
    case Sort::Variant:
    case Sort::Schema: return Color::Class;
    case Sort::DecoratorSchema: return Color::Decorator;
    case Sort::SymbolSet: return Color::Enum;
    case Sort::Symbol: return Color::EnumMember;
    case Sort::Validation:
    case Sort::Function: return Color::Function;
    default: return Color::Property;
  }
}

std::optional<Style> style_of(TextBinder& binder, const Index& file, const Token* token) {
  switch (token->role) {
    case TokenRole::Keyword:
    case TokenRole::Constant: return Style{Color::Keyword};
    case TokenRole::Kind: return Style{Color::Class};
    case TokenRole::Id: return Style{Color::Namespace, kDeclaration};
    case TokenRole::Identifier: return Style{Color::Namespace};
    case TokenRole::AttributeName:
    case TokenRole::FieldName: return Style{Color::Property, kDeclaration};
    case TokenRole::Member:
    case TokenRole::Key: return Style{Color::Property};
    case TokenRole::Parameter: return Style{Color::Parameter, kDeclaration};
    case TokenRole::Type: return Style{Color::Type};
    case TokenRole::Decorator: return Style{Color::Decorator};
    case TokenRole::Number: return Style{Color::Number};
    case TokenRole::String: return Style{Color::String};
    case TokenRole::Symbol: return Style{Color::EnumMember};
    case TokenRole::Binary:
    case TokenRole::Unary: return Style{Color::Operator};
    case TokenRole::Definition: {
      const Declaration* declaration = file.declared_by(token);
      return Style{declaration ? color_of(declaration->sort) : Color::Variable, kDeclaration};
    }
    case TokenRole::Variable:
    case TokenRole::Callee: break;
    default: return std::nullopt;
  }
  const Meaning meaning = binder.meaning_of(file, token);
  if (meaning.builtin) return Style{Color::Function, kDefaultLibrary};
  if (!meaning.kind.empty()) return Style{Color::Class};
  const Color color =
      meaning.declarations.empty() ? Color::Variable : color_of(meaning.declarations[0]->sort);
  return Style{token->role == TokenRole::Callee && color != Color::Macro ? Color::Function : color};
}

// Not every editor takes a token that spans lines, so each line of one is a token.
class Encoder {
 public:
  explicit Encoder(const Text& text) : text_(text) {}

  void add(TextRange range, Style style) {
    while (range.begin < range.end) {
      const std::uint32_t end = std::min(range.end, text_.line_around(range.begin).end);
      if (end > range.begin) {
        const Position at = text_.position_of(range.begin);
        numbers.insert(numbers.end(),
                       {at.line - last_.line, at.character - (at.line == last_.line ? last_.character : 0),
                        text_.position_of(end).character - at.character, static_cast<int>(style.color),
                        style.modifiers});
        last_ = at;
      }
      range.begin = end + 1;
    }
  }

  Data::List numbers;

 private:
  const Text& text_;
  Position last_;
};

}  // namespace

Data semantic_token_legend() {
  return Data::map({{"tokenTypes", Data::List(std::begin(kColorNames), std::end(kColorNames))},
                    {"tokenModifiers", Data::list({"declaration", "defaultLibrary", "documentation"})}});
}

Data semantic_tokens(Request& request) {
  const Index& file = request.file();
  const Text& text = text_of(file);
  const Value range = request.params["range"];
  const TextRange wanted = range.exists() ? text.read_range(range) : TextRange{0, text.size()};
  TextBinder binder = request.binder_for(request.first_entry());
  Encoder encoder(text);
  for (const Token* token = file.token_before(wanted.begin); token->range.begin < wanted.end; ++token) {
    if (token->range.end > wanted.begin) {
      if (const std::optional<Style> style = style_of(binder, file, token)) encoder.add(token->range, *style);
    }
    for (const TextRange comment : comments_after(file, token)) {
      if (comment.end <= wanted.begin || comment.begin >= wanted.end) continue;
      encoder.add(comment, {Color::Comment, text.view(comment).starts_with("///") ? kDocumentation : 0});
    }
  }
  Data::Map result;
  result.emplace_back("data", std::move(encoder.numbers));
  return result;
}

}  // namespace wcl::lsp
