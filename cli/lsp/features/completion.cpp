// Completion. A word is put at the cursor and the text parsed again, so the parser tells what may stand
// there.
#include <absl/container/flat_hash_set.h>
#include <absl/strings/ascii.h>
#include <fmt/core.h>

#include <algorithm>

#include "cli/lsp/features/describe.h"
#include "cli/lsp/features/words.h"
#include "runtime/fault/codes.h"
#include "runtime/platform/scan.h"
#include "stdlib/builtin.h"
#include "stdlib/schema.h"

namespace wcl::lsp {
namespace {

using Form = Region::Form;
using Words = std::initializer_list<std::string_view>;

constexpr std::string_view kProbe = "_cursor_";
constexpr std::size_t kMostItems = 500;

// The protocol's `CompletionItemKind`.
enum class Icon : std::uint8_t {
  Function = 3,
  Field = 5,
  Variable = 6,
  Class = 7,
  Interface = 8,
  Property = 10,
  Enum = 13,
  Keyword = 14,
  Reference = 18,
  EnumMember = 20,
  TypeParameter = 25,
};

struct Candidate {
  std::string_view label;
  Icon icon;
  const Declaration* declaration = nullptr;
  const core::Builtin* builtin = nullptr;
  const core::BuiltinDecorator* decorator = nullptr;
  std::string_view after{};
};

Icon icon_of(const Declaration& declaration) {
  switch (declaration.sort) {
    case Sort::Let:
    case Sort::Export: return parameter_list_of(declaration).empty() ? Icon::Variable : Icon::Function;
    case Sort::Parameter: return Icon::Variable;
    case Sort::Field: return Icon::Field;
    case Sort::Schema: return Icon::Class;
    case Sort::DecoratorSchema: return Icon::Interface;
    case Sort::SymbolSet: return Icon::Enum;
    case Sort::Symbol: return Icon::EnumMember;
    default: return declaration.sort >= Sort::Macro ? Icon::Function : Icon::Property;
  }
}

Regions regions_of(const Object& object) {
  Regions regions;
  for (const MergedScope* body : object.bodies)
    std::ranges::copy(body->regions(), std::back_inserter(regions));
  return regions;
}

bool has_id(const Object& object) {
  if (object.form != Object::Form::Bodies) return object.form == Object::Form::Any;
  return std::ranges::any_of(regions_of(object), [](const Region* body) {
    return body->form == Form::Block && (body->owner->id || body->owner->has_computed_id);
  });
}

class Completer {
 public:
  Completer(TextBinder& binder, const Index& file, const Token* token, std::uint32_t cursor)
      : binder_(binder), file_(file), token_(token), cursor_(cursor), region_(file.region_at(cursor)) {}

  std::vector<Candidate> run() {
    // At the end of a body `@name` is a call, but while it is typed it is more likely a decorator.
    const Declaration* declared = token_->role == TokenRole::Decorator ? nullptr : file_.declared_by(token_);
    if (declared && declared->id == token_) {
      if (declared->is_partial) add_ids(declared->name);
    } else if (declared && (declared->sort == Sort::Block || declared->sort == Sort::Attribute ||
                            declared->sort == Sort::Call)) {
      add_items(*declared);
    } else if (!declared) {
      add_for_role();
    }
    return std::move(found_);
  }

 private:
  void add(const Candidate& candidate) {
    if (candidate.label.empty() || candidate.label.find(kProbe) != std::string_view::npos) return;
    if (taken_.insert(candidate.label).second) found_.push_back(candidate);
  }
  void add(const Declaration& one, std::string_view after = "") {
    add({.label = one.name, .icon = icon_of(one), .declaration = &one, .after = after});
  }
  void add_words(Words words, Icon icon = Icon::Keyword) {
    for (const std::string_view word : words) add({word, icon});
  }
  void add_kind(std::string_view kind) {
    if (taken_.contains(kind)) return;
    const Declarations schemas = binder_.globals(Sort::Schema, kind);
    add({kind, Icon::Class, schemas.empty() ? nullptr : schemas[0]});
  }
  void add_id(const Declaration& block) { add({block.id_text(), Icon::Reference, &block}); }

