#include "vm/exec/external_variables.h"

#include <algorithm>
#include <cstdint>

#include "runtime/fault/suggest.h"
#include "vm/store/reporter.h"
#include "vm/store/scopes.h"
#include "vm/store/step.h"
#include "vm/store/store.h"

namespace wcl::core {
namespace {

bool holds_key(Heap& heap, Value value, std::string_view key) {
  heap.tick();
  if (value.is_sequence()) {
    for (const Value element : Sequence(value)) {
      if (holds_key(heap, element, key)) return true;
    }
  } else if (value.is_map()) {
    const Fields fields(value);
    for (std::uint32_t i = 0; i < fields.size(); ++i) {
      if (fields.key(i) == key || holds_key(heap, fields.value(i), key)) return true;
    }
  }
  return false;
}

}  // namespace

bool ExternalVariables::has_key(std::string_view key) const {
  return std::ranges::any_of(containers_, [&](Value value) { return holds_key(store_.heap(), value, key); });
}

bool ExternalVariables::is_replaceable(std::uint32_t item) const {
  const Scope& root = store_.root_scope();
  const ItemKind kind = item_at(root, item).kind;
  return kind == ItemKind::Export || (kind == ItemKind::Let && image_.entry->holds(loc_at(root, item)));
}

void ExternalVariables::check_type_is_kept(std::uint32_t item, Value value) {
  const Loc loc = loc_at(store_.root_scope(), item);
  const std::string_view name = item_at(store_.root_scope(), item).name->text;
  if (!value.is_number() && !value.is(Tag::Bool)) return;
  if (!image_.root->slots()[item].is(Tag::String)) return;
  // A string that the optimiser has folded was not written as one.
  const SourceFile& file = *image_.sources.file_at(loc);
  const std::size_t start = file.text.find_first_not_of("= \t\n", file.offset(loc) + name.size());
  if (file.text[start] != '"' && file.text[start] != '<') return;
  reporter_.report_lint({Code::W105,
                         loc,
                         fmt::format("`{}` is written as a string, but `--var` makes it {}", name,
                                     value.is_number() ? "a number" : "a bool"),
                         {{fmt::format("to keep it a string, pass `--var-string {}=...`", name)}}},
                        nullptr);
}

void ExternalVariables::bind_variables(std::span<const Variable> variables) {
  Scope& root = store_.root_scope();
  std::vector<const Name*> unbound;
  for (const Variable& variable : variables) {
    const Name* name = store_.intern(variable.name);
    const Value value = store_.define_external(name, variable);
    if (value.is_sequence() || value.is_map()) containers_.push_back(value);
    const auto later = variables.subspan(static_cast<std::size_t>(&variable - variables.data()) + 1);
    bool replaces = false;
    for (std::uint32_t i = root.layout().first_value(name); i != kNone; i = root.layout().next_value(i)) {
      if (!is_replaceable(i)) continue;
      replaces = true;
      if (variable.has_guessed_type && std::ranges::count(later, variable.name, &Variable::name) == 0)
        check_type_is_kept(i, value);
      root.slots()[i] = value;
      if (!item_at(root, i).has(Item::kLambda)) continue;
      root.slots()[i] = kFailed;
      reporter_.report({Code::E050, loc_at(root, i),
                        fmt::format("an external variable cannot replace the function `{}`", name->text)},
                       nullptr);
    }
    if (!replaces) unbound.push_back(name);
  }
  for (const Hyphenation& word : variables.empty() ? std::span<const Hyphenation>() : image_.hyphenations) {
    std::uint64_t missing = word.missing;
    std::vector<std::string_view> parts;
    for (std::string_view rest = word.word; missing != 0; missing >>= 1) {
      const std::string_view part = parts.emplace_back(rest.substr(0, rest.find('-')));
      if ((missing & 1) != 0 && std::ranges::count(variables, part, &Variable::name) == 0) break;
      rest.remove_prefix(std::min(rest.size(), part.size() + 1));
    }
    if (missing != 0) continue;
    reporter_.report(subtraction_report(word.loc, word.word), nullptr);
    for (const std::string_view part : parts) reporter_.is_first(store_.intern(part), Code::W007);
  }
  for (const Name* name : unbound) check_variable_is_read(name);
}

// Of an external variable that replaces nothing.
void ExternalVariables::check_variable_is_read(const Name* name) {
  const Layout& layout = store_.root_scope().layout();
  std::uint32_t hider = layout.first_value(name);
  while (hider != kNone && (layout.items[hider].kind == ItemKind::Let || layout.items[hider].guard != 0))
    hider = layout.next_value(hider);
  const bool is_partial = hider != kNone && layout.items[hider].kind == ItemKind::PartialLet;
  const bool is_read = image_.has(name, Trait::Mentioned) || std::ranges::count(image_.calls_eval, true) != 0;
  if ((is_read && !is_partial) || !reporter_.is_first(name, Code::W007)) return;
  Report made{Code::W007, Loc::None,
              fmt::format("the document never mentions the external variable `{}`", name->text)};
  if (hider != kNone) {
    made.place = loc_at(store_.root_scope(), hider);
    made.message = fmt::format("the external variable `{}` has no effect, since this {} hides it", name->text,
                               is_partial ? "`partial let`" : "attribute");
    made.notes = {{"a variable replaces only a plain top-level `let` or an export"}};
  } else {
    Suggestion suggestion(name->text);
    for (std::uint32_t i = 0; i < layout.items.size(); ++i) {
      if (is_replaceable(i)) suggestion.consider(layout.items[i].name->text);
    }
    made.notes = {{suggestion.note()}};
  }
  reporter_.report(std::move(made), nullptr, name->text);
}

}  // namespace wcl::core
