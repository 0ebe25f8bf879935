// From a token to what it names.
#include <algorithm>
#include <utility>

#include "frontend/sema/index/text_binder.h"
#include "stdlib/builtin.h"
#include "stdlib/schema.h"

namespace wcl::sema {
namespace {

using Form = Region::Form;

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

bool is_argument_of(const Index& file, const Token* token, std::string_view function) {
  return token[-1].role == TokenRole::OpenTight && file.is(token - 2, TokenRole::Callee, function);
}

// As far as the start of its value tells. A loop's or a macro's variable may hold anything, but seldom does.
bool may_hold_function(const Declaration* one) {
  const std::span<const Token> value = one->value();
  if (one->sort == Sort::Parameter) return one->region->form == Form::Lambda;
  return one->is_variable() && !value.empty() &&
         (value[0].role == TokenRole::Variable || value[0].role == TokenRole::Callee ||
          value[0].role == TokenRole::Keyword);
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
  return is_one_of(function, {"has", "attr", "get", "find", "remove_rows", "update_rows"});
}

TextBinder::TextBinder(std::vector<std::shared_ptr<const Index>> files) : files_(std::move(files)) {
  for (const auto& file : files_) {
    for (const Declaration* global : file->globals()) globals_[global->name].push_back(global);
  }
}

Declarations TextBinder::globals(Sort sort, std::string_view name) {
  Declarations found;
  if (const auto named = globals_.find(name); named != globals_.end()) found = named->second;
  std::erase_if(found, [&](const Declaration* one) { return one->sort != sort; });
  return found;
}

Meaning TextBinder::kind_named(std::string_view kind) { return {globals(Sort::Schema, kind), kind}; }

void TextBinder::list_blocks() {
  if (std::exchange(has_listed_blocks_, true)) return;
  for (const auto& file : files_) {
    for (const Declaration& one : file->declarations()) {
      if (one.sort == Sort::Block) by_kind_[one.name].push_back(&one);
      if (one.id) by_id_[one.id_text()].push_back(&one);
    }
  }
}

const Declarations& TextBinder::blocks_of_kind(std::string_view kind) {
  list_blocks();
  return by_kind_[kind];
}

const Declarations& TextBinder::blocks_with_id(std::string_view id) {
  list_blocks();
  return by_id_[id];
}

// The regions around one use of a name, as a `ScopeChain`.
class TextBinder::Chain {
 public:
  using Link = const Region*;
  using Answer = Declarations;

  Chain(TextBinder& binder, const Index& file, std::uint32_t offset, std::string_view name, core::NameUse use)
      : binder_(binder), file_(file), offset_(offset), name_(name), use_(use) {}

  Link innermost() const { return with_names(&file_.region_at(offset_)); }
  static Link outer(Link region) { return with_names(region->parent); }

  bool add_variables(Link region, Declarations& answer) {
    const auto is_hidden = [&](const Declaration* one) {
      const bool is_lambda =
          use_ != core::NameUse::Value && one->is_variable() && one->is_written_as_lambda();
      const core::VariableCandidate candidate{holds_the_use(*one), one->is_private() && one->region != region,
                                              is_lambda};
      // Within an expression, a `let` sees only those before it.
      return !one->is_variable() || !core::is_visible(candidate, use_) ||
             (region->form == Form::Lets && one->extent.begin > offset_);
    };
    // The region's private variables win over the exports and `partial let`s of its scope.
    answer = region->find(Space::Value, name_);
    std::erase_if(answer, [&](const Declaration* one) { return !one->is_private() || is_hidden(one); });
    if (answer.empty()) {
      answer = binder_.scope_of(*region).find(Space::Value, name_);
      std::erase_if(answer, is_hidden);
    }
    if (answer.empty()) return false;
    if (region->form == Form::Lets) answer.erase(answer.begin(), answer.end() - 1);
    holder_ = region;
    return true;
  }

  bool take_attribute(Link region, Declarations& answer) const {
    Declarations found = binder_.scope_of(*region).find(Space::Value, name_);
    std::erase_if(found, [&](const Declaration* one) { return one->is_variable() || holds_the_use(*one); });
    std::ranges::stable_partition(found, [&](const Declaration* one) { return one->region == region; });
    if (found.empty() && region->form == Form::Block && !region->has(Space::Value, name_)) {
      found = fields_of(binder_.schema_of(*region->owner), name_);
      std::erase_if(found, [](const Declaration* field) {
        return !field->decorator("default") && !field->decorator("inline");
      });
    }
    if (found.empty()) return false;
    answer = std::move(found);
    return true;
  }

  static bool may_be_parameter(const Declarations& variables) {
    return !variables.empty() && variables[0]->sort == Sort::Parameter;
  }
  bool is_declared_in(const Declarations& /*variables*/, Link region) const { return region == holder_; }

 private:
  static Link with_names(Link region) {
    while (region && (region->form == Form::Map || region->form == Form::Fields)) region = region->parent;
    return region;
  }

  bool holds_the_use(const Declaration& one) const {
    return &one.file() == &file_ && one.sort != Sort::Parameter && contains(one.extent, offset_);
  }