  template <typename Visit>
  void each_in(const Regions& bodies, const Visit& visit) {
    for (const Region* body : bodies) {
      for (const Declaration* one = body->first; one; one = one->next) visit(*one);
    }
  }
  template <typename Visit>
  void each_block(const Visit& visit) {
    for (const auto& file : binder_.files()) {
      for (const Declaration& one : file->declarations()) {
        if (one.sort == Sort::Block) visit(one);
      }
    }
  }

  void add_globals(Sort sort) {
    for (const auto& file : binder_.files()) {
      for (const Declaration* global : file->globals()) {
        if (global->sort == sort && global->name != "_root" && !global->name.starts_with("table:"))
          add(*global);
      }
    }
  }
  void add_kinds() {
    add_globals(Sort::Schema);
    each_block([&](const Declaration& block) { add_kind(block.name); });
  }
  void add_ids(std::string_view kind) {
    each_block([&](const Declaration& block) {
      if (kind.empty() || block.name == kind) add_id(block);
    });
  }
  void add_functions() {
    add_globals(Sort::Function);
    for (const core::Builtin& one : core::all_builtins()) add({one.name, Icon::Function, nullptr, &one});
  }

  // Offers the kinds that a schema's `@child` and `@children` name. Returns false if it has neither.
  bool add_children(const Declaration* schema) {
    if (!schema) return false;
    const Index& file = schema->file();
    bool has_rule = false;
    for (const Token* at = file.token_before(schema->extent.begin + 1); at->range.end < schema->extent.end;
         ++at) {
      if (!file.is(at, TokenRole::Decorator, "@child") && !file.is(at, TokenRole::Decorator, "@children"))
        continue;
      has_rule = true;
      for (const Token* close = file.closer_of(at + 1); close && at < close; ++at) {
        if (at->role == TokenRole::String) add_kind(file.name(at));
      }
    }
    return has_rule;
  }

  void add_missing_fields(const Declaration& block, const Declaration* schema, std::string_view after) {
    each_in(binder_.scope_of(*block.body).regions(), [&](const Declaration& one) {
      if (one.sort == Sort::Attribute || one.sort == Sort::Table) taken_.insert(one.name);
    });
    Declarations fields = TextBinder::fields_of(schema);
    std::ranges::stable_partition(fields, [](const Declaration* field) {
      return !field->decorator("optional") && !field->decorator("default") && !field->decorator("inline");
    });
    for (const Declaration* field : fields) add(*field, after);
    if (schema && !schema->decorator("open")) return;
    for (const Declaration* other : binder_.blocks_of_kind(block.name)) {
      for (const Declaration* one = other->body->first; one; one = one->next) {
        if (one->sort == Sort::Attribute) add(*one, after);
      }
    }
  }

  void add_items(const Declaration& item) {
    const Declaration* block = item.region->form == Form::Block ? item.region->owner : nullptr;
    const Declaration* schema = block ? binder_.schema_of(*block) : nullptr;
    if (block) add_missing_fields(*block, schema, item.sort == Sort::Attribute ? "" : " = ");
    if (item.region->owner && item.region->owner->sort == Sort::Validation) add_words({"check", "message"});
    if (item.sort == Sort::Attribute) return;
    if (!add_children(schema)) add_kinds();
    add_globals(Sort::Macro);
    add_words({"let", "for", "if", "else", "table", "partial", "assert"});
    if (region_.form != Form::Module) return;
    add_words(
        {"import", "export", "schema", "decorator_schema", "symbol_set", "macro", "declare", "validation"});
  }

  void add_members(const Object& object) {
    if (object.form == Object::Form::Kind) {
      each_in(regions_of(object), [&](const Declaration& one) {
        if (one.sort == Sort::Block && one.name == object.kind) add_id(one);
      });
      return add_members(binder_.nameless_in(object));
    }
    Regions bodies = regions_of(object);
    if (object.form == Object::Form::Any) {
      for (const Declaration* block : binder_.blocks_of_kind(object.kind)) bodies.push_back(block->body);
    }
    for (const Declaration* field : TextBinder::fields_of(object.schema)) add(*field);
    each_in(bodies, [&](const Declaration& one) {
      if (one.sort >= Sort::Attribute && one.sort <= Sort::Field) add(one);
      if (one.sort == Sort::Block) add_kind(one.name);
    });
  }

