#include "vm/lookup/reflection.h"

#include <fmt/core.h>

#include "frontend/format/formatter.h"
#include "frontend/syntax/outline.h"
#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "runtime/fault/joined.h"
#include "runtime/fault/suggest.h"
#include "stdlib/signature.h"
#include "vm/lookup/attributes.h"
#include "vm/lookup/block_finder.h"
#include "vm/lookup/children.h"
#include "vm/lookup/member_access.h"
#include "vm/store/call_stack.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/member.h"
#include "vm/store/run_options.h"
#include "vm/store/slots.h"
#include "vm/store/store.h"
#include "vm/structure/fragments.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/search.h"

namespace wcl::core {
namespace {

// An attribute that stands for itself, and not for its value.
struct AttributeTarget {
  Decorators own;
  Scope* scope;
};

const Lambda* lambda_of(Value function) {
  return function.is(Tag::Function) ? static_cast<const Lambda*>(function.as_function().lambda) : nullptr;
}

Value strings(Heap& heap, std::span<const std::string_view> texts) {
  Value list = make_growable_list(heap, texts.size());
  for (const std::string_view text : texts) list = append_to_list(heap, list, Value::string(text));
  return list;
}

// The parameters and the result's type at the start of a typed lambda's text.
std::string typed_signature(std::string_view text) {
  std::size_t open = 0;
  const auto skip = [&](std::size_t at, auto is_end) {
    for (; at < text.size() && (open > 0 || !is_end(at)); ++at) {
      if (text[at] == '(' || text[at] == '[' || text[at] == '<') ++open;
      if (open > 0 && (text[at] == ')' || text[at] == ']' || (text[at] == '>' && text[at - 1] != '-')))
        --open;
    }
    return at;
  };
  const std::size_t close = skip(0, [](std::size_t at) { return at > 0; });
  const std::size_t arrow = text.find_first_not_of(" \t", close);
  if (arrow == std::string_view::npos || !text.substr(arrow).starts_with("->"))
    return std::string(text.substr(0, close));
  const std::size_t type = text.find_first_not_of(" \t", arrow + 2);
  const std::size_t end =
      skip(type, [&](std::size_t at) { return text[at] == ' ' || text[at] == '\n' || text[at] == '{'; });
  return fmt::format("{} -> {}", text.substr(0, close), text.substr(type, end - type));
}

bool is_imported(const Image& image, std::string_view written) {
  const SourceFile from;  // With no path, it stands in the root folder.
  const bool is_library = written.starts_with('<') && written.ends_with('>');
  const auto is_loaded = [&](const std::optional<Located>& found) {
    return found && std::ranges::any_of(image.files, [&](const SourceFile* file) {
             return file != image.entry && file->path == found->path;
           });
  };
  try {
    return is_library
               ? is_loaded(image.jail.locate_library(written.substr(1, written.size() - 2)))
               : is_loaded(image.jail.locate(from, written)) || is_loaded(image.jail.locate_library(written));
  } catch (const Fault&) {
    // What may not be read was not imported.
    return false;
  }
}

}  // namespace

Step<Value> Reflection::target_of(Value object, const Name* name, const View& view) {
  Step<Value> holder = object.is(Tag::Identifier) ? finder_.reference(object, nullptr, view) : object;
  if (object.is(Tag::Kind)) {
    const Step<Value> found = access_.kind_member(object, name, name->text, view);
    holder = children_.grouped(object, view);
    if (!holder.is(Tag::Block) && !found.is_absent()) return found;
  }
  if (!holder.is_ready()) return holder;
  object = *holder;
  if (!object.is(Tag::Block)) return access_.member_of(object, name, name->text, view);
  Block& block = block_of(object);
  const Gathered found(members_);
  Search search{name, MadeNames::kAttribute, &view};
  if (const Progress progress = gatherer_.gather(block.scope, search); progress != Progress::Ready)
    return progress;
  const Field* field = schema_of(block) ? schema_of(block)->find(name->text) : nullptr;
  if (found.size() == 0 && !(field && (field->default_value || field->is_optional)))
    return access_.member_of(object, name, name->text, view);
  AttributeTarget target{{}, nullptr};
  if (found.size() > 0) {
    const Member origin = origin_of(found[0]);
    target = {item_at(*origin.scope, origin.item).decorators(), origin.scope};
  }
  return Value::internal(heap_.make(target));
}

const Schema& Reflection::schema_named(Value target) {
  if (target.is(Tag::Block)) store_.territory().require_searchable(block_of(target));
  if (target.is(Tag::Block) && schema_of(block_of(target))) return *schema_of(block_of(target));
  if (!target.is_text())
    fail(Code::E050, "the target must be a schema's name or a block that has a schema, not {}",
         with_article(target));
  if (const Schema* schema = image_.declared(image_.names.find(target.text())).schema) return *schema;
  Suggestion suggestion(target.text());
  for (const Schema* known : image_.schemas) suggestion.consider(known->name->text);
  throw Fault{Code::E050, fmt::format("there is no schema `{}`", target.text()), suggestion.note()};
}

Progress Reflection::decorators_of(Value target, std::vector<PlacedDecorator>& found) {
  const auto add = [&](Decorators decorators, Scope* scope) {
    const auto earlier = std::ssize(found);
    for (const Decorator& decorator : decorators) {
      if (std::none_of(found.begin(), found.begin() + earlier,
                       [&](const PlacedDecorator& one) { return one.decorator->name == decorator.name; }))
        found.push_back({&decorator, scope, target.is(Tag::Block) ? &block_of(target) : nullptr});
    }
  };
  if (target.is(Tag::Identifier) && !image_.declared(image_.names.find(target.text())).schema) {
    const Step<Value> named =
        finder_.reference(target, nullptr, {stack_.top().scope, kNone, 0, stack_.current_loc()});
    if (!named.is_ready()) return named.progress();
    target = *named;
  }
  if (target.is(Tag::Block)) {
    Block& block = block_of(target);
    if (!is_open(block.scope)) return add(block.scope.body->decorators(), block.scope.up), Progress::Ready;
    Search search;
    if (const Progress progress = fragments_.join(merged_of(block), nullptr, search);
        progress != Progress::Ready)
      return progress;
    for (Fragment* fragment : merged_of(block).fragments)
      add(fragment->block().scope.body->decorators(), fragment->block().scope.up);
  } else if (target.is(Tag::Internal)) {
    const AttributeTarget& attribute = *target.pointer<AttributeTarget>();
    add(attribute.own, attribute.scope);
  } else if (target.is(Tag::Function)) {
    if (lambda_of(target) && lambda_of(target)->let)
      add(lambda_of(target)->let->decorators(), static_cast<Scope*>(target.as_function().scope));
  } else if (!target.is_text()) {
    fail(Code::E050, "the target must be a block, an attribute, a function or a schema, not {}",
         with_article(target));
  } else if (const Declared& declared = image_.declared(image_.names.find(target.text()));
             declared.schema || !declared.symbols) {
    add(schema_named(target).decorators, &store_.root_scope());
  }
  return Progress::Ready;
}

Step<Value> Reflection::decorator_argument(const PlacedDecorator& placed, std::string_view parameter) {
  const Decorator& decorator = *placed.decorator;
  const Argument* given = decorator.find(parameter);
  if (given && !given->value.is(Tag::Empty)) return arguments_.value(*given, placed.scope);
  if (given) {
    // A macro's default is the value of its parameter.
    for (Scope* layer : placed.block ? merged_of(*placed.block).layers : std::span<Scope*>()) {
      if (layer->body->name == decorator.name)
        return slots_.read(*layer, static_cast<std::uint32_t>(given - decorator.arguments.data()) + 1);
    }
  }
  const Field* field = decorator.declared ? decorator.declared->parameters.find(parameter) : nullptr;
  if (field && field->default_value) return arguments_.value(*field->default_value, &store_.root_scope());
  return decorator.kind == DecoratorKind::Sensitive && parameter == "redact_in_logs" ? Value::boolean(true)
                                                                                     : kAbsent;
}

Step<Value> Reflection::decorated(Value target, std::string_view decorator,
                                  std::optional<std::string_view> parameter) {
  std::vector<PlacedDecorator> found;
  if (const Progress progress = decorators_of(target, found); progress != Progress::Ready) return progress;
  for (const PlacedDecorator& placed : found) {
    if (placed.decorator->name->text != decorator) continue;
    if (const Step<Value> value = parameter ? decorator_argument(placed, *parameter) : Value::boolean(true);
        !value.is_absent())
      return value;
  }
  return kAbsent;
}

Step<Value> Reflection::decorator_names(Value target) {
  std::vector<PlacedDecorator> found;
  if (const Progress progress = decorators_of(target, found); progress != Progress::Ready) return progress;
  std::vector<std::string_view> names;
  names.reserve(found.size());
  for (const PlacedDecorator& placed : found) names.push_back(placed.decorator->name->text);
  return strings(heap_, names);
}

Value Reflection::type_fields(const Schema& schema) {
  Value records = make_growable_list(heap_, schema.fields.size());
  for (const Field& field : schema.fields) {
    const bool repeats = field.type.kind == Type::Kind::List || field.type.kind == Type::Kind::Set;
    const Type& element = repeats && !field.type.arguments.empty() ? field.type.arguments[0] : field.type;
    std::vector<std::string_view> accepted;
    for (const Type& type : element.kind == Type::Kind::Union ? element.arguments : std::span(&element, 1)) {
      if (type.schema) accepted.push_back(type.schema->text);
    }
    std::vector<std::string_view> decorators;
    for (const Decorator& decorator : field.decorators) decorators.push_back(decorator.name->text);
    MapBuilder record(heap_, 9);
    record.set("name", Value::string(field.name->text));
    record.set("type", make_string(heap_, spell(field.type)));
    record.set("is_function", Value::boolean(false));
    record.set("optional", Value::boolean(field.is_optional || field.default_value));
    record.set("has_default", Value::boolean(field.default_value != nullptr));
    record.set("is_block", Value::boolean(!accepted.empty()));
    record.set("repeated", Value::boolean(repeats));
    record.set("accepts", strings(heap_, accepted));
    record.set("decorators", strings(heap_, decorators));
    records = append_to_list(heap_, records, record.finish());
  }
  return records;
}

Step<Value> Reflection::signature_of(Value function) {
  if (const Lambda* lambda = lambda_of(function)) {
    const Step<Value> doc = decorated(function, "doc", "text");
    if (!doc.is_ready()) return doc;
    std::vector<std::string_view> names;
    for (const Name* parameter : lambda->parameters) names.push_back(parameter->text);
    std::string signature = fmt::format("({})", joined(names, ", "));
    if (lambda->text.starts_with("fn(")) signature = typed_signature(lambda->text.substr(2));
    return signature_record(heap_, "", signature, doc->is_text() ? doc->text() : "", false);
  }
  if (!function.is(Tag::Function) && !function.is_text())
    fail(Code::E050, "the target must be a function or its name, not {}", with_article(function));
  const Declared& declared = image_.declared(image_.names.find(
      function.is_text() ? function.text() : store_.host_function(function.as_function().number).name));
  if (declared.host_function == kNone && declared.signature.empty())
    fail(Code::E050, "there is no function `{}`", function.text());
  if (declared.host_function == kNone)
    return signature_record(heap_, function.text(), declared.signature, "", false);
  const HostFunction& host = store_.host_function(declared.host_function);
  return signature_record(heap_, host.name,
                          !host.signature.empty()      ? host.signature
                          : declared.signature.empty() ? "(...arguments)"
                                                       : declared.signature,
                          host.doc, false);
}

Value Reflection::source_of(Value target) {
  if (const Lambda* lambda = lambda_of(target)) return make_string(heap_, format_text(lambda->text));
  if (target.is(Tag::Function)) return Value::string(store_.host_function(target.as_function().number).name);
  const Declared& declared = image_.declared(target.is_text() ? image_.names.find(target.text()) : nullptr);
  const bool is_block = target.is(Tag::Block) && block_of(target).scope.body->name;
  const bool is_set = declared.symbols && !declared.schema;
  const Loc loc = is_block ? block_of(target).scope.body->loc
                  : is_set ? declared.symbols->loc
                           : schema_named(target).loc;
  if (const auto known = sources_.find(loc); known != sources_.end()) return known->second;
  const SourceFile& file = *image_.sources.file_at(loc);
  heap_.tick(file.text.size());
  const Construct wanted = is_block ? Construct::Block : is_set ? Construct::SymbolSet : Construct::Schema;
  const Outline outline = outline_of(file);
  for (const Outline::Extent& extent : outline.extents) {
    if (extent.construct == wanted && extent.range.begin <= file.offset(loc) &&
        file.offset(loc) < extent.range.end)
      return sources_[loc] = make_string(
                 store_.heap(),
                 format_text(file.text.substr(extent.range.begin, extent.range.end - extent.range.begin)));
  }
  fail(Code::E050, "the target has no source");
}

Step<Value> Reflection::reflect(std::string_view builtin, std::span<const Value> arguments) {
  const Value target = arguments[0];
  // Some of these format source or ask the file system, so none is counted as one step.
  heap_.budget().check_clock();
  if (builtin == "has_schema")
    return Value::boolean(image_.declared(image_.names.find(target.text())).schema != nullptr);
  if (builtin == "decorator_names") return decorator_names(target);
  if (builtin == "fn_signature") return signature_of(target);
  if (builtin == "ast_string") return source_of(target);
  if (builtin == "type_fields") return type_fields(schema_named(target));
  if (builtin == "is_imported") return Value::boolean(is_imported(image_, target.text()));
  if (builtin == "child_types") {
    std::vector<std::string_view> kinds;
    for (const Decorator& decorator : schema_named(target).decorators) {
      if (decorator.kind != DecoratorKind::Child && decorator.kind != DecoratorKind::Children) continue;
      for (const Argument& given : decorator.arguments) {
        if (const Step<Value> value = arguments_.value(given, &store_.root_scope()); !value.is_ready())
          return value;
      }
      for (const std::string_view kind : arguments_.names_in(decorator, &store_.root_scope())) {
        if (std::ranges::count(kinds, kind) == 0) kinds.push_back(kind);
      }
    }
    return strings(heap_, kinds);
  }
  const bool asks_whether = builtin == "has_decorator";
  const Step<Value> found = decorated(target, arguments[1].text(),
                                      asks_whether ? std::nullopt : std::optional(arguments[2].text()));
  return !found.is_absent() ? found : asks_whether ? Value::boolean(false) : Value();
}

Step<Value> Reflection::self(SelfPart part, Value argument, const View& view) {
  Scope* layer = view.scope;
  std::uint32_t directive = view.item;
  const auto changes_a_block = [](Scope& scope) {
    return scope.body->role == Role::AttributeMacro ||
           (scope.body->role == Role::Update && scope.slots()[1].is(Tag::Null));
  };
  for (; !changes_a_block(*layer); layer = layer->up) directive = layer->item;
  const Value whole = layer->slots()[0];
  Block& block = block_of(whole);
  switch (part) {
    case SelfPart::Block: return whole;
    case SelfPart::Kind: return Value::string(block.scope.body->name->text);
    case SelfPart::Id: return block.head.id_size == 0 ? Value() : Value::string(block.head.id());
    case SelfPart::Decorators: return decorator_names(whole);
    case SelfPart::Arguments: {
      Value list = make_list(heap_, {});
      store_.territory().require_searchable(block);
      Scope* argued = merged_of(block).argued;
      for (std::uint32_t i = 0;
           argued && i < argued->layout().size() && item_at(*argued, i).has(Item::kInline); ++i) {
        const Step<Value> given = slots_.read(*argued, i);
        if (!given.is_ready()) return given;
        list = item_at(*argued, i).name->text == "_args" ? join_lists(heap_, list, *given)
                                                         : append_to_list(heap_, list, *given);
      }
      return list;
    }
    default: break;
  }
  if (!argument.is_text())
    fail(Code::E050, "an attribute's name must be a string, not {}", with_article(argument));
  Search search{.name = image_.names.find(argument.text()),
                .ways = MadeNames::kAttribute,
                .last_layer = layer,
                .last_item = directive};
  const Gathered found(members_);
  if (const Progress progress = search.name ? gatherer_.gather(block.scope, search) : Progress::Ready;
      progress != Progress::Ready)
    return progress;
  if (part == SelfPart::Has) return Value::boolean(found.size() > 0);
  return found.size() > 0 ? attributes_.value_of(block, found[0]) : Value();
}

}  // namespace wcl::core
