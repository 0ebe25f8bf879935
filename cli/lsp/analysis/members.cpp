// Which bodies a value comes from, as far as the text tells.
#include <algorithm>

#include "cli/lsp/analysis/resolver.h"

namespace wcl::lsp {
namespace {

using Form = Scope::Form;

constexpr std::uint32_t kDeepest = 64;
constexpr std::uint32_t kMostSteps = 2048;
constexpr std::ptrdiff_t kLongestQuery = 256;

void add_once(Scopes& scopes, const Scope* scope) {
  if (std::ranges::find(scopes, scope) == scopes.end()) scopes.push_back(scope);
}

void join(Object& object, const Object& other) {
  if (!object.is_known()) {
    object = other;
  } else if (object.form == Object::Form::Bodies && other.form == Object::Form::Bodies) {
    object.bodies.insert(object.bodies.end(), other.bodies.begin(), other.bodies.end());
  }
}

// The functions whose result has the elements of their first argument, or is one of them.
bool keeps_elements(std::string_view function) {
  constexpr std::string_view kNames[] = {"filter",  "find",     "first", "last", "at",     "sort_by",
                                         "reverse", "distinct", "take",  "drop", "concat", "merge"};
  return std::ranges::find(kNames, function) != std::end(kNames);
}

// The last token of what a call works on: its receiver, or else its first argument.
const Token* subject_of_call(const Token* callee) {
  if (callee[-1].role == Role::Dot) return callee - 2;
  const Token* at = callee + 2;
  for (int depth = 0; at->role != Role::Skipped; ++at) {
    depth += opens(at->role) - closes(at->role);
    if (depth < 0 || (depth == 0 && at->role == Role::Comma)) break;
  }
  return at - 1;
}

}  // namespace

void Resolver::add_macros(Scopes& bodies) {
  const auto add = [&](Sort sort, std::string_view name) {
    for (const Declaration* macro : globals(sort, name)) add_once(bodies, macro->body);
  };
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    const Scope& body = *bodies[i];
    for (const Declaration* call : body.find(Space::Call, "")) add(Sort::Macro, call->name);
    if (body.form != Form::Block) continue;
    for (const Token* one : body.owner->decorators()) add(Sort::AttributeMacro, body.file.name(one));
  }
}

const Scopes& Resolver::bodies_of(const Scope& scope) {
  if (const auto known = bodies_.find(&scope); known != bodies_.end()) return known->second;
  Scopes bodies{&scope};
  if (scope.form == Form::Module) {
    for (const auto& file : files_) {
      if (file.get() != &scope.file) bodies.push_back(&file->module());
    }
  } else if (const Declaration* block = scope.owner; scope.form == Form::Block && block->is_partial) {
    for (const Scope* around : bodies_of(*block->scope)) {
      for (const Declaration* other : block->id ? around->find(Space::Id, block->id_text())
                                                : around->find(Space::Nameless, block->name)) {
        if (other != block && other->is_partial && other->name == block->name) bodies.push_back(other->body);
      }
    }
  }
  add_macros(bodies);
  return bodies_[&scope] = std::move(bodies);
}

const Declaration* Resolver::schema_of(const Declaration& declaration) {
  const Index& file = declaration.file();
  std::string_view name = declaration.sort == Sort::Block ? declaration.name : "";
  if (const Token* chosen = declaration.decorator("schema"); chosen && chosen[1].role == Role::OpenTight) {
    name = file.name(chosen + (chosen[2].role == Role::Key ? 4 : 2));
  } else if (declaration.sort == Sort::Table && declaration.token[2].role == Role::Type) {
    name = file.name(declaration.token + 2);
  }
  const Declarations found = globals(Sort::Schema, name);
  return found.empty() ? nullptr : found[0];
}

Declarations Resolver::fields_of(const Declaration* schema, std::string_view name) {
  Declarations fields;
  for (const Declaration* one = schema ? schema->body->first : nullptr; one; one = one->next) {
    if (one->sort == Sort::Field && (name.empty() || one->name == name)) fields.push_back(one);
    if (one->sort == Sort::Variant) std::ranges::copy(fields_of(one, name), std::back_inserter(fields));
  }
  return fields;
}

Declarations Resolver::fields_for(const Declaration& attribute) {
  const bool is_ruled = attribute.sort == Sort::Attribute || attribute.sort == Sort::Table;
  if (!is_ruled || attribute.scope->form != Form::Block || attribute.name.empty()) return {};
  return fields_of(schema_of(*attribute.scope->owner), attribute.name);
}

