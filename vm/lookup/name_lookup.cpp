#include "vm/lookup/name_lookup.h"

#include <array>
#include <vector>

#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "runtime/fault/suggest.h"
#include "stdlib/builtin.h"
#include "vm/lookup/attributes.h"
#include "vm/lookup/block_finder.h"
#include "vm/lookup/children.h"
#include "vm/store/member.h"
#include "vm/store/reporter.h"
#include "vm/store/slots.h"
#include "vm/store/store.h"
#include "vm/store/tracer.h"
#include "vm/structure/directives.h"
#include "vm/structure/fragments.h"
#include "vm/structure/generator_index.h"
#include "vm/structure/search.h"
#include "vm/structure/walker.h"
#include "vm/structure/written_ids.h"

namespace wcl::core {
namespace {

const Item* own_item(const Name* name, const View& view) {
  return view.item != kNone && item_at(*view.scope, view.item).name == name ? &item_at(*view.scope, view.item)
                                                                            : nullptr;
}

bool has_parameter(const Scope& scope, const Name* name) {
  for (const Item& item : scope.layout().items) {
    if (item.kind != ItemKind::Parameter && item.kind != ItemKind::Hidden) return false;
    if (item.name == name) return true;
  }
  return false;
}

bool adds_to_a_block(const Scope& scope) {
  return scope.body->role == Role::Inject || scope.body->role == Role::Set;
}

}  // namespace

bool NameLookup::is_visible(const Scope& scope, std::uint32_t item, Loc from) const {
  return scope.up || item_at(scope, item).kind != ItemKind::Let ||
         image_.sources.file_at(from)->holds(loc_at(scope, item));
}

Step<Value> NameLookup::partial_let(Scope& scope, const Name* name) {
  const std::pair<const Scope*, const Name*> key(&scope, name);
  if (const auto known = partial_lets_.find(key); known != partial_lets_.end() && !tracer_.is_on())
    return known->second;
  Progress progress = Progress::Ready;
  std::vector<Value> parts;
  for (std::uint32_t i = scope.layout().first_value(name); i != kNone; i = scope.layout().next_value(i)) {
    const Step<bool> is_live =
        item_at(scope, i).kind == ItemKind::PartialLet ? walker_.in_effect(scope, i) : false;
    progress |= is_live;
    if (!is_live.value_or(false)) continue;
    if (tracer_.is_on()) tracer_.note(written_at(scope, i));
    const Step<Value> part = slots_.read(scope, i);
    if (part.is_ready()) parts.push_back(*part);
    progress |= part;
    if (!part.is_ready() || part.is(Tag::List) || part.is(Tag::Table)) continue;
    reporter_.report_once(scope.slots() + i,
                          {Code::E038, loc_at(scope, i),
                           fmt::format("a `partial let` must be a list, not {}", with_article(*part))},
                          &scope);
    progress |= Progress::Failed;
  }
  if (progress != Progress::Ready) return progress;
  Value all = make_list(store_.heap(), {});
  for (const Value part : parts) all = join_lists(store_.heap(), all, part);
  return partial_lets_[key] = all;
}

Step<std::uint32_t> NameLookup::variable_in(Scope& scope, const Name* name, const View& view,
                                            bool wants_lambda) {
  const Layout& layout = scope.layout();
  if (!layout.has_variables) return kNone;
  const Item* own = &scope == view.scope ? own_item(name, view) : nullptr;
  Search search{name, MadeNames::kAttribute, &view};
  std::uint32_t found = kNone;
  for (std::uint32_t i = layout.first_value(name); i != kNone; i = layout.next_value(i)) {
    const Item& item = layout.items[i];
    heap_.tick();
    if (!item.is_variable() || &item == own || (wants_lambda && !item.has(Item::kLambda))) continue;
    if ((own && own->kind == ItemKind::PartialLet && item.kind == own->kind) ||
        (found != kNone && layout.items[found].kind <= item.kind))
      continue;
    if (!is_visible(scope, i, view.loc)) continue;
    const Step<bool> is_live = walker_.in_effect(scope, i, search);
    if (!is_live.is_ready()) return is_live.progress();
    if (*is_live) found = i;
    // Beside a plain `let` of its name it is an error, but for a private one of the root.
    if (found == i && item.kind == ItemKind::PartialLet && (scope.up || image_.files.size() == 1)) break;
  }
  return found;
}

Step<Value> NameLookup::value_of_variable(Scope& scope, std::uint32_t item) {
  const Item& variable = item_at(scope, item);
  if (variable.kind == ItemKind::PartialLet) return partial_let(scope, variable.name);
  if (tracer_.is_on()) tracer_.note(written_at(scope, item));
  return slots_.read(scope, item);
}

Step<Value> NameLookup::variable_or_attribute(const Name* name, const View& view) {
  const bool wants_lambda = view.has(Viewpoint::kCallee) &&
                            (find_builtin(name->text) || image_.declared(name).host_function != kNone);
  Scope* binder = view.scope;
  while (binder && !has_parameter(*binder, name)) binder = store_.outer_of(*binder);
  // Only a variable hides a parameter.
  for (Scope* scope = view.scope; scope && (binder || wants_lambda); scope = store_.outer_of(*scope)) {
    const Step<std::uint32_t> variable = variable_in(*scope, name, view, wants_lambda);
    if (!variable.is_ready()) return variable.progress();
    if (*variable == kNone) continue;
    if (wants_lambda || item_at(*scope, *variable).kind == ItemKind::Parameter)
      return value_of_variable(*scope, *variable);
    break;
  }
  if (wants_lambda) return kAbsent;

  const Item* own = own_item(name, view);
  const Block* own_host = own && own->is_attribute() ? &host_of(view.scope) : nullptr;
  Scope* directive = nullptr;
  for (Scope* scope = view.scope; scope; scope = store_.outer_of(*scope)) {
    const Step<std::uint32_t> variable = variable_in(*scope, name, view, false);
    if (!variable.is_ready()) return variable.progress();
    if (*variable != kNone) return value_of_variable(*scope, *variable);
    if (!directive && adds_to_a_block(*scope)) directive = scope;
    const Role role = scope->body->role;
    const bool is_target = role == Role::AttributeMacro && directive;
    if (role >= Role::AttributeMacro && !is_target) continue;
    Block& host = host_of(is_target ? directive : scope);
    Search search{name, MadeNames::kAttribute, &view};
    if (&host == own_host) {
      if (!is_target) continue;
      search.last_layer = directive->up;
      search.last_item = directive->item;
    }
    if (!is_target && !holds_members(*scope)) {
      // A round or a macro sees its own attributes, with the values that they end up with.
      const Gathered written(members_);
      if (const Progress progress = walker_.walk(*scope, search, Member::How::Written);
          progress != Progress::Ready)
        return progress;
      if (written.size() == 0) continue;
    }
    if (const Step<Value> found = attributes_.attribute(host, name, search); !found.is_absent()) return found;
    const Schema* schema = image_.has(name, Trait::Changeable) ? schema_of(host) : nullptr;
    if (const Field* field = schema ? schema->find(name->text) : nullptr;
        field && field->is_id && host.head.id_size != 0)
      return Value::string(host.head.id());
  }
  return kAbsent;
}

Step<Value> NameLookup::block_in(Scope& scope, const Name* name, const View& view) {
  Found found;
  if (const Progress progress = children_.written_with_id(scope, name->text, nullptr, &view, false, found);
      progress != Progress::Ready)
    return progress;
  return found.empty() ? children_.kind_in(scope, name, view) : finder_.only_block(found, name->text);
}

Value NameLookup::function_named(const Name* name) {
  const std::uint32_t host = image_.declared(name).host_function;
  const Builtin* builtin = find_builtin(name->text);
  if (host == kNone && !builtin) return kAbsent;
  const Function*& known = functions_[name];
  if (!known) {
    known = store_.heap().make(
        host != kNone
            ? Function{Function::Kind::Host, host}
            : Function{Function::Kind::Builtin, static_cast<std::uint32_t>(builtin - all_builtins().data())});
  }
  return Value::function(known);
}

// Such a builtin's bare name is not found, so that it changes no document which release 1.0 evaluates.
bool NameLookup::is_addition(const Name* name) const {
  const Builtin* builtin = find_builtin(name->text);
  return builtin && builtin->is_addition && image_.declared(name).host_function == kNone;
}

// The nearest variable wins over the builtin if it holds a function, however that is written.
Step<Value> NameLookup::callee_for_addition(const Name* name, const View& view) {
  for (Scope* scope = view.scope; scope; scope = store_.outer_of(*scope)) {
    const Step<std::uint32_t> variable = variable_in(*scope, name, view, false);
    if (!variable.is_ready()) return variable.progress();
    if (*variable == kNone) continue;
    const Step<Value> held = value_of_variable(*scope, *variable);
    if (!held.is_ready() || held.is(Tag::Function)) return held;
  }
  return view.has(Viewpoint::kVariables) ? kAbsent : function_named(name);
}

Step<Value> NameLookup::lookup(const Name* name, const View& view) {
  if (view.has(Viewpoint::kCallee) && is_addition(name)) return callee_for_addition(name, view);
  if (!view.has(Viewpoint::kUnbound)) {
    if (const Step<Value> found = variable_or_attribute(name, view); !found.is_absent()) return found;
  }
  if (view.has(Viewpoint::kCallee)) {
    if (const Value function = function_named(name); !function.is(Tag::Empty)) return function;
  }
  if (const auto external = store_.externals().find(name); external != store_.externals().end()) {
    if (tracer_.is_on()) tracer_.note({nullptr, name, 0, Member::How::Written, ItemKind::Let, false});
    return external->second;
  }
  if (view.has(Viewpoint::kVariables)) return kAbsent;
  for (Scope* scope = view.scope; scope; scope = store_.outer_of(*scope)) {
    const Role role = scope->body->role;
    if (role == Role::Round || role == Role::Validation || role >= Role::AttributeMacro) continue;
    if (const Step<Value> found = block_in(*scope, name, view); !found.is_absent()) return found;
  }
  if (const Value function = function_named(name); !function.is(Tag::Empty) && !is_addition(name))
    return function;
  if (name->text == "none") return Value();
  if (view.has(Viewpoint::kLenient)) return kAbsent;
  refuse_name(name, view);
}

// It waits for no generator of the scope itself.
Step<bool> NameLookup::could_define(Scope& scope, const Name* name, const View& view) {
  const auto writes = [&](Scope& part) {
    const Layout& layout = part.layout();
    heap_.tick();
    const bool is_header = &part == view.scope && view.has(Viewpoint::kHeader);
    for (std::uint32_t i = layout.first_named(name); i != kNone; i = layout.next_named(i)) {
      const bool is_own = &part == view.scope && (is_header ? layout.is_under(i, view.item) : i == view.item);
      if (!is_own && is_visible(part, i, view.loc)) return true;
    }
    const auto makes = [&](std::uint32_t i) {
      return !(is_header && layout.is_under(i, view.item)) &&
             made_by(*part.body, i).has(name, MadeNames::kByName & ~MadeNames::kInFragment);
    };
    return (part.body->generates(name, MadeNames::kByName) &&
            std::ranges::any_of(generators_.making(*part.body, name), makes)) ||
           ids_.next_with_id(part, name->text, kNone) != kNone;
  };
  if (writes(scope)) return true;
  if (!holds_members(scope) && !adds_to_a_block(scope)) return false;
  Block& host = host_of(&scope);
  if (is_open(host.scope)) {
    MergedBlock& merged = merged_of(host);
    Scope& parent = *container_of(host.scope.up);
    if (parent.body->generates(name, MadeNames::kInFragment)) return true;
    Search search{name, MadeNames::kByName, &view};
    std::vector<Scope*> layers;
    Progress progress = fragments_.join(merged, name, search);
    if (progress == Progress::Ready) progress = directives_.find_layers(host, search, layers);
    if (progress != Progress::Ready) return progress;
    for (Fragment* fragment : merged.fragments) {
      if (writes(fragment->block().scope)) return true;
    }
    for (const Scope* layer : layers) {
      for (std::uint32_t i = 0; i < layer->layout().size(); ++i) {
        const ItemKind kind = item_at(*layer, i).kind;
        if ((kind == ItemKind::Inject || kind == ItemKind::Set) &&
            made_by(*layer->body, i).has(name, MadeNames::kByName))
          return true;
      }
    }
  }
  const Schema* schema = schema_of(host);
  const auto declares = [&](const Schema& one) { return one.find(name->text) != nullptr; };
  return schema && (declares(*schema) || std::ranges::any_of(schema->variants, declares));
}

Progress NameLookup::require(const Name* name, const View& view) {
  if (store_.externals().contains(name) || (!function_named(name).is(Tag::Empty) && !is_addition(name)) ||
      name->text == "none" || !image_.declared(name).signature.empty())
    return Progress::Ready;
  for (Scope* scope = view.scope; scope; scope = store_.outer_of(*scope)) {
    if (const Step<bool> could = could_define(*scope, name, view); could.value_or(true))
      return could.progress();
  }
  refuse_name(name, view);
}

void NameLookup::refuse_name(const Name* name, const View& view) {
  const std::string_view text = name->text;
  const bool is_callee = view.has(Viewpoint::kCallee);
  if (const Item* own = own_item(name, view); own && own->kind != ItemKind::Block)
    throw Fault{
        Code::E041, fmt::format("`{}` depends on itself", text),
        view.scope->body->has(Body::kPartial)
            ? "a fragment cannot read the value that it overrides, but `set` in an attribute macro can"
            : "a declaration cannot see itself, and no outer one has this name"};
  const Declared& declared = image_.declared(name);
  if (!declared.signature.empty())
    throw Fault{Code::E053, fmt::format("the function `{}` is declared, but not registered", text),
                "the program that embeds wcl must provide it"};
  if (declared.function_macro || declared.attribute_macro)
    throw Fault{Code::E052, fmt::format("`{}` is a macro, and has no value", text),
                "a macro is called as an item of its own"};
  Suggestion suggestion(text);
  std::string note;
  const bool is_shown = reporter_.is_worth_a_suggestion(Code::E040);
  for (Scope* scope = view.scope; scope && is_shown; scope = store_.outer_of(*scope)) {
    for (std::uint32_t i = 0; i < scope->layout().size(); ++i) {
      const Item& item = item_at(*scope, i);
      if (item.name == name && !is_visible(*scope, i, view.loc))
        note = fmt::format("`{}` has a `let` of this name; `export let` would share it",
                           image_.sources.file_at(loc_at(*scope, i))->name);
      if (item.name && item.name != name && is_visible(*scope, i, view.loc))
        suggestion.consider(item.name->text);
    }
  }
  for (const Builtin& builtin : (is_callee && is_shown) ? all_builtins() : std::span<const Builtin>())
    suggestion.consider(builtin.name);
  for (const auto& [external, value] : store_.externals()) suggestion.consider(external->text);
  if (!is_callee)
    std::ranges::for_each(std::array{"true", "false", "null"},
                          [&](const char* word) { suggestion.consider(word); });
  throw Fault{
      is_callee ? Code::E052 : Code::E040,
      fmt::format(fmt::runtime(is_callee ? "there is no function `{}`" : "`{}` is not defined"), text),
      note.empty() ? suggestion.note() : note};
}

}  // namespace wcl::core
