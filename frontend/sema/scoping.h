// The rules of scope, written once: which declarations a bare name can see, and in what order it tries them.
// docs/language/names.md gives them in words.
//
// A program has two forms. `Binder` applies these rules to its linked bodies, for lowering, and `TextBinder`
// to an index of its text, which may have syntax errors, for the language server and the editing commands.
// Each only describes its scopes to the functions here. Where the answer needs a value, such as the condition
// of an `if`, the VM finishes the search in the same order.
#pragma once

#include <concepts>
#include <cstdint>

namespace wcl::core {

// What a name is looked up for.
enum class NameUse : std::uint8_t {
  Value,
  HidingFunction,  // In a call, to tell whether a `let` hides the builtin or host function of that name.
};

// A `let`, export or parameter that has the wanted name, as it is seen from where the name is used.
struct VariableCandidate {
  bool holds_the_use;  // The name stands in this declaration's own expression.
  bool is_private;     // It is a plain `let` of another file, or of another fragment of the block.
  bool is_lambda;      // It is written as one.
};

constexpr bool is_visible(VariableCandidate variable, NameUse use) {
  return !variable.holds_the_use && !variable.is_private && (use == NameUse::Value || variable.is_lambda);
}

// The scopes around one use of one name. A `Link` is one of them, and is false beyond the outermost. An
// `Answer` is empty when it is made.
template <typename Chain>
concept ScopeChain = requires(Chain chain, typename Chain::Link link, typename Chain::Answer answer) {
  { chain.innermost() } -> std::same_as<typename Chain::Link>;
  { chain.outer(link) } -> std::same_as<typename Chain::Link>;
  // Adds the visible variables of that scope to the answer. True if they hide all that are further out.
  { chain.add_variables(link, answer) } -> std::same_as<bool>;
  // If the scope has the name as an attribute, a table or a supplied field, makes that the answer.
  { chain.take_attribute(link, answer) } -> std::same_as<bool>;
  // Whether the variable is, or may be, that of a loop, a macro's parameter or a lambda's.
  { chain.may_be_parameter(answer) } -> std::same_as<bool>;
  { chain.is_declared_in(answer, link) } -> std::same_as<bool>;
};

template <ScopeChain Chain>
typename Chain::Answer nearest_variable(Chain& chain) {
  typename Chain::Answer answer{};
  for (auto link = chain.innermost(); link && !chain.add_variables(link, answer);) link = chain.outer(link);
  return answer;
}

// From the innermost scope outward, and in each the variables before the attributes. A parameter also wins
// over the attributes of the blocks in its body. Blocks and builtins count only if this finds nothing.
template <ScopeChain Chain>
typename Chain::Answer nearest_variable_or_attribute(Chain& chain) {
  typename Chain::Answer answer = nearest_variable(chain);
  if (chain.may_be_parameter(answer)) return answer;
  for (auto link = chain.innermost(); link; link = chain.outer(link)) {
    if (chain.is_declared_in(answer, link) || chain.take_attribute(link, answer)) break;
  }
  return answer;
}

}  // namespace wcl::core