Object Resolver::any_of_kind(std::string_view kind) {
  const Declarations schemas = globals(Sort::Schema, kind);
  return {Object::Form::Any, {}, kind, schemas.empty() ? nullptr : schemas[0]};
}

Object Resolver::nameless_in(const Object& object) {
  Declarations blocks;
  for (const Scope* body : object.bodies) {
    std::ranges::copy(body->find(Space::Nameless, object.kind), std::back_inserter(blocks));
  }
  return object_of(blocks);
}

Meaning Resolver::member_of(const Object& object, std::string_view name) {
  if (name.empty()) return {};
  Declarations found;
  if (object.form == Object::Form::Any) {
    if (found = fields_of(object.schema, name); !found.empty()) return {found};
    const auto [known, is_new] = members_of_kinds_.try_emplace({object.kind, name});
    if (is_new) known->second = member_of(object_of(blocks_of_kind(object.kind)), name);
    return known->second;
  }
  const auto gather = [&](Space space, const auto& is_wanted) {
    for (const Scope* body : object.bodies) {
      std::ranges::copy_if(body->find(space, name), std::back_inserter(found), is_wanted);
    }
    return !found.empty();
  };
  if (object.form == Object::Form::Kind) {
    if (gather(Space::Id, [&](const Declaration* one) { return one->name == object.kind; })) return {found};
    return member_of(nameless_in(object), name);
  }
  if (gather(Space::Value, [](const Declaration* one) { return one->sort >= Sort::Attribute; }))
    return {found};
  const auto has_kind = [&](const Scope* body) { return body->has(Space::Kind, name); };
  if (std::ranges::any_of(object.bodies, has_kind)) return kind_named(name);
  if (gather(Space::Id, [](const Declaration*) { return true; })) return {found};
  return {fields_of(object.schema, name)};
}

Object Resolver::object_of(const Declarations& declarations) {
  Object object;
  for (const Declaration* one : declarations) {
    const auto value = one->value();
    if (one->sort == Sort::Block || one->sort == Sort::Table) {
      join(object, {.bodies = bodies_of(*one->body), .schema = schema_of(*one)});
    } else if (one->sort == Sort::Schema || one->sort == Sort::DecoratorSchema) {
      join(object, {.schema = one});
    } else if (one->sort == Sort::Parameter) {
      join(object, object_of_parameter(*one));
    } else if (one->sort != Sort::Field) {
      join(object, object_of_expression(one->file(), value));
    } else {
      for (const Token& token : value) {
        if (one->file().is(&token, Role::Type, "ref"))
          join(object, any_of_kind(one->file().name(&token + 2)));
      }
    }
  }
  return object;
}

// The first parameter of a loop or lambda is an element of the list that it runs over.
Object Resolver::object_of_parameter(const Declaration& parameter) {
  const Index& file = parameter.file();
  const Scope& scope = *parameter.scope;
  if (scope.first != &parameter) return {};
  Object list;
  if (scope.form == Form::Loop) {
    const Token* in = parameter.token + (parameter.token[1].role == Role::Comma ? 3 : 1);
    const Token* end = in;
    while (end->role != Role::Skipped && &file.scope_at(end->range.end) != &scope) ++end;
    if (end > in) list = object_of_expression(file, {in + 1, end});
  } else if (scope.form == Form::Lambda) {
    const std::optional<CallSite> call = file.call_after(parameter.token - 1);
    if (!call || file.name(call->callee) == "reduce") return {};
    if (const Token* last = subject_of_call(call->callee); last < parameter.token)
      list = object_ending_at(file, last);
  }
  return list.form == Object::Form::Kind ? any_of_kind(list.kind) : list;
}

Object Resolver::object_of_expression(const Index& file, std::span<const Token> tokens) {
  if (tokens.empty()) return {};
  const bool is_bare_query = file.is(tokens.data(), Role::Keyword, "query");
  return is_bare_query ? any_of_kind(file.name(tokens.data() + 1)) : object_ending_at(file, &tokens.back());
}