  // Offers the symbols of a `@symbol_set`, if the cursor is in the value of an attribute whose field has one.
  void add_symbols() {
    const Token* sign = token_ - 1;
    while (sign->role == TokenRole::Comma || sign->role == TokenRole::OpenGroup ||
           sign->role == TokenRole::Symbol)
      --sign;
    const Declaration* attribute = sign->role == TokenRole::Assign ? file_.declared_by(sign - 1) : nullptr;
    for (const Declaration* field : attribute ? binder_.fields_for(*attribute) : Declarations()) {
      const Token* decorator = field->decorator("symbol_set");
      if (!decorator) continue;
      for (const Declaration* set : binder_.globals(Sort::SymbolSet, field->file().name(decorator + 2))) {
        each_in({set->body}, [&](const Declaration& symbol) { add(symbol); });
      }
    }
  }

  void add_argument_names(const CallSite& call) {
    const Meaning called = binder_.meaning_of(file_, call.callee);
    const std::string_view after = token_->role == TokenRole::Key ? "" : " = ";
    if (called.decorator) {
      for (const std::string_view name : parameters_of(*called.decorator)) {
        add({.label = name, .icon = Icon::Field, .after = after});
      }
    }
    if (called.builtin) {
      for (const std::string_view name : named_options_of(*called.builtin))
        add({.label = name, .icon = Icon::Field, .after = after});
    }
    for (const Declaration* callee : called.declarations) {
      if (!callee->body || callee->sort == Sort::Function) continue;
      each_in({callee->body}, [&](const Declaration& one) {
        if (one.sort == Sort::Parameter || one.sort == Sort::Field) add(one, after);
      });
    }
  }

  void add_variables() {
    for (const Region* region = &region_; region; region = region->parent) {
      if (region->form == Form::Map || region->form == Form::Fields) continue;
      const auto add_if_visible = [&](const Declaration& one) {
        if (one.sort > Sort::Field || !is_word(one.name) || taken_.contains(one.name)) return;
        const Declarations visible = binder_.variables(file_, cursor_, one.name);
        if (!visible.empty()) add(*visible[0]);
      };
      each_in(binder_.scope_of(*region).regions(), add_if_visible);
      if (region->form != Form::Block) continue;
      for (const Declaration* field : TextBinder::fields_of(binder_.schema_of(*region->owner)))
        add_if_visible(*field);
    }
  }

  void add_allowances() {
    add_words({"shadowing", "unused_binding", "deprecated_field"});
    for (std::size_t number = 0; number < core::all_codes().size(); ++number) {
      if (const auto code = static_cast<core::Code>(number); core::is_lint(code))
        add({core::lint_name(code), Icon::Keyword});
    }
  }

  void add_operands() {
    const std::optional<CallSite> call = file_.call_after(token_);
    if (call && file_.spelling(call->callee) == "@allow") return add_allowances();
    if (call && file_.spelling(call->callee) == "ref") add_ids("");
    add_symbols();
    add_variables();
    if (call && call->argument == token_) add_argument_names(*call);
    add_members(binder_.object_for(file_, token_[-1].role == TokenRole::OpenTight ? token_ + 1 : token_));
    add_functions();
    add_words({"true", "false", "null", "if", "query", "ref"});
    for (const Region* region = &region_; region; region = region->parent) {
      each_in(binder_.scope_of(*region).regions(), [&](const Declaration& one) {
        if (one.sort == Sort::Block) add_kind(one.name);
        if (one.id && is_word(one.id_text())) add_id(one);
      });
    }
  }

  void add_in_string() {
    if (file_.is(token_ - 1, TokenRole::OpenTight, "["))
      return add_members(binder_.object_for(file_, token_));
    const std::optional<CallSite> call = file_.call_after(token_);
    if (!call) return;
    const std::string_view called = file_.spelling(call->callee);
    if (called == "ref") add_ids("");
    if (called == "@allow") add_allowances();
    if (called == "conform" && call->argument == token_ && call->number > 0) add_globals(Sort::Schema);
    if (called == "@symbol_set") add_globals(Sort::SymbolSet);
    if (!binder_.meaning_of(file_, token_).kind.empty()) add_kinds();
  }

