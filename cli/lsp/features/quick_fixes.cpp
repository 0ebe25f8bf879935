// Quick fixes: one for each "did you mean", and for each lint an `@allow`.
#include <fmt/core.h>

#include <algorithm>

#include "cli/lsp/features/request.h"
#include "cli/lsp/features/words.h"
#include "runtime/fault/suggest.h"
#include "runtime/fault/warning_policy.h"
#include "runtime/platform/scan.h"

namespace wcl::lsp {
namespace {

// How far after a diagnostic's place its word may stand, as in `ref(\n  "name")`.
constexpr std::uint32_t kReach = 400;

std::vector<std::string_view> quoted_in(std::string_view text) {
  std::vector<std::string_view> parts;
  for (std::size_t open = text.find('`'); open != std::string_view::npos;) {
    const std::size_t close = text.find('`', open + 1);
    if (close == std::string_view::npos) break;
    parts.push_back(text.substr(open + 1, close - open - 1));
    open = text.find('`', close + 1);
  }
  return parts;
}

std::string_view without_sign(std::string_view word) {
  return word.substr(std::min(word.find_first_not_of("@:#."), word.size()));
}

// Finds the misspelt word for which `meant` was suggested. A diagnostic's place may be before that word, so
// this searches from there: first for a word that the message quotes, and then for any similar word in the
// line.
std::optional<TextRange> find_mistyped(const Text& text, const Finding& finding, std::string_view meant) {
  const std::string_view all = text.view().substr(0, finding.range.begin + kReach);
  const auto is_near = [&](std::string_view typed) {
    core::Suggestion suggestion(typed);
    suggestion.consider(meant);
    return !suggestion.note().empty();
  };
  const auto search = [&](std::string_view typed) -> std::optional<TextRange> {
    const std::size_t at = find_word(text.view(), typed, finding.range.begin);
    if (at >= all.size()) return std::nullopt;
    return TextRange{static_cast<std::uint32_t>(at), static_cast<std::uint32_t>(at + typed.size())};
  };
  for (const std::string_view quoted : quoted_in(finding.diagnostic.message)) {
    for (const std::string_view typed :
         {without_sign(quoted), quoted.substr(quoted.find_last_of("/#") + 1)}) {
      if (!is_near(typed)) continue;
      if (const std::optional<TextRange> found = search(typed)) return found;
    }
  }
  for (std::size_t at = finding.range.begin; at < all.size() && all[at] != '\n';) {
    std::size_t end = at;
    while (end < all.size() && (core::is_word_byte(all[end]) || all[end] == '-')) ++end;
    if (is_near(all.substr(at, end - at))) return search(all.substr(at, end - at));
    at = end + 1;
  }
  return std::nullopt;
}

// The innermost item around the offset that can take a decorator, or null.
const Declaration* item_around(const Index& file, std::uint32_t offset) {
  const Declaration* found = nullptr;
  for (const Declaration& one : file.declarations()) {
    if (one.extent.begin > offset) break;
    const bool is_item = one.sort <= Sort::Export || one.sort == Sort::Attribute || one.sort == Sort::Table ||
                         one.sort == Sort::Block || one.sort == Sort::Validation || one.sort == Sort::Macro ||
                         one.sort == Sort::AttributeMacro;
    // Neither a `let` in an expression nor anything among directives takes one.
    const bool is_in_directives = one.sort != Sort::Block && one.region->is_in_attribute_macro();
    if (is_item && one.region->form != Region::Form::Lets && !is_in_directives && offset < one.extent.end)
      found = &one;
  }
  return found;
}

// The `@allow` to insert before an item. It gets a line of its own if the item starts a line.
std::string allowance_before(const Text& text, std::uint32_t item, std::string_view lint) {
  const std::string_view before = text.view({text.line_around(item).begin, item});
  const bool starts_line = before.find_first_not_of(" \t") == std::string_view::npos;
  return fmt::format("@allow({}){}{}", lint, starts_line ? text.line_end() : " ", starts_line ? before : "");
}

void add_fixes(Request& request, const Finding& finding, Data::List& actions) {
  const Text& text = request.text();
  const auto add = [&](TextRange range, std::string_view replacement, bool is_preferred,
                       std::string title = "") {
    if (title.empty()) title = fmt::format("Change to `{}`", replacement);
    const Data edits = Data::list({text.write_edit(range, replacement)});
    const Data edit = Data::map({{"changes", Data::map({{request.workspace.uri_of(text.path()), edits}})}});
    Data::Map action{{"title", title}};
    if (request.client.takes_action_literals) {
      action.insert(action.end(),
                    {{"kind", "quickfix"}, {"diagnostics", Data::list({finding.published})}, {"edit", edit}});
      if (request.client.knows_preferred_actions) action.emplace_back("isPreferred", is_preferred);
    } else {
      action.insert(action.end(), {{"command", kApplyEditCommand}, {"arguments", Data::list({edit})}});
    }
    actions.emplace_back(std::move(action));
  };
  for (const std::string_view note : finding.diagnostic.notes) {
    if (finding.diagnostic.code == "E042") {
      // Its note spells both the subtraction and the identifier.
      for (const std::string_view spelling : quoted_in(note)) add(finding.range, spelling, false);
    } else if (const std::size_t at = note.find("did you mean `"); at != std::string_view::npos) {
      // Advice that follows the question quotes words too, but suggests none of them.
      const std::size_t end = note.find("`? ", at);
      const std::string_view suggestion = note.substr(at, end == std::string_view::npos ? end : end + 1 - at);
      for (const std::string_view meant : quoted_in(suggestion)) {
        if (const auto range = find_mistyped(text, finding, without_sign(meant)))
          add(*range, without_sign(meant), true);
      }
    }
  }
  const std::optional<core::Code> code = core::warning_named(finding.diagnostic.code);
  const Declaration* item = code && core::is_lint(*code) && text.path().ends_with(".wcl")
                                ? item_around(request.file(), finding.range.begin)
                                : nullptr;
  if (!item) return;
  const std::string_view lint = core::lint_name(*code);
  add({item->extent.begin, item->extent.begin}, allowance_before(text, item->extent.begin, lint), false,
      fmt::format("Add `@allow({})`", lint));
}

}  // namespace

Data code_actions(Request& request) {
  const TextRange wanted = request.text().read_range(request.params["range"]);
  Data::List actions;
  if (const auto only = request.params["context"]["only"].get_if<std::vector<std::string_view>>();
      only && std::ranges::find(*only, "quickfix") == only->end()) {
    return actions;
  }
  if (request.checks.is_busy_with(request.text().path())) {
    request.wait();
    return actions;
  }
  if (!request.client.takes_action_literals && !request.client.applies_edits) return actions;
  for (const Finding* finding : request.checks.findings_in(request.text().path())) {
    if (finding->range.begin <= wanted.end && wanted.begin <= finding->range.end)
      add_fixes(request, *finding, actions);
  }
  return actions;
}

}  // namespace wcl::lsp