Object Resolver::object_in_brackets(const Index& file, const Token* close) {
  const Token* open = file.opener_of(close);
  if (!open) return {};
  if (open->role == Role::OpenMap) return {.bodies = {&file.scope_at(open->range.end)}};
  if (file.is(open, Role::OpenGroup, "[")) {
    Object elements;
    for (const Token* at = open + 1; at < close; ++at) {
      if (opens(at->role)) at = file.closer_of(at);
      if (at[1].role == Role::Comma || at + 1 == close) {
        // A map that is written out costs no step, so that a list of any length is followed.
        join(elements,
             at->role == Role::CloseMap ? object_in_brackets(file, at) : object_ending_at(file, at));
      }
    }
    return elements;
  }
  if (open->role != Role::OpenTight) return object_ending_at(file, close - 1);
  if (file.spelling(open) == "[") {
    if (open[1].role == Role::String && open + 2 == close) return object_ending_at(file, open + 1);
    const Object list = object_ending_at(file, open - 1);
    return list.form == Object::Form::Kind ? any_of_kind(list.kind) : list;
  }
  const std::string_view called = open[-1].role == Role::Callee ? file.name(open - 1) : "";
  if (called == "ref") return object_ending_at(file, close - 1);
  if (keeps_elements(called)) return object_ending_at(file, subject_of_call(open - 1));
  if (called != "query") return {};
  const Token* step = close;
  while (step[-1].role == Role::Member || step[-1].role == Role::Dot || step[-1].role == Role::Unary) --step;
  const bool projects = file.is(step - 1, Role::Binary, "|") || file.is(step - 1, Role::Keyword, "select");
  return projects ? Object() : item_of_query(file, close);
}

Object Resolver::object_ending_at(const Index& file, const Token* last) {
  if (depth_ == 0) steps_ = 0;
  if (depth_ == kDeepest || ++steps_ > kMostSteps) return {};
  ++depth_;
  Object object;
  const bool is_member =
      last->role == Role::Member || (last->role == Role::String && file.is(last - 1, Role::OpenTight, "["));
  if (closes(last->role)) {
    object = object_in_brackets(file, last);
  } else if (is_member) {
    const Object outer = object_for(file, last);
    const Meaning meaning = member_of(outer, file.name(last));
    if (!meaning.kind.empty()) {
      const Object holder = outer.form == Object::Form::Kind  ? nameless_in(outer)
                            : outer.form == Object::Form::Any ? object_of(blocks_of_kind(outer.kind))
                                                              : outer;
      object = {Object::Form::Kind, holder.bodies, meaning.kind};
    } else if (meaning.is_known()) {
      object = object_of(meaning.declarations);
    } else if (outer.form == Object::Form::Kind) {
      object = any_of_kind(outer.kind);  // The ID may be one that a loop makes.
    }
  } else if (const Meaning meaning = meaning_of(file, last); meaning.kind.empty()) {
    object = object_of(meaning.declarations);
  } else if (last->role == Role::Kind && last[1].role != Role::Dot) {
    object = any_of_kind(meaning.kind);
  } else {
    const auto has_kind = [&](const Scope* body) { return body->has(Space::Kind, meaning.kind); };
    const Scope* scope = &file.scope_at(last->range.begin);
    while (scope->parent && std::ranges::none_of(bodies_of(*scope), has_kind)) scope = scope->parent;
    object = {Object::Form::Kind, bodies_of(*scope), meaning.kind};
  }
  --depth_;
  return object;
}

Object Resolver::item_of_query(const Index& file, const Token* within) {
  // The selector ends at the first `|` or `where`, which is the last one met on the way back.
  const Token* selector_end = within->role == Role::CloseGroup ? within : nullptr;
  int depth = 0;
  for (const Token* at = within - 1; within - at < kLongestQuery; --at) {
    if (at->role == Role::Skipped || at->role == Role::AttributeName || at->role == Role::Definition) break;
    depth = std::max(depth + closes(at->role) - opens(at->role), -1);
    if (depth == 0 && (file.is(at, Role::Binary, "|") || file.is(at, Role::Keyword, "where")))
      selector_end = at;
    const bool opens_query = depth < 0 && file.is(at - 1, Role::Callee, "query");
    if (opens_query || (depth == 0 && file.is(at, Role::Keyword, "query"))) {
      if (!selector_end) break;
      Object items = object_ending_at(file, selector_end - 1);
      return items.form == Object::Form::Kind ? any_of_kind(items.kind) : items;
    }
    depth = std::max(depth, 0);
  }
  return {};
}

Object Resolver::object_for(const Index& file, const Token* member) {
  const bool has_object = member[-1].role == Role::Dot || member[-1].role == Role::OpenTight;
  return has_object ? object_ending_at(file, member - 2) : item_of_query(file, member);
}

}  // namespace wcl::lsp
