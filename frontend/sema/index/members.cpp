// Which bodies a value comes from, as far as the text tells.
#include <algorithm>
#include <set>

#include "frontend/sema/index/text_binder.h"

namespace wcl::sema {
namespace {

using Form = Region::Form;

constexpr std::uint32_t kDeepest = 64;
constexpr std::uint32_t kMostSteps = 2048;
constexpr std::ptrdiff_t kLongestQuery = 256;

void join(Object& object, const Object& other) {
  if (!object.is_known()) {
    object = other;
  } else if (object.form == Object::Form::Bodies && other.form == Object::Form::Bodies) {
    // Each fragment of a block gives the same scope.
    for (const MergedScope* body : other.bodies) {
      if (object.bodies.empty() || object.bodies.back() != body) object.bodies.push_back(body);
    }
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
  if (callee[-1].role == TokenRole::Dot) return callee - 2;
  const Token* at = callee + 2;
  for (int depth = 0; at->role != TokenRole::Skipped; ++at) {
    depth += opens(at->role) - closes(at->role);
    if (depth < 0 || (depth == 0 && at->role == TokenRole::Comma)) break;
  }
  return at - 1;
}

}  // namespace

std::vector<MacroUse> TextBinder::macros_used_by(const Declaration& declaration) {
  std::vector<MacroUse> uses;
  const auto add = [&](Sort sort, const Token* name) {
    for (const Declaration* macro : globals(sort, declaration.file().name(name)))
      uses.push_back({name, macro});
  };
  if (declaration.sort == Sort::Call) add(Sort::Macro, declaration.token);
  if (declaration.sort != Sort::Block) return uses;
  for (const Token* decorator : declaration.decorators()) add(Sort::AttributeMacro, decorator);
  return uses;
}

const MergedScope& TextBinder::merge_with_macros(Regions regions) {
  std::set<const Region*> seen{regions.front()};
  const auto add_macros_of = [&](const Declaration& user) {
    for (const MacroUse use : macros_used_by(user)) {
      if (seen.insert(use.macro->body).second) regions.push_back(use.macro->body);
    }
  };
  // NOLINTNEXTLINE(modernize-loop-convert): the list grows.
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const Region& region = *regions[i];
    for (const Declaration* call : region.find(Space::Call, "")) add_macros_of(*call);
    if (region.form == Form::Block) add_macros_of(*region.owner);
  }
  return scopes_.emplace_back(std::move(regions));
}

const MergedScope& TextBinder::scope_of(const Region& region) {
  if (region.form == Form::Module) {
    if (top_level_) return *top_level_;
    Regions modules;
    for (const auto& file : files_) modules.push_back(&file->module());
    return *(top_level_ = &merge_with_macros(std::move(modules)));
  }
  if (const auto known = scopes_by_region_.find(&region); known != scopes_by_region_.end())
    return *known->second;
  const Declaration* block = region.owner;
  if (region.form != Form::Block || !block->is_partial || block->has_computed_id)
    return *(scopes_by_region_[&region] = &merge_with_macros({&region}));
  const MergedScope& around = scope_of(*block->region);
  const MergedScope*& merged = partial_blocks_[{&around, block->name, block->id_text()}];
  if (!merged) {
    Regions fragments;
    for (const Declaration* other :
         block->id ? around.find(Space::Id, block->id_text()) : around.find(Space::Nameless, block->name)) {
      if (other->is_partial && other->name == block->name) fragments.push_back(other->body);
    }
    merged = &merge_with_macros(std::move(fragments));
  }
  return *(scopes_by_region_[&region] = merged);
}

const Declaration* TextBinder::schema_of(const Declaration& declaration) {
  const Index& file = declaration.file();
  std::string_view name = declaration.sort == Sort::Block ? declaration.name : "";
  if (const Token* chosen = declaration.decorator("schema");
      chosen && chosen[1].role == TokenRole::OpenTight) {
    name = file.name(chosen + (chosen[2].role == TokenRole::Key ? 4 : 2));
  } else if (declaration.sort == Sort::Table && declaration.token[2].role == TokenRole::Type) {
    name = file.name(declaration.token + 2);
  }
  const Declarations found = globals(Sort::Schema, name);
  return found.empty() ? nullptr : found[0];
}

Declarations TextBinder::fields_of(const Declaration* schema, std::string_view name) {
  Declarations fields;
  for (const Declaration* one = schema ? schema->body->first : nullptr; one; one = one->next) {
    if (one->sort == Sort::Field && (name.empty() || one->name == name)) fields.push_back(one);
    if (one->sort == Sort::Variant) std::ranges::copy(fields_of(one, name), std::back_inserter(fields));
  }
  return fields;
}

Declarations TextBinder::fields_for(const Declaration& attribute) {
  const bool is_ruled = attribute.sort == Sort::Attribute || attribute.sort == Sort::Table;
  if (!is_ruled || attribute.region->form != Form::Block || attribute.name.empty()) return {};
  return fields_of(schema_of(*attribute.region->owner), attribute.name);
}

Object TextBinder::any_of_kind(std::string_view kind) {
  const Declarations schemas = globals(Sort::Schema, kind);
  return {Object::Form::Any, {}, kind, schemas.empty() ? nullptr : schemas[0]};
}

Object TextBinder::nameless_in(const Object& object) {
  Declarations blocks;
  for (const MergedScope* body : object.bodies) {
    std::ranges::copy(body->find(Space::Nameless, object.kind), std::back_inserter(blocks));
  }
  return object_of(blocks);
}

Meaning TextBinder::member_of(const Object& object, std::string_view name) {
  if (name.empty()) return {};
  Declarations found;
  if (object.form == Object::Form::Any) {
    if (found = fields_of(object.schema, name); !found.empty()) return {found};
    const auto [known, is_new] = members_of_kinds_.try_emplace({object.kind, name});
    if (is_new) known->second = member_of(object_of(blocks_of_kind(object.kind)), name);
    return known->second;
  }
  const auto gather = [&](Space space, const auto& is_wanted) {
    for (const MergedScope* body : object.bodies) {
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
  const auto has_kind = [&](const MergedScope* body) { return body->has(Space::Kind, name); };
  if (std::ranges::any_of(object.bodies, has_kind)) return kind_named(name);
  if (gather(Space::Id, [](const Declaration*) { return true; })) return {found};
  return {fields_of(object.schema, name)};
}

Object TextBinder::object_of(const Declarations& declarations) {
  Object object;
  for (const Declaration* one : declarations) {
    const auto value = one->value();
    if (one->sort == Sort::Block || one->sort == Sort::Table) {
      join(object, {.bodies = {&scope_of(*one->body)}, .schema = schema_of(*one)});
    } else if (one->sort == Sort::Schema || one->sort == Sort::DecoratorSchema) {
      join(object, {.schema = one});
    } else if (one->sort == Sort::Parameter) {
      join(object, object_of_parameter(*one));
    } else if (one->sort != Sort::Field) {
      join(object, object_of_expression(one->file(), value));
    } else {
      for (const Token& token : value) {
        if (one->file().is(&token, TokenRole::Type, "ref"))
          join(object, any_of_kind(one->file().name(&token + 2)));
      }
    }
  }
  return object;
}

// The first parameter of a loop or lambda is an element of the list that it runs over.
Object TextBinder::object_of_parameter(const Declaration& parameter) {
  const Index& file = parameter.file();
  const Region& region = *parameter.region;
  if (region.first != &parameter) return {};
  Object list;
  if (region.form == Form::Loop) {
    const Token* in = parameter.token + (parameter.token[1].role == TokenRole::Comma ? 3 : 1);
    const Token* end = in;
    while (end->role != TokenRole::Skipped && &file.region_at(end->range.end) != &region) ++end;
    if (end > in) list = object_of_expression(file, {in + 1, end});
  } else if (region.form == Form::Lambda) {
    const std::optional<CallSite> call = file.call_after(parameter.token - 1);
    if (!call || file.name(call->callee) == "reduce") return {};
    if (const Token* last = subject_of_call(call->callee); last < parameter.token)
      list = object_ending_at(file, last);
  }
  return list.form == Object::Form::Kind ? any_of_kind(list.kind) : list;
}

Object TextBinder::object_of_expression(const Index& file, std::span<const Token> tokens) {
  if (tokens.empty()) return {};
  const bool is_bare_query = file.is(tokens.data(), TokenRole::Keyword, "query");
  return is_bare_query ? any_of_kind(file.name(tokens.data() + 1)) : object_ending_at(file, &tokens.back());
}

Object TextBinder::object_in_brackets(const Index& file, const Token* close) {
  const Token* open = file.opener_of(close);
  if (!open) return {};
  if (open->role == TokenRole::OpenMap) return {.bodies = {&scope_of(file.region_at(open->range.end))}};
  if (file.is(open, TokenRole::OpenGroup, "[")) {
    Object elements;
    for (const Token* at = open + 1; at < close; ++at) {
      if (opens(at->role)) at = file.closer_of(at);
      if (at[1].role == TokenRole::Comma || at + 1 == close) {
        // A map that is written out costs no step, so that a list of any length is followed.
        join(elements,
             at->role == TokenRole::CloseMap ? object_in_brackets(file, at) : object_ending_at(file, at));
      }
    }
    return elements;
  }
  if (open->role != TokenRole::OpenTight) return object_ending_at(file, close - 1);
  if (file.spelling(open) == "[") {
    if (open[1].role == TokenRole::String && open + 2 == close) return object_ending_at(file, open + 1);
    const Object list = object_ending_at(file, open - 1);
    return list.form == Object::Form::Kind ? any_of_kind(list.kind) : list;
  }
  const std::string_view called = open[-1].role == TokenRole::Callee ? file.name(open - 1) : "";
  if (called == "ref") return object_ending_at(file, close - 1);
  if (keeps_elements(called)) return object_ending_at(file, subject_of_call(open - 1));
  if (called != "query") return {};
  const Token* step = close;
  while (step[-1].role == TokenRole::Member || step[-1].role == TokenRole::Dot ||
         step[-1].role == TokenRole::Unary)
    --step;
  const bool projects =
      file.is(step - 1, TokenRole::Binary, "|") || file.is(step - 1, TokenRole::Keyword, "select");
  return projects ? Object() : item_of_query(file, close);
}

Object TextBinder::object_ending_at(const Index& file, const Token* last) {
  if (depth_ == 0) steps_ = 0;
  if (depth_ == kDeepest || ++steps_ > kMostSteps) return {};
  ++depth_;
  Object object;
  const bool is_member = last->role == TokenRole::Member ||
                         (last->role == TokenRole::String && file.is(last - 1, TokenRole::OpenTight, "["));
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
  } else if (last->role == TokenRole::Kind && last[1].role != TokenRole::Dot) {
    object = any_of_kind(meaning.kind);
  } else {
    const Region* region = &file.region_at(last->range.begin);
    while (region->parent && !scope_of(*region).has(Space::Kind, meaning.kind)) region = region->parent;
    object = {Object::Form::Kind, {&scope_of(*region)}, meaning.kind};
  }
  --depth_;
  return object;
}

Object TextBinder::item_of_query(const Index& file, const Token* within) {
  // The selector ends at the first `|` or `where`, which is the last one met on the way back.
  const Token* selector_end = within->role == TokenRole::CloseGroup ? within : nullptr;
  int depth = 0;
  for (const Token* at = within - 1; within - at < kLongestQuery; --at) {
    if (at->role == TokenRole::Skipped || at->role == TokenRole::AttributeName ||
        at->role == TokenRole::Definition)
      break;
    depth = std::max(depth + closes(at->role) - opens(at->role), -1);
    if (depth == 0 && (file.is(at, TokenRole::Binary, "|") || file.is(at, TokenRole::Keyword, "where")))
      selector_end = at;
    const bool opens_query = depth < 0 && file.is(at - 1, TokenRole::Callee, "query");
    if (opens_query || (depth == 0 && file.is(at, TokenRole::Keyword, "query"))) {
      if (!selector_end) break;
      Object items = object_ending_at(file, selector_end - 1);
      return items.form == Object::Form::Kind ? any_of_kind(items.kind) : items;
    }
    depth = std::max(depth, 0);
  }
  return {};
}

Object TextBinder::object_for(const Index& file, const Token* member) {
  const bool has_object = member[-1].role == TokenRole::Dot || member[-1].role == TokenRole::OpenTight;
  return has_object ? object_ending_at(file, member - 2) : item_of_query(file, member);
}

}  // namespace wcl::sema
