#include "cli/lsp/protocol/client.h"

#include <algorithm>
#include <cassert>

namespace wcl::lsp {
namespace {

constexpr int kLastKindOfAllEditors = 18;

bool is_set(const Value& flag) { return flag.get_if<bool>().value_or(false); }

std::vector<std::string_view> words_in(const Value& list) {
  return list.get_if<std::vector<std::string_view>>().value_or(std::vector<std::string_view>());
}

// An editor lists the formats in the order of its preference.
bool prefers_markdown(const Value& formats) {
  const std::vector<std::string_view> words = words_in(formats);
  return std::ranges::find(words, "markdown") < std::ranges::find(words, "plaintext");
}

}  // namespace

KnownKinds::KnownKinds(const Value& value_set) {
  if (!value_set.is_list()) return;
  for (const Value kind : value_set) {
    if (const auto number = kind.get_if<int>()) listed_.push_back(*number);
  }
}

int KnownKinds::choose(int wanted, int otherwise) const {
  if (wanted <= kLastKindOfAllEditors || std::ranges::count(listed_, wanted) > 0) return wanted;
  assert(otherwise <= kLastKindOfAllEditors);
  return otherwise;
}

Client::Client(const Value& capabilities) {
  const Value document = capabilities["textDocument"];
  const Value watching = capabilities["workspace"]["didChangeWatchedFiles"];
  if (std::ranges::count(words_in(capabilities["general"]["positionEncodings"]), "utf-8") > 0)
    unit = Unit::Utf8;
  reads_markdown_in_hover = prefers_markdown(document["hover"]["contentFormat"]);
  reads_markdown_in_completion =
      prefers_markdown(document["completion"]["completionItem"]["documentationFormat"]);
  reads_markdown_in_signatures =
      prefers_markdown(document["signatureHelp"]["signatureInformation"]["documentationFormat"]);
  nests_symbols = is_set(document["documentSymbol"]["hierarchicalDocumentSymbolSupport"]);
  prepares_rename = is_set(document["rename"]["prepareSupport"]);
  takes_action_literals = document["codeAction"]["codeActionLiteralSupport"].is_map();
  knows_preferred_actions = is_set(document["codeAction"]["isPreferredSupport"]);
  applies_edits = is_set(capabilities["workspace"]["applyEdit"]);
  shows_related_places = is_set(document["publishDiagnostics"]["relatedInformation"]);
  shows_diagnostic_tags = document["publishDiagnostics"]["tagSupport"].is_map();
  watches_files = is_set(watching["dynamicRegistration"]);
  watches_relative_patterns = is_set(watching["relativePatternSupport"]);
  symbol_kinds = KnownKinds(document["documentSymbol"]["symbolKind"]["valueSet"]);
  completion_kinds = KnownKinds(document["completion"]["completionItemKind"]["valueSet"]);
}

}  // namespace wcl::lsp
