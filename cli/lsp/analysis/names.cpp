// From a token to what it names.
#include <algorithm>

#include "cli/lsp/analysis/resolver.h"
#include "stdlib/builtin.h"
#include "stdlib/schema.h"

namespace wcl::lsp {
namespace {

using Form = Scope::Form;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_binding(const Declaration* one) { return one->sort <= Sort::Parameter; }

bool is_argument_of(const Index& file, const Token* token, std::string_view function) {
  return token[-1].role == Role::OpenTight && file.is(token - 2, Role::Callee, function);
}

// The declaration that a decorator stands on.
const Declaration* carrier_of(const Index& file, const Token* decorator) {
  const auto& all = file.declarations();
  const auto after = std::ranges::upper_bound(all, decorator, {}, &Declaration::token);
  if (after != all.end() && after->extent.begin <= decorator->range.begin) return &*after;
  return after == all.begin() ? nullptr : &after[-1];
}

}  // namespace

bool takes_member_name(std::string_view function) {
  return is_one_of(function, {"has", "attr", "find", "remove_rows", "update_rows"});
}

Resolver::Resolver(std::vector<std::shared_ptr<const Index>> files) : files_(std::move(files)) {
  for (const auto& file : files_) {
    for (const Declaration* global : file->globals()) globals_[global->name].push_back(global);
  }
}

Declarations Resolver::globals(Sort sort, std::string_view name) {
  Declarations found;
  if (const auto named = globals_.find(name); named != globals_.end()) found = named->second;
  std::erase_if(found, [&](const Declaration* one) { return one->sort != sort; });
  return found;
}

Meaning Resolver::kind_named(std::string_view kind) { return {globals(Sort::Schema, kind), kind}; }

void Resolver::list_blocks() {
  if (std::exchange(has_listed_blocks_, true)) return;
  for (const auto& file : files_) {
    for (const Declaration& one : file->declarations()) {
      if (one.sort == Sort::Block) by_kind_[one.name].push_back(&one);
      if (one.id) by_id_[one.id_text()].push_back(&one);
    }
  }
}

const Declarations& Resolver::blocks_of_kind(std::string_view kind) {
  list_blocks();
  return by_kind_[kind];
}

const Declarations& Resolver::blocks_with_id(std::string_view id) {
  list_blocks();
  return by_id_[id];
}

// Bindings before attributes; and a declaration is invisible to its own expression.
Declarations Resolver::in_scope(const Scope& scope, std::uint32_t offset, std::string_view name) {
  Declarations bindings;
  Declarations attributes;
  for (const Scope* body : bodies_of(scope)) {
    for (const Declaration* one : body->find(Space::Value, name)) {
      const bool is_here = &one->file() == &scope.file;
      if (is_here && one->sort != Sort::Parameter && contains(one->extent, offset)) continue;
      if (scope.form == Form::Lets && one->extent.begin > offset) continue;
      const bool is_shared = one->sort == Sort::Export || one->is_partial;
      if (!is_binding(one)) {
        attributes.push_back(one);
      } else if (body == &scope || is_shared) {
        bindings.push_back(one);
      }
    }
  }
  if (scope.form == Form::Lets && bindings.size() > 1) return {bindings.back()};
  const auto is_private = [](const Declaration* one) { return one->sort == Sort::Let && !one->is_partial; };
  if (std::ranges::any_of(bindings, is_private)) std::erase_if(bindings, std::not_fn(is_private));
  if (!bindings.empty()) return bindings;
  if (!attributes.empty() || scope.form != Form::Block) return attributes;
  Declarations supplied = fields_of(schema_of(*scope.owner), name);
  std::erase_if(supplied, [&](const Declaration* field) {
    return scope.has(Space::Value, name) || (!field->decorator("default") && !field->decorator("inline"));
  });
  return supplied;
}

Declarations Resolver::variables(const Index& file, std::uint32_t offset, std::string_view name) {
  Declarations attributes;
  for (const Scope* scope = &file.scope_at(offset); scope; scope = scope->parent) {
    if (scope->form == Form::Map || scope->form == Form::Fields) continue;
    if (scope->form == Form::Module && !attributes.empty()) break;
    Declarations found = in_scope(*scope, offset, name);
    if (found.empty()) continue;
    // A loop variable or macro parameter wins over the attributes of the blocks in its body.
    if (found[0]->sort == Sort::Parameter || (is_binding(found[0]) && attributes.empty())) return found;
    if (is_binding(found[0])) break;
    if (attributes.empty()) attributes = std::move(found);
  }
  return attributes;
}

Meaning Resolver::look_up(const Index& file, std::uint32_t offset, std::string_view name) {
  Declarations found = variables(file, offset, name);
  for (const Scope* scope = &file.scope_at(offset); scope && found.empty(); scope = scope->parent) {
    bool is_kind = false;
    for (const Scope* body : bodies_of(*scope)) {
      std::ranges::copy(body->find(Space::Id, name), std::back_inserter(found));
      is_kind |= body->has(Space::Kind, name);
    }
    if (is_kind && found.empty()) return kind_named(name);
  }
  if (found.empty()) found = globals(Sort::Function, name);
  if (!found.empty()) return {found};
  if (const core::Builtin* builtin = core::find_builtin(name)) return {.builtin = builtin};
  if (!globals(Sort::Schema, name).empty()) return kind_named(name);
  return {globals(Sort::SymbolSet, name)};
}

Meaning Resolver::declared(const Declaration& declaration, const Token* token) {
  const Index& file = declaration.file();
  if (declaration.sort == Sort::Call) return {globals(Sort::Macro, declaration.name)};
  if (declaration.sort == Sort::Schema || (declaration.sort == Sort::Block && token == declaration.token)) {
    return kind_named(declaration.name);
  }
  if (declaration.sort == Sort::Block && token->role == Role::Id) {
    // In a macro, a bare ID may be one of its parameters or `let`s.
    Declarations named = variables(file, token->range.begin, declaration.id_text());
    const Scope* scope = !named.empty() && is_binding(named[0]) ? named[0]->scope : nullptr;
    while (scope && scope->form != Form::Macro) scope = scope->parent;
    if (scope) return {named};
  }
  const bool is_block = declaration.sort == Sort::Block;
  const bool is_merged = declaration.is_partial || declaration.sort == Sort::Export ||
                         declaration.sort == Sort::Attribute || declaration.sort == Sort::Table;
  if (!is_merged && !is_block && declaration.sort != Sort::Let && declaration.sort != Sort::Field) {
    return {{&declaration}};
  }
  Declarations alike{&declaration};
  for (const Scope* body : is_merged ? bodies_of(*declaration.scope) : Scopes{declaration.scope}) {
    if (body->form == Form::Lets) continue;
    for (const Declaration* one : body->find(is_block ? Space::Id : Space::Value, file.name(token))) {
      if (one != &declaration && one->sort == declaration.sort && one->name == declaration.name)
        alike.push_back(one);
    }
  }
  return {alike};
}

// Only a `let` that is written as a lambda hides a function.
Meaning Resolver::callee(const Index& file, const Token* token) {
  const std::string_view name = file.name(token);
  if (token[-1].role == Role::Dot) {
    Meaning member = member_of(object_for(file, token), name);
    if (!member.declarations.empty() && member.declarations[0]->sort == Sort::Key) return member;
  }
  const Declarations found = variables(file, token->range.begin, name);
  const auto starts_lambda = [](const Token& one) { return one.role == Role::Parameter; };
  if (!found.empty() && is_binding(found[0])) {
    const auto value = found[0]->value();
    if (std::ranges::any_of(value.first(std::min<std::size_t>(value.size(), 3)), starts_lambda))
      return {found};
  }
  if (Declarations functions = globals(Sort::Function, name); !functions.empty()) return {functions};
  if (const core::Builtin* builtin = core::find_builtin(name)) return {.builtin = builtin};
  return {found};
}

Meaning Resolver::decorator(std::string_view name) {
  for (const Sort sort : {Sort::AttributeMacro, Sort::DecoratorSchema, Sort::Macro}) {
    if (Declarations found = globals(sort, name); !found.empty()) return {found};
  }
  const auto all = core::builtin_decorators();
  const auto found = std::ranges::find(all, name, &core::BuiltinDecorator::name);
  return {.decorator = found == all.end() ? nullptr : &*found};
}

Meaning Resolver::argument_name(const Index& file, const Token* token) {
  const std::optional<CallSite> call = file.call_after(token);
  if (!call) return {};
  const Declarations called = meaning_of(file, call->callee).declarations;
  if (called.empty() || !called[0]->body) return {};
  Declarations found = called[0]->body->find(Space::Value, file.name(token));
  std::erase_if(found,
                [](const auto* one) { return one->sort != Sort::Parameter && one->sort != Sort::Field; });
  return {found};
}

// The block with that ID in the nearest scope, or else anywhere.
Meaning Resolver::identified(const Index& file, const Token* token, std::string_view kind) {
  const auto of_kind = [&](Declarations blocks) {
    std::erase_if(blocks, [&](const Declaration* one) { return !kind.empty() && one->name != kind; });
    return blocks;
  };
  Declarations found;
  for (const Scope* scope = &file.scope_at(token->range.begin); scope && found.empty();
       scope = scope->parent) {
    for (const Scope* body : bodies_of(*scope)) {
      const Space space = kind == "table" ? Space::Value : Space::Id;
      Declarations here = body->find(space, file.name(token));
      std::ranges::copy(kind == "table" ? here : of_kind(here), std::back_inserter(found));
    }
  }
  return {found.empty() ? of_kind(blocks_with_id(file.name(token))) : found};
}

// A string or bare word that names something because of the call or decorator that it stands in.
Meaning Resolver::mentioned(const Index& file, const Token* token) {
  const std::optional<CallSite> call = file.call_after(token);
  if (!call) return {};
  const std::string_view called = file.spelling(call->callee);
  const std::string_view name = file.name(token);
  if (is_one_of(called, {"@schema", "@child", "@children", "@parent", "@ref"})) return kind_named(name);
  if (called == "@symbol_set") return {globals(Sort::SymbolSet, name)};
  if (is_one_of(called, {"@tagged", "@table_index", "@partial_requires", "@constraint"})) {
    const Declaration* carrier = carrier_of(file, call->callee);
    if (carrier && carrier->sort == Sort::Field) carrier = carrier->scope->owner;
    return carrier ? member_of(object_of({carrier}), name) : Meaning();
  }
  if (token->role != Role::String || token != call->argument) return {};
  if (called == "ref") return identified(file, token, "");
  const bool is_method = call->callee[-1].role == Role::Dot;
  if (call->number == (is_method ? 0U : 1U)) {
    if (called == "has_decorator") return decorator(name);
    if (takes_member_name(called))
      return member_of(object_ending_at(file, (is_method ? call->callee : token) - 2), name);
  }
  const bool reflects = is_one_of(called, {"type_fields", "child_types", "has_schema"});
  return reflects && !globals(Sort::Schema, name).empty() ? kind_named(name) : Meaning();
}

Meaning Resolver::meaning_at(const Index& file, const Token* token, std::uint32_t offset) {
  if (token->role != Role::Skipped) return meaning_of(file, token);
  const TextRange word = file.text().word_around(offset);
  if (word.begin == word.end || file.text().view({0, word.begin}).ends_with('.')) return {};
  return look_up(file, word.begin, file.text().view(word));
}

Meaning Resolver::meaning_of(const Index& file, const Token* token) {
  const std::string_view name = file.name(token);
  if (name.empty()) return {};
  if (const Declaration* declaration = file.declared_by(token)) return declared(*declaration, token);
  const Token* before = token - (token[-1].role == Role::Dot ? 2 : 1);
  const bool follows_kind = token[-1].range.end == token->range.begin &&
                            (before->role == Role::Kind || before->role == Role::Member);
  switch (token->role) {
    case Role::Kind:
      if (token[-1].role == Role::Dot) return member_of(object_for(file, token), name);
      return name == "table" || name == "*" || name == "." ? Meaning() : kind_named(name);
    case Role::Id:
      if (follows_kind) return identified(file, token, file.name(before));
      return {variables(file, token->range.begin, name)};
    case Role::Identifier: return identified(file, token, follows_kind ? file.name(before) : "");
    case Role::Callee: return callee(file, token);
    case Role::Decorator: return decorator(name);
    case Role::Member: return member_of(object_for(file, token), name);
    case Role::Key: return argument_name(file, token);
    case Role::Symbol: return {globals(Sort::Symbol, name)};
    case Role::Type: {
      const Declaration* table = file.declared_by(token - 2);
      const bool names_schema =
          file.is(token - 2, Role::Type, "ref") || (table && table->sort == Sort::Table);
      return names_schema ? kind_named(name) : Meaning();
    }
    case Role::String:
      if (follows_kind) return identified(file, token, file.name(before));
      if (file.is(token - 1, Role::OpenTight, "[")) return member_of(object_for(file, token), name);
      return mentioned(file, token);
    case Role::Variable: break;
    default: return {};
  }
  const Declarations visible = variables(file, token->range.begin, name);
  // In a query's condition, the left side of a comparison is the item's member, as is an unknown name.
  const bool is_compared =
      token[1].role == Role::Binary && file.spelling(token + 1).find_first_of("=<>") == 0;
  if (visible.empty() || is_compared || file.is(token + 1, Role::Binary, "!=")) {
    if (Meaning member = member_of(item_of_query(file, token), name); member.is_known()) return member;
  }
  if (!visible.empty()) return {visible};
  if (is_argument_of(file, token, "ref") && token[1].role == Role::CloseGroup)
    return identified(file, token, "");
  if (Meaning meaning = mentioned(file, token); meaning.is_known()) return meaning;
  return look_up(file, token->range.begin, name);
}

}  // namespace wcl::lsp
