// A walk over every body: macros first, each after those that it calls.
#include <fmt/core.h>

#include "frontend/sema/link/linker.h"
#include "runtime/fault/suggest.h"
#include "runtime/value/prefetch.h"

namespace wcl::core {
namespace {

Target target_of(ItemKind kind) {
  return kind == ItemKind::Table        ? Target::Table
         : kind <= ItemKind::PartialLet ? Target::Attribute
                                        : Target::Other;
}

std::uint32_t branches_around(const Layout& layout, std::uint32_t item) {
  std::uint32_t count = 0;
  for (; layout.items[item].guard != 0; item -= layout.items[item].guard) ++count;
  return count;
}

}  // namespace

void Linker::find_calls(const Body& body, std::vector<std::pair<Body*, Loc>>& calls) {
  for (const Decorator& decorator : body.role == Role::Block ? body.decorators() : Decorators()) {
    if (Body* macro = image_.declared(decorator.name).attribute_macro)
      calls.emplace_back(macro, decorator.loc);
  }
  for (std::uint32_t i = 0; i < body.layout->size(); ++i) {
    const Item& item = body.layout->items[i];
    if (has_body(item.kind)) find_calls(*body.child(i), calls);
    if (item.kind == ItemKind::Update && item.detail->selections[0].name)
      image_.mark(item.detail->selections[0].name, Trait::Updated);
    if (item.kind != ItemKind::Call) continue;
    if (Body* macro = image_.declared(body.slots()[i].pointer<MacroCall>()->name).function_macro)
      calls.emplace_back(macro, body.locs()[i]);
  }
}

void Linker::order_macros() {
  using Progress = MacroState::Progress;
  std::unordered_map<const Body*, std::vector<std::pair<Body*, Loc>>> calls;
  for (const Body* macro : image_.macros) find_calls(*macro, calls[macro]);
  std::vector<std::pair<Body*, std::size_t>> path;
  for (Body* start : image_.macros) {
    if (macros_[start].progress == Progress::Unseen) path.emplace_back(start, 0);
    while (!path.empty()) {
      Body* macro = path.back().first;
      macros_[macro].progress = Progress::Open;
      if (path.back().second == calls[macro].size()) {
        prepare_macro(*macro);
        macros_[macro].progress = Progress::Done;
        path.pop_back();
        continue;
      }
      const auto [callee, loc] = calls[macro][path.back().second++];
      MacroState& state = macros_[callee];
      if (state.progress == Progress::Unseen) path.emplace_back(callee, 0);
      if (state.progress != Progress::Open || state.is_faulty) continue;
      state.is_faulty = true;
      std::string circle;
      for (const auto& [member, unused] : path) {
        if (member == callee || (!circle.empty() && circle.size() < 200))
          circle += fmt::format("{} -> ", member->name->text);
      }
      report(Code::E021, loc, fmt::format("the macro `{0}` calls itself: {1}{0}", callee->name->text, circle),
             "a `for` loop can repeat items");
    }
  }
}

void Linker::prepare_macro(Body& macro) {
  link_decorators(macro.decorators(), Target::Other);
  const bool is_function = macro.role == Role::Macro;
  prepare_items(macro, {.macro = &macros_[&macro],
                        .in_fragment = is_function && image_.calls_in_open_block,
                        .is_open = !is_function || image_.calls_in_open_block || image_.has_update,
                        .may_repeat = true});
}

bool Linker::check_depths(Depths depths, Loc loc, const Surroundings& around) {
  const Limits& limits = image_.options.limits;
  if (depths.generators > limits.max_loop_depth) {
    report(Code::E029, loc, fmt::format("`for` and `if` nest more than {} deep", limits.max_loop_depth));
  } else if (depths.calls > limits.max_macro_depth) {
    report(Code::E022, loc, fmt::format("macro calls nest more than {} deep", limits.max_macro_depth));
  } else if (depths.blocks + depths.generators + depths.calls > kMaxNesting + 1) {
    report(Code::E005, loc,
           fmt::format("blocks, loops and macros nest more than {} levels deep", kMaxNesting));
  } else {
    if (!around.macro) return true;
    Depths& most = around.macro->inside;
    most = {std::max(most.generators, depths.generators), std::max(most.blocks, depths.blocks),
            std::max(most.calls, depths.calls)};
    return true;
  }
  if (around.macro) around.macro->is_faulty = true;
  return false;
}

bool Linker::enter_macro(const Body& macro, Loc loc, const Surroundings& around) {
  const MacroState& state = macros_[&macro];
  const Depths& here = around.depths;
  if (state.is_faulty && around.macro) around.macro->is_faulty = true;
  return !state.is_faulty && check_depths({here.generators + state.inside.generators,
                                           here.blocks + state.inside.blocks, state.inside.calls + 1},
                                          loc, around);
}

void Linker::prepare_call(MacroCall& call, Loc loc, const Surroundings& around) {
  const Declared& declared = image_.declared(call.name);
  const std::string_view name = call.name->text;
  if (const Body* macro = declared.function_macro) {
    if (bind_arguments(call.arguments, *macro, loc) && enter_macro(*macro, loc, around)) call.macro = macro;
  } else if (declared.attribute_macro) {
    report(Code::E023, loc, fmt::format("`@{}` is an attribute macro, and cannot be called", name),
           "put it before a block");
  } else {
    Suggestion suggestion(name);
    for (const Body* known : image_.macros) suggestion.consider(known->name->text);
    report(Code::E020, loc, fmt::format("there is no macro `{}`", name), suggestion.note());
  }
}

// In a macro, a bare word is a variable only if the macro defines one of that name.
void Linker::settle_id(Body& block, const Surroundings& around) {
  const auto is_variable = [&](const Name* name) {
    for (const Surroundings* scope = &around; scope; scope = scope->up) {
      const Layout& layout = *scope->body->layout;
      for (std::uint32_t i = layout.first_value(name); i != kNone; i = layout.next_value(i)) {
        if (layout.items[i].is_variable())
          return scope->body->role != Role::Round || layout.items[i].kind != ItemKind::Parameter;
      }
    }
    return false;
  };
  Value& subject = block.header->syntax->subject;
  Node id = subject;
  std::vector<Node> parts;
  const Loc loc = id.is_constant() ? block.loc : id.loc();
  for (; id.is(Syntax::Binary); id = id[0]) parts.push_back(id[1]);
  if (!parts.empty()) {
    parts.push_back(id);
    std::ranges::reverse(parts);
    subject = Node::make(space_.syntax, Syntax::Interpolation, loc, parts).value();
  } else if (id.is(Syntax::Name) && !is_variable(id.as_name())) {
    subject = Value();
    block.flags &= static_cast<std::uint8_t>(~Body::kComputedId);
    block.literal.head.id_text = id.as_name()->text.data();
    block.literal.head.id_size = static_cast<std::uint32_t>(id.as_name()->text.size());
  }
}

// Arguments and text become attributes, ahead of the written items.
Body* Linker::with_inline_items(Body& block) {
  const Schema* schema = block.schema();
  const std::span<const Field> fields = schema ? schema->fields : std::span<Field>();
  const auto field_at = [&](std::uint32_t index) {
    return std::ranges::find(fields, index, &Field::inline_index);
  };
  const bool takes_first = field_at(0) != fields.end() && !field_at(0)->is_id;
  const bool loses_id = takes_first && block.has(Body::kQuotedId);
  HeaderSyntax nothing;
  HeaderSyntax& header = block.header->syntax ? *block.header->syntax : nothing;
  if (!loses_id && header.arguments.empty() && header.text.is(Tag::Empty)) return &block;

  std::vector<Node> arguments(header.arguments.begin(), header.arguments.end());
  if (loses_id) {
    arguments.insert(arguments.begin(),
                     block.has(Body::kComputedId) ? header.subject : Value::string(block.id()));
    header.subject = Value();
    block.flags &= static_cast<std::uint8_t>(~(Body::kComputedId | Body::kQuotedId));
    block.literal.head.id_size = 0;
  }
  std::vector<DraftItem> drafts;
  std::vector<Node> rest;
  std::uint32_t index = field_at(0) != fields.end() && field_at(0)->is_id ? 1 : 0;
  for (const Node argument : arguments) {
    if (const auto field = field_at(index++); field != fields.end()) {
      drafts.push_back({{.name = field->name, .flags = Item::kInline}, argument.value(), block.loc});
    } else {
      rest.push_back(argument);
    }
  }
  if (!rest.empty())
    drafts.push_back({{.name = args_name_, .flags = Item::kInline},
                      Node::make(space_.syntax, Syntax::List, block.loc, rest).value(),
                      block.loc});
  if (!header.text.is(Tag::Empty)) {
    drafts.push_back({{.name = content_name_}, header.text, block.loc});
    if (std::ranges::none_of(fields, &Field::is_text)) {
      report(Code::E093, block.loc,
             fmt::format("`{}` has no body in braces, and no schema with a `@text` field", block.name->text),
             "add braces, or declare `content: string @text`; an attribute needs `=`");
      drafts.back().slot = Value(Tag::Failed);
    }
  }

  for (std::uint32_t i = 0; i < block.layout->size(); ++i)
    drafts.push_back({block.layout->items[i], block.slots()[i], block.locs()[i]});
  Body* grown = space_.build_body(drafts, Role::Block, block.name, block.loc);
  grown->header = block.header;
  grown->flags = block.flags;
  grown->literal.head.id_text = block.literal.head.id_text;
  grown->literal.head.id_size = block.literal.head.id_size;
  return grown;
}

void Linker::prepare_block(Value& slot, Surroundings around) {
  const bool is_literal = slot.is(Tag::Block);
  Body* block = is_literal ? const_cast<Body*>(slot.pointer<Block>()->scope.body) : slot.pointer<Body>();
  const Schema* schema = image_.declared(block->name).schema;
  if (block->header) {
    Header& header = *block->header;
    if (block->has(Body::kComputedId) && !block->has(Body::kQuotedId) && around.macro)
      settle_id(*block, around);
    header.applications = link_decorators(header.decorators, Target::Block);
    for (const Application& application : header.applications) {
      if (application.macro && !enter_macro(*application.macro, application.decorator->loc, around))
        const_cast<Application&>(application).macro = nullptr;
    }
    if (const Decorator* named = find_decorator(header.decorators, DecoratorKind::Schema))
      schema = schema_named(*named);
    header.schema = schema;
    has_sensitive_block_ |= find_decorator(header.decorators, DecoratorKind::Sensitive) != nullptr;
  } else if (schema) {
    Header*& shared = schema_headers_[schema];
    block->header = shared = shared ? shared : heap_.make(Header{.schema = schema});
  }
  if (block->header) block = with_inline_items(*block);

  around.in_fragment = block->has(Body::kPartial) || (around.in_fragment && block->has_id());
  around.is_open = around.in_fragment || image_.has(block->name, Trait::Updated) ||
                   (block->header && !block->header->applications.empty());
  if (around.in_fragment) block->flags |= Body::kMerges;
  if (around.is_open) block->flags |= Body::kOpen;
  ++around.depths.blocks;
  if (around.macro) check_depths(around.depths, block->loc, around);
  prepare_items(*block, around);
  const auto is_template = [](Value one) { return one.is(Tag::Template); };
  if (!is_literal || !image_.options.passes.has(Pass::Slots) || block->header || around.is_open ||
      around.may_repeat ||
      std::ranges::any_of(std::span(block->slots(), block->layout->size()), is_template)) {
    block->literal.head.shape = nullptr;
    slot = Value(Tag::Template, block);
  }
}

void Linker::prepare_item(Body& body, std::uint32_t i, const Surroundings& here) {
  const Item& item = body.layout->items[i];
  Value& slot = body.slots()[i];
  const Loc loc = body.locs()[i];
  if (!item.decorators().empty()) {
    link_decorators(item.decorators(), target_of(item.kind));
    item.detail->rules = rules_of(heap_, item.decorators());
  }
  Surroundings inner = here;
  inner.depths.generators += branches_around(*body.layout, i);
  switch (item.kind) {
    case ItemKind::Table: {
      const Node table = slot;
      image_.mark(item.name, Trait::Table);
      return link_table(table.table_literal(), item, loc, table.variant() == 0);
    }
    case ItemKind::Block: return prepare_block(slot, inner);
    case ItemKind::Call: return prepare_call(*slot.pointer<MacroCall>(), loc, inner);
    case ItemKind::If:
    case ItemKind::For:
      // Only the first that is too deep is reported.
      if (inner.depths.generators++ <= image_.options.limits.max_loop_depth)
        check_depths(inner.depths, loc, inner);
      break;
    case ItemKind::Remove:
      for (const Selection& selection : item.detail->selections) {
        if (selection.name) image_.mark(selection.name, Trait::Changeable);
      }
      break;
    default: break;
  }
  if (has_body(item.kind)) prepare_items(*body.child(i), inner);
}

void Linker::prepare_items(Body& body, Surroundings around) {
  const Surroundings outer = around;
  around.up = outer.body ? &outer : nullptr;
  around.body = &body;
  around.may_repeat |= body.role == Role::Round;
  const bool skips_literals = image_.options.passes.has(Pass::Slots) && image_.schemas.empty() &&
                              !image_.has_update && !around.may_repeat;
  bool holds_ids = false;
  for (std::uint32_t i = 0; i < body.layout->size(); ++i) {
    const Item& item = body.layout->items[i];
    if (i + 4 < body.layout->size() && body.slots()[i + 4].is(Tag::Template))
      prefetch_around(body.child(i + 4));
    if (item.is_attribute()) {
      if (around.is_open) image_.mark(item.name, Trait::Changeable);
      if (item.kind == ItemKind::Attribute && !item.detail) continue;
    }
    if (!body.slots()[i].is(Tag::Block) || !skips_literals || around.in_fragment)
      prepare_item(body, i, around);
    if (item.kind == ItemKind::Block && !holds_ids)
      holds_ids = body.child(i)->has_id() || body.child(i)->has(Body::kHoldsIds);
  }
  heap_.tick(body.layout->size());
  find_made_names(body);
  if (holds_ids || body.generates(nullptr, MadeNames::kDeepId) || body.has(Body::kOpen))
    body.flags |= Body::kHoldsIds;
}

}  // namespace wcl::core