  // The cursor is in text that the parser skipped, so this guesses from what stands before it.
  void add_after_error() {
    const std::string_view skipped = text_of(file_).view({token_->range.begin, cursor_});
    std::string_view before = skipped;
    while (!before.empty() && core::is_word_byte(before.back())) before.remove_suffix(1);
    const std::string_view line = skipped.substr(skipped.rfind('\n') + 1);
    const bool is_quoted = std::ranges::count(line, '"') % 2 == 1 && !before.ends_with("${");
    if (is_quoted || line.find("//") != std::string_view::npos || before.ends_with('.')) return;
    if (before.ends_with('@')) return add_decorators();
    const bool follows_at_once = before.find_first_not_of(" \t\n") == std::string_view::npos;
    if (follows_at_once && file_.is(token_ - 1, TokenRole::Binary, "|"))
      return add_words({"where", "select", "order_by", "has"});
    if (follows_at_once && token_[-1].role == TokenRole::Parameter) return add_words({"in"});
    if (region_.owner && region_.owner->sort == Sort::AttributeMacro) {
      add_words({"inject", "set", "remove", "update", "when", "let", "assert"});
    }
    if (region_.form != Form::Fields || region_.owner->sort == Sort::Table) add_operands();
  }

  void add_decorators() {
    for (const Sort sort : {Sort::AttributeMacro, Sort::DecoratorSchema}) add_globals(sort);
    for (const core::BuiltinDecorator& one : core::builtin_decorators()) {
      add({.label = one.name, .icon = Icon::Interface, .decorator = &one});
    }
  }

  // `has_operand` is false for the `.a` of a query's step, where nothing stands before the dot.
  void add_after_dot(bool has_operand) {
    // After a number, the dot belongs to a float that is being typed.
    if (has_operand && token_[-2].role == TokenRole::Number) return;
    if (has_operand && file_.is(token_ - 2, TokenRole::Variable, "self") && region_.is_in_attribute_macro())
      return add_words({"id", "kind", "name", "attr", "has", "args", "decorators"}, Icon::Property);
    const Object object = binder_.object_for(file_, token_);
    add_members(object);
    if (has_operand && (found_.empty() || token_->role == TokenRole::Callee)) add_functions();
    if (has_id(object)) add_words({"id"}, Icon::Property);
  }

  void add_for_role() {
    const bool follows_dot = token_[-1].role == TokenRole::Dot;
    switch (token_->role) {
      case TokenRole::Variable: return add_operands();
      case TokenRole::Callee:
        if (!follows_dot) return add_operands();
        [[fallthrough]];
      case TokenRole::Member: return add_after_dot(follows_dot);
      case TokenRole::Kind: return add_kinds();
      case TokenRole::Id:
      case TokenRole::Identifier:
        if (token_[-1].role == TokenRole::Kind) return add_ids(file_.name(token_ - 1));
        return add_ids("");
      case TokenRole::Decorator: return add_decorators();
      case TokenRole::Symbol:
        add_symbols();
        if (found_.empty()) add_globals(Sort::Symbol);
        return;
      case TokenRole::Type:
        if (!binder_.meaning_of(file_, token_).kind.empty()) return add_globals(Sort::Schema);
        for (const std::string_view name : core::type_names()) add({name, Icon::TypeParameter});
        return;
      case TokenRole::Key:
        if (const auto call = file_.call_after(token_)) add_argument_names(*call);
        return;
      case TokenRole::String: return add_in_string();
      case TokenRole::Skipped: return add_after_error();
      default: return;
    }
  }

