// Signature help for builtins, declared functions, lambdas, macros and decorators.
#include <algorithm>

#include "cli/lsp/features/describe.h"
#include "runtime/platform/scan.h"
#include "stdlib/builtin.h"

namespace wcl::lsp {
namespace {

// The parts between the commas of the first parentheses.
std::vector<std::string_view> parameters_in(std::string_view label) {
  std::vector<std::string_view> parameters;
  const std::size_t open = label.find('(');
  if (open == std::string_view::npos) return parameters;
  int depth = 0;
  bool is_quoted = false;
  for (std::size_t begin = open + 1, at = begin; at < label.size() && depth >= 0; ++at) {
    const char byte = label[at];
    if (byte == '\\') ++at;
    if (byte == '"') is_quoted = !is_quoted;
    if (is_quoted) continue;
    depth += (byte == '(' || byte == '[' || byte == '{') - (byte == ')' || byte == ']' || byte == '}');
    if (depth > 0 || (depth == 0 && byte != ',')) continue;
    begin = label.find_first_not_of(' ', begin);
    if (begin < at) parameters.push_back(label.substr(begin, at - begin));
    begin = at + 1;
  }
  return parameters;
}

std::string label_of(const Declaration& callee) {
  const Index& file = callee.file();
  if (callee.sort == Sort::DecoratorSchema) {
    std::string list;
    for (const Declaration* field : TextBinder::fields_of(&callee)) {
      list.append(list.empty() ? "" : ", ")
          .append(field->name)
          .append(": ")
          .append(file.spell(field->value()));
    }
    return std::string("@").append(callee.name).append("(").append(list).append(")");
  }
  if (callee.sort >= Sort::Macro) {
    const std::string heading = heading_of(callee);
    return heading.substr(heading.find(' ') + 1);
  }
  const std::string parameters = file.spell(parameter_list_of(callee));
  if (parameters.empty()) return "";
  return std::string(callee.name) + (parameters[0] == '(' ? parameters : '(' + parameters + ')');
}

}  // namespace

Data signature_help(Request& request) {
  const Index& file = request.file();
  const std::uint32_t cursor = request.offset();
  const Token* token = file.token_before(cursor);
  // A call that is not closed yet ends in skipped text, in which the cursor may be.
  if (token->role == TokenRole::Skipped && token->range.end >= cursor) --token;
  const std::optional<CallSite> call = file.call_after(token);
  if (!call) return {};
  TextBinder binder = request.binder_for(request.first_entry());
  const Meaning called = binder.meaning_of(file, call->callee);
  std::string label;
  std::string doc;
  if (called.builtin) {
    label = heading_of(*called.builtin);
    doc = called.builtin->doc;
  } else if (called.decorator) {
    label = heading_of(*called.decorator);
  } else if (!called.declarations.empty()) {
    label = label_of(*called.declarations[0]);
    doc = doc_of(*called.declarations[0]);
  }
  if (label.empty()) return {};

  const std::vector<std::string_view> parameters = parameters_in(label);
  const bool is_in_map = !called.declarations.empty() && called.declarations[0]->sort == Sort::Key;
  std::size_t active = call->number + (call->callee[-1].role == TokenRole::Dot && !is_in_map ? 1 : 0);
  Data::List listed;
  for (const std::string_view parameter : parameters) {
    const std::string_view name(parameter.begin(), std::ranges::find_if_not(parameter, core::is_word_byte));
    if (call->argument <= token && file.is(call->argument, TokenRole::Key, name)) active = listed.size();
    if (parameter.starts_with("...")) active = std::min(active, listed.size());
    listed.push_back(Data::map({{"label", parameter}}));
  }
  Data::Map signature{{"label", label}, {"parameters", std::move(listed)}};
  if (!doc.empty())
    signature.emplace_back("documentation", documentation(request.client.reads_markdown_in_signatures, doc));
  return Data::map(
      {{"signatures", Data::list({Data(signature)})}, {"activeSignature", 0}, {"activeParameter", active}});
}

}  // namespace wcl::lsp
