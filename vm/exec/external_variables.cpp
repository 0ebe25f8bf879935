#include "vm/exec/external_variables.h"

#include <algorithm>
#include <cstdint>

#include "vm/store/reporter.h"
#include "vm/store/scopes.h"
#include "vm/store/step.h"
#include "vm/store/store.h"

namespace wcl::core {

void ExternalVariables::bind_variables(std::span<const Variable> variables) {
  Scope& root = store_.root_scope();
  std::vector<const Name*> unbound;
  for (const Variable& variable : variables) {
    const Name* name = store_.intern(variable.name);
    const Value value = store_.define_external(name, variable);
    bool replaces = false;
    for (std::uint32_t i = root.layout().first_value(name); i != kNone; i = root.layout().next_value(i)) {
      const Item& item = item_at(root, i);
      if (item.kind != ItemKind::Export &&
          (item.kind != ItemKind::Let || !image_.entry->holds(loc_at(root, i))))
        continue;
      replaces = true;
      root.slots()[i] = value;
      if (!item.has(Item::kLambda)) continue;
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
  }
  reporter_.report(std::move(made), nullptr, name->text);
}

}  // namespace wcl::core