  TextBinder& binder_;
  const Index& file_;
  const Token* token_;
  std::uint32_t cursor_;
  const Region& region_;
  std::vector<Candidate> found_;
  absl::flat_hash_set<std::string_view> taken_;
};

// The text that a candidate inserts. A name that is no word gets quotes, unless it goes into a string, a
// symbol or an ID.
std::string spelled(const Candidate& candidate, TokenRole role) {
  if (candidate.icon == Icon::EnumMember && role != TokenRole::Symbol)
    return fmt::format(":{}", candidate.label);
  const bool is_id = candidate.icon == Icon::Reference && role != TokenRole::Member &&
                     candidate.declaration->id->role != TokenRole::String;
  const bool is_plain =
      is_word(candidate.label) || is_id || role == TokenRole::String || role == TokenRole::Symbol;
  return fmt::format("{0}{1}{0}{2}", is_plain ? "" : "\"", candidate.label, candidate.after);
}

Data write_item(const Request& request, const Candidate& candidate, std::size_t rank, Data edit) {
  const Icon plainer = candidate.icon == Icon::EnumMember ? Icon::Enum : Icon::Class;
  Data::Map item{{"label", candidate.label},
                 {"kind", request.client.completion_kinds.choose(static_cast<int>(candidate.icon),
                                                                 static_cast<int>(plainer))},
                 {"sortText", fmt::format("{:03}", rank)},
                 {"textEdit", std::move(edit)}};
  std::string doc;
  if (candidate.declaration) {
    item.emplace_back("detail", heading_of(*candidate.declaration));
    doc = doc_of(*candidate.declaration);
  } else if (candidate.builtin) {
    item.emplace_back("detail", heading_of(*candidate.builtin));
    doc = candidate.builtin->doc;
  } else if (candidate.decorator) {
    item.emplace_back("detail", heading_of(*candidate.decorator));
  }
  if (!doc.empty())
    item.emplace_back("documentation", documentation(request.client.reads_markdown_in_completion, doc));
  return item;
}

bool holds_letters_of(std::string_view label, std::string_view typed) {
  for (const char letter : label) {
    const auto lower = [](char byte) { return absl::ascii_tolower(static_cast<unsigned char>(byte)); };
    if (!typed.empty() && lower(letter) == lower(typed[0])) typed.remove_prefix(1);
  }
  return typed.empty();
}

}  // namespace

Data completion(Request& request) {
  if (std::optional<Data> paths = complete_path(request)) return *paths;
  const Text& text = request.text();
  const std::uint32_t cursor = request.offset();
  std::string probed;
  probed.reserve(text.size() + kProbe.size() + FileContent::kPadding);
  probed.append(text.view().substr(0, cursor)).append(kProbe).append(text.view().substr(cursor));
  const auto file =
      std::make_shared<const IndexedText>(std::make_shared<const Text>(text.with(std::move(probed))));
  const Token* token = file->token_before(cursor + 1);

  std::uint32_t begin = cursor;
  while (begin > 0 && core::is_word_byte(text.view()[begin - 1])) --begin;
  const bool is_number = begin < cursor && text.view()[begin] <= '9';
  if (const TextRange name = file->name_range(token);
      token->role != TokenRole::Skipped && sema::contains(name, cursor)) {
    begin = std::max(name.begin, text.line_around(cursor).begin);
  }
  TextBinder binder = request.binder_for(request.first_entry(), file);
  std::vector<Candidate> candidates;
  if (sema::contains(token->range, cursor) && !(is_number && token->role == TokenRole::Skipped)) {
    candidates = Completer(binder, *file, token, cursor).run();
  }

  // The editor filters the list by itself. Only a list that is too long to send is filtered here.
  const bool is_cut = candidates.size() > kMostItems;
  if (is_cut) {
    const std::string_view typed = text.view({begin, cursor});
    std::erase_if(candidates, [&](const Candidate& one) { return !holds_letters_of(one.label, typed); });
    std::ranges::stable_partition(candidates,
                                  [&](const Candidate& one) { return one.label.starts_with(typed); });
    candidates.resize(std::min(candidates.size(), kMostItems));
  }
  Data::List items;
  for (const Candidate& candidate : candidates) {
    const Data edit = text.write_edit({begin, cursor}, spelled(candidate, token->role));
    items.push_back(write_item(request, candidate, items.size(), edit));
  }
  return Data::map({{"isIncomplete", is_cut}, {"items", std::move(items)}});
}

}  // namespace wcl::lsp