  TextBinder& binder_;
  const Index& file_;
  std::uint32_t offset_;
  std::string_view name_;
  core::NameUse use_;
  Link holder_ = nullptr;  // The region from which the variables were found.
};

Declarations TextBinder::variables(const Index& file, std::uint32_t offset, std::string_view name) {
  Chain chain(*this, file, offset, name, core::NameUse::Value);
  return core::nearest_variable_or_attribute(chain);
}

Meaning TextBinder::look_up(const Index& file, std::uint32_t offset, std::string_view name) {
  Declarations found = variables(file, offset, name);
  for (const Region* region = &file.region_at(offset); region && found.empty(); region = region->parent) {
    const MergedScope& scope = scope_of(*region);
    found = scope.find(Space::Id, name);
    if (found.empty() && scope.has(Space::Kind, name)) return kind_named(name);
  }
  if (found.empty()) found = globals(Sort::Function, name);
  if (!found.empty()) return {found};
  if (const core::Builtin* builtin = core::find_builtin(name)) return {.builtin = builtin};
  if (!globals(Sort::Schema, name).empty()) return kind_named(name);
  return {globals(Sort::SymbolSet, name)};
}

Meaning TextBinder::declared(const Declaration& declaration, const Token* token) {
  const Index& file = declaration.file();
  if (token->role == TokenRole::Decorator) return decorator(declaration.name);
  if (declaration.sort == Sort::Call) return {globals(Sort::Macro, declaration.name)};
  if (declaration.sort == Sort::Schema || (declaration.sort == Sort::Block && token == declaration.token)) {
    return kind_named(declaration.name);
  }
  if (declaration.sort == Sort::Block && token->role == TokenRole::Id) {
    // In a macro, a bare ID may be one of its parameters or `let`s.
    Declarations named = variables(file, token->range.begin, declaration.id_text());
    const Region* region = !named.empty() && named[0]->is_variable() ? named[0]->region : nullptr;
    while (region && region->form != Form::Macro) region = region->parent;
    if (region) return {named};
  }
  const bool is_block = declaration.sort == Sort::Block;
  const bool is_merged = declaration.is_partial || declaration.sort == Sort::Export ||
                         declaration.sort == Sort::Attribute || declaration.sort == Sort::Table;
  if (!is_merged && !is_block && declaration.sort != Sort::Let && declaration.sort != Sort::Field) {
    return {{&declaration}};
  }
  Declarations alike{&declaration};
  if (declaration.region->form == Form::Lets) return {std::move(alike)};
  const Space space = is_block ? Space::Id : Space::Value;
  for (const Declaration* one : is_merged ? scope_of(*declaration.region).find(space, file.name(token))
                                          : declaration.region->find(space, file.name(token))) {
    if (one != &declaration && one->sort == declaration.sort && one->name == declaration.name)
      alike.push_back(one);
  }
  return {std::move(alike)};
}

// Only a `let` that is written as a lambda hides a function.
Meaning TextBinder::callee(const Index& file, const Token* token) {
  const std::string_view name = file.name(token);
  if (token[-1].role == TokenRole::Dot) {
    Meaning member = member_of(object_for(file, token), name);
    if (!member.declarations.empty() && member.declarations[0]->sort == Sort::Key) return member;
  }
  Chain chain(*this, file, token->range.begin, name, core::NameUse::HidingFunction);
  if (Declarations lambdas = core::nearest_variable(chain); !lambdas.empty()) return {lambdas};
  if (Declarations functions = globals(Sort::Function, name); !functions.empty()) return {functions};
  const core::Builtin* builtin = core::find_builtin(name);
  if (builtin && !builtin->is_addition) return {.builtin = builtin};
  // Any variable that holds a function wins over a builtin that release 1.0 lacked.
  Declarations found = variables(file, token->range.begin, name);
  if (builtin && std::ranges::none_of(found, may_hold_function)) return {.builtin = builtin};
  return {found};
}

Meaning TextBinder::decorator(std::string_view name) {
  for (const Sort sort : {Sort::AttributeMacro, Sort::DecoratorSchema, Sort::Macro}) {
    if (Declarations found = globals(sort, name); !found.empty()) return {found};
  }
  const auto all = core::builtin_decorators();
  const auto found = std::ranges::find(all, name, &core::BuiltinDecorator::name);
  return {.decorator = found == all.end() ? nullptr : &*found};
}

Meaning TextBinder::argument_name(const Index& file, const Token* token) {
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
Meaning TextBinder::identified(const Index& file, const Token* token, std::string_view kind) {
  const auto of_kind = [&](Declarations blocks) {
    std::erase_if(blocks, [&](const Declaration* one) { return !kind.empty() && one->name != kind; });
    return blocks;
  };
  Declarations found;
  for (const Region* region = &file.region_at(token->range.begin); region && found.empty();
       region = region->parent) {
    const MergedScope& scope = scope_of(*region);
    found = kind == "table" ? scope.find(Space::Value, file.name(token))
                            : of_kind(scope.find(Space::Id, file.name(token)));
  }
  return {found.empty() ? of_kind(blocks_with_id(file.name(token))) : found};
}

// A string or bare word that names something because of the call or decorator that it stands in.
Meaning TextBinder::mentioned(const Index& file, const Token* token) {
  const std::optional<CallSite> call = file.call_after(token);
  if (!call) return {};
  const std::string_view called = file.spelling(call->callee);
  const std::string_view name = file.name(token);
  if (is_one_of(called, {"@schema", "@child", "@children", "@parent", "@ref"})) return kind_named(name);
  if (called == "@symbol_set") return {globals(Sort::SymbolSet, name)};
  if (is_one_of(called, {"@tagged", "@table_index", "@partial_requires", "@constraint"})) {
    const Declaration* carrier = carrier_of(file, call->callee);
    if (carrier && carrier->sort == Sort::Field) carrier = carrier->region->owner;
    return carrier ? member_of(object_of({carrier}), name) : Meaning();
  }
  if (token->role != TokenRole::String || token != call->argument) return {};
  if (called == "ref") return identified(file, token, "");
  const bool is_method = call->callee[-1].role == TokenRole::Dot;
  if (call->number == (is_method ? 0U : 1U)) {
    if (called == "has_decorator") return decorator(name);
    if (takes_member_name(called))
      return member_of(object_ending_at(file, (is_method ? call->callee : token) - 2), name);
  }
  const bool reflects = is_one_of(called, {"type_fields", "child_types", "has_schema", "conform"});
  return reflects && !globals(Sort::Schema, name).empty() ? kind_named(name) : Meaning();
}

Meaning TextBinder::meaning_at(const Index& file, const Token* token, std::uint32_t offset) {
  if (token->role != TokenRole::Skipped) return meaning_of(file, token);
  const TextRange word = file.word_around(offset);
  if (word.begin == word.end || file.view({0, word.begin}).ends_with('.')) return {};
  return look_up(file, word.begin, file.view(word));
}

Meaning TextBinder::meaning_of(const Index& file, const Token* token) {
  const std::string_view name = file.name(token);
  if (name.empty()) return {};
  if (const Declaration* declaration = file.declared_by(token)) return declared(*declaration, token);
  const Token* before = token - (token[-1].role == TokenRole::Dot ? 2 : 1);
  const bool follows_kind = token[-1].range.end == token->range.begin &&
                            (before->role == TokenRole::Kind || before->role == TokenRole::Member);
  switch (token->role) {
    case TokenRole::Kind:
      if (token[-1].role == TokenRole::Dot) return member_of(object_for(file, token), name);
      return name == "table" || name == "*" || name == "." ? Meaning() : kind_named(name);
    case TokenRole::Id:
      if (follows_kind) return identified(file, token, file.name(before));
      return {variables(file, token->range.begin, name)};
    case TokenRole::Identifier: return identified(file, token, follows_kind ? file.name(before) : "");
    case TokenRole::Callee: return callee(file, token);
    case TokenRole::Decorator: return decorator(name);
    case TokenRole::Member: return member_of(object_for(file, token), name);
    case TokenRole::Key: return argument_name(file, token);
    case TokenRole::Symbol: return {globals(Sort::Symbol, name)};
    case TokenRole::Type: {
      const Declaration* table = file.declared_by(token - 2);
      const bool names_schema =
          file.is(token - 2, TokenRole::Type, "ref") || (table && table->sort == Sort::Table);
      return names_schema ? kind_named(name) : Meaning();
    }
    case TokenRole::String:
      if (follows_kind) return identified(file, token, file.name(before));
      if (file.is(token - 1, TokenRole::OpenTight, "[")) return member_of(object_for(file, token), name);
      return mentioned(file, token);
    case TokenRole::Variable: break;
    default: return {};
  }
  const Declarations visible = variables(file, token->range.begin, name);
  // In a query's condition, the left side of a comparison is the item's member, as is an unknown name.
  const bool is_compared =
      token[1].role == TokenRole::Binary && file.spelling(token + 1).find_first_of("=<>") == 0;
  if (visible.empty() || is_compared || file.is(token + 1, TokenRole::Binary, "!=")) {
    if (Meaning member = member_of(item_of_query(file, token), name); member.is_known()) return member;
  }
  if (!visible.empty()) return {visible};
  if (is_argument_of(file, token, "ref") && token[1].role == TokenRole::CloseGroup)
    return identified(file, token, "");
  if (Meaning meaning = mentioned(file, token); meaning.is_known()) return meaning;
  Meaning meaning = look_up(file, token->range.begin, name);
  if (!meaning.builtin || !meaning.builtin->is_addition) return meaning;
  // The bare name of a builtin that release 1.0 lacked is found only as another builtin's argument.
  const std::optional<CallSite> call = file.call_after(token);
  const bool is_passed =
      call && call->argument == token && (token[1].role == TokenRole::Comma || closes(token[1].role));
  return is_passed && core::find_builtin(file.name(call->callee)) ? meaning : Meaning();
}

}  // namespace wcl::sema
