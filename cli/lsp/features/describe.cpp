#include "cli/lsp/features/describe.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>

#include "cli/lsp/features/comments.h"
#include "stdlib/builtin.h"
#include "stdlib/schema.h"

namespace wcl::lsp {
namespace {

std::span<const Token> with_arguments(const Index& file, const Token* name) {
  const Token* close = name[1].role == TokenRole::OpenTight ? file.closer_of(name + 1) : nullptr;
  return {name, (close ? close : name) + 1};
}

std::string heading_of_field(const Declaration& field) {
  const Index& file = field.file();
  std::string text = fmt::format("{}: {}", file.spelling(field.token), file.spell(field.value()));
  const bool is_sensitive = field.decorator("sensitive") != nullptr;
  for (const Token* decorator : field.decorators()) {
    const std::string_view name = file.name(decorator);
    if (name == "doc" || name == "example") continue;
    text += ' ' + file.spell(is_sensitive ? std::span(decorator, 1) : with_arguments(file, decorator));
  }
  return text;
}

std::string unescaped(std::string_view text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char next = text[i] == '\\' && i + 1 < text.size() ? text[i + 1] : 'u';
    const bool is_escape = std::string_view("nt\\\"$").find(next) != std::string_view::npos;
    result += !is_escape ? text[i] : next == 'n' ? '\n' : next == 't' ? '\t' : next;
    i += is_escape ? 1 : 0;
  }
  return result;
}

}  // namespace

std::span<const Token> parameter_list_of(const Declaration& declaration) {
  const Index& file = declaration.file();
  const Token* open = declaration.token + 1;
  if (declaration.sort <= Sort::Export || declaration.sort == Sort::Key) {
    open += file.is(open + 1, TokenRole::Keyword, "fn") ? 2 : 1;
    if (open->role == TokenRole::Parameter) return {open, 1};
    if (open[1].role != TokenRole::Parameter || file.is(open + 2, TokenRole::Binary, "=>")) return {};
  } else if (declaration.sort < Sort::Macro) {
    return {};
  }
  const Token* close = file.spelling(open) == "(" ? file.closer_of(open) : nullptr;
  return close ? std::span(open, close + 1) : std::span<const Token>();
}

std::string heading_of(const Declaration& declaration) {
  const Index& file = declaration.file();
  const Token* token = declaration.token;
  const std::string name(file.spelling(token));
  const std::string parameters = file.spell(parameter_list_of(declaration));
  switch (declaration.sort) {
    case Sort::Let:
    case Sort::Export:
      return fmt::format("{}let {}{}", declaration.sort == Sort::Export ? "export " : "", name,
                         parameters.empty() ? "" : " = " + parameters + " => ...");
    case Sort::Parameter:
      return token[2].role == TokenRole::Type && token[1].role == TokenRole::Assign
                 ? name + ": " + file.spell(with_arguments(file, token + 2))
                 : name;
    case Sort::Field: return heading_of_field(declaration);
    case Sort::Block:
      return declaration.id ? fmt::format("{} {}", name, file.spelling(declaration.id)) : name;
    case Sort::Macro:
    case Sort::AttributeMacro: return "macro " + name + (parameters.empty() ? "()" : parameters);
    case Sort::Function: return file.spell({token - 1, file.token_before(declaration.extent.end) + 1});
    case Sort::Symbol:
      return declaration.region->owner ? fmt::format("{} in {}", name, heading_of(*declaration.region->owner))
                                       : name;
    default: return token->role == TokenRole::Definition ? file.spell({token - 1, 2}) : name;
  }
}

std::string heading_of(const core::Builtin& builtin) {
  return fmt::format("{}{}", builtin.name, builtin.signature);
}

std::vector<std::string_view> parameters_of(const core::BuiltinDecorator& decorator) {
  std::vector<std::string_view> names;
  for (const auto word : std::views::split(decorator.parameters, ' ')) {
    const std::string_view name(word.begin(), word.end());
    names.push_back(name.substr(0, name.find('!')));
  }
  return names;
}

std::vector<std::string_view> named_options_of(const core::Builtin& builtin) {
  std::vector<std::string_view> names;
  if (!builtin.takes_options) return names;
  for (const auto part : std::views::split(builtin.signature, ' ')) {
    const std::string_view word(part.begin(), part.end());
    if (word.ends_with("?:")) names.push_back(word.substr(0, word.size() - 2));
  }
  return names;
}

std::string heading_of(const core::BuiltinDecorator& decorator) {
  std::string list;
  for (const std::string_view name : parameters_of(decorator)) {
    const bool is_required = decorator.parameters.find(std::string(name) + '!') != std::string_view::npos;
    list += fmt::format("{}{}{}", list.empty() ? "(" : ", ", name, is_required ? "" : "?");
  }
  return fmt::format("@{}{}{}", decorator.name, list, list.empty() ? "" : ")");
}

std::string doc_of(const Declaration& declaration) {
  const Index& file = declaration.file();
  std::string doc;
  // The comment may stand before the decorators, or between them and the name.
  for (const Token* at = file.token_before(declaration.extent.begin); at < declaration.token; ++at) {
    for (const TextRange comment : comments_after(file, at)) {
      std::string_view line = text_of(file).view(comment);
      if (!line.starts_with("///")) continue;
      line.remove_prefix(line.starts_with("/// ") ? 4 : 3);
      doc.append(doc.empty() ? "" : "\n").append(line);
    }
  }
  const Token* decorator = declaration.decorator("doc");
  if (!decorator || decorator[1].role != TokenRole::OpenTight) return doc;
  const Token* argument = decorator + (decorator[2].role == TokenRole::Key ? 4 : 2);
  if (argument->role != TokenRole::String) return doc;
  const std::string_view text = file.name(argument);
  if (!doc.empty()) doc += "\n\n";
  if (!file.spelling(argument).starts_with("<<")) return doc + unescaped(text);
  const std::size_t first_line = text.find('\n') + 1;
  return doc.append(text.substr(first_line, text.rfind('\n') - std::min(first_line, text.rfind('\n'))));
}

Data documentation(bool as_markdown, std::string_view prose) {
  return as_markdown ? markup(true, "", prose) : Data(prose);
}

Data markup(bool as_markdown, std::string_view code, std::string_view prose) {
  std::string text(code);
  if (as_markdown && !code.empty()) {
    std::string fence = "```";
    while (code.find(fence) != std::string_view::npos) fence += '`';
    text = fmt::format("{0}wcl\n{1}\n{0}", fence, code);
  }
  if (!prose.empty()) text.append(text.empty() ? "" : "\n\n").append(prose);
  return Data::map({{"kind", as_markdown ? "markdown" : "plaintext"}, {"value", text}});
}

}  // namespace wcl::lsp
