// A walk over every body. Threads share out the items of the root.
#include "frontend/lower/program.h"

#include <fmt/core.h>

#include <utility>
#include "frontend/lower/compiler.h"
#include "runtime/platform/parallel.h"
#include "runtime/value/prefetch.h"

namespace wcl::core {
namespace {

constexpr std::uint32_t kBatch = 256;

// A thunk's size says how many scopes above its slot it runs.
Value running_above(Value slot, std::size_t hops) {
  return slot.is(Tag::Thunk) ? Value(Tag::Thunk, slot.pointer<Chunk>(), hops) : slot;
}

class Walker {
 public:
  Walker(Image& image, const Place& root, Workspace& space)
      : image_(image), root_(root), heap_(space.heap), compiler_(image, root, space) {}

  Findings& findings() { return compiler_.findings(); }

  void begin_batch() { compiler_.forget_shapes(); }

  void declarations() {
    const Site site{&root_};
    for (Schema* schema : image_.schemas) lower_schema(*schema, site);
    for (DecoratorSchema* declared : image_.decorator_schemas) lower_schema(declared->parameters, site);
    const unsigned changes =
        static_cast<unsigned>(Trait::Contested) | static_cast<unsigned>(Trait::Changeable);
    for (Body* macro : image_.macros) {
      lower_decorators(macro->decorators(), site);
      lower_body({.body = macro,
                  .changes = changes,
                  .in_macro = true,
                  .has_self = macro->role == Role::AttributeMacro});
    }
  }

  void lower_item(const Place& place, std::uint32_t i) {
    const Item& item = place.body->layout->items[i];
    Value& slot = place.body->slots()[i];
    if (item.kind <= ItemKind::Block && slot.is_ready() && !item.detail && item.kind != ItemKind::Let) return;
    const Loc loc = place.body->locs()[i];
    const Site site{&place, i};
    const Site header{&place, i, {Viewpoint::kHeader, 0}};
    lower_decorators(item.decorators(), site);
    switch (item.kind) {
      case ItemKind::Let:
        if (place.up && !place.in_macro) check_shadowing(place, i);
        break;
      case ItemKind::Table:
        if (Schema* columns = Node(slot).table_literal().columns) lower_schema(*columns, site);
        break;
      case ItemKind::Parameter: slot = compiler_.compile_argument(slot, site, loc, item); return;
      case ItemKind::Block: return lower_block(place, i);
      case ItemKind::If: slot = compiler_.compile(slot, header, loc); return;
      case ItemKind::For: {
        Header& loop = *place.body->child(i)->header;
        loop.code = compiler_.compile_header(Op::Rounds, std::exchange(loop.syntax, nullptr)->subject, header,
                                             loc, false);
        return lower_body(inner(place, i));
      }
      case ItemKind::Call: {
        const MacroCall& call = *slot.pointer<MacroCall>();
        return lower_arguments(call.arguments, call.macro, {&place, i, {Viewpoint::kArgument, 0}}, 1);
      }
      case ItemKind::Validation:
      case ItemKind::Inject:
      case ItemKind::Set:
      case ItemKind::Update: return lower_body(inner(place, i));
      default: break;
    }
    slot = item.has(Item::kInline) ? running_above(compiler_.compile(slot, {place.up, place.item}, loc), 1)
                                   : compiler_.compile(slot, site, loc);
  }

  void check_unused(const Place& place) {
    const Layout& layout = *place.body->layout;
    for (std::uint32_t i = 0; i < layout.size() && !place.allows_unused; ++i) {
      const Item& item = layout.items[i];
      const bool is_local_part = item.kind == ItemKind::PartialLet && &place != &root_;
      if ((item.kind != ItemKind::Let && !is_local_part) || place.used[i] != 0 ||
          item.name->text.starts_with('_'))
        continue;
      const Loc loc = place.body->locs()[i];
      if (allows(item.decorators(), "unused_binding") ||
          image_.calls_eval[image_.sources.file_at(loc)->order])
        continue;
      findings().reports.add(
          {Code::W002,
           loc,
           fmt::format("`{}` is never used", item.name->text),
           {{is_local_part ? "a `partial let` joins only those of its own block, loop round or macro call"
                           : "a name that starts with `_` may go unused"}}});
    }
  }

 private:
  static Place inner(const Place& place, std::uint32_t item) {
    Place made = place;
    made.body = place.body->child(item);
    made.up = &place;
    made.item = item;
    made.used = nullptr;
    const bool is_block = made.body->role == Role::Block;
    if (is_block) made.changes = made.body->has(Body::kOpen) ? static_cast<unsigned>(Trait::Changeable) : 0;
    const Decorators decorators =
        is_block ? made.body->decorators() : place.body->layout->items[item].decorators();
    if (!decorators.empty()) {
      made.allows_shadowing |= allows(decorators, "shadowing");
      made.allows_unused |= allows(decorators, "unused_binding");
    }
    return made;
  }

  void lower_body(Place place) {
    const Layout& layout = *place.body->layout;
    std::vector<std::uint8_t> used(layout.has_variables ? layout.size() : 0);
    place.used = used.data();
    heap_.tick(layout.size());
    for (std::uint32_t i = 0; i < layout.size(); ++i) lower_item(place, i);
    if (layout.has_variables) check_unused(place);
  }

  void lower_block(const Place& place, std::uint32_t i) {
    Body& block = *place.body->child(i);
    if (Header* header = block.header) {
      const Site site{&place, i};
      for (const Application& application : header->applications)
        lower_arguments(application.decorator->arguments, application.macro, site, 2);
      lower_decorators(header->decorators, site);
      if (block.has(Body::kComputedId)) {
        const Node id = header->syntax->subject;
        const bool is_unquoted =
            id.is(Syntax::Interpolation) && id.variant<Spelling>() == Spelling::Identifier;
        header->code = compiler_.compile_header(Op::Block, id, {&place, i, {Viewpoint::kHeader, 0}},
                                                block.loc, is_unquoted);
      }
      if (header->syntax) header->syntax = nullptr;
    }
    lower_body(inner(place, i));
    const auto is_literal = [](Value slot) {
      return slot.is(Tag::Block) ? slot.as_block().id_size == 0 : slot.is_ready();
    };
    if (!image_.options.passes.has(Pass::Slots) || block.header || block.has(Body::kOpen) ||
        !block.layout->shape ||
        !std::ranges::all_of(std::span(block.slots(), block.layout->size()), is_literal))
      return;
    // Each round of a loop, and each use of a macro, needs a block of its own.
    for (const Place* around = &place; around; around = around->up) {
      if (around->body->role > Role::Block) return;
    }
    // Everything in it has folded.
    block.literal.head.shape = block.layout->shape;
    block.literal.head.values = block.slots();
    place.body->slots()[i] = Value::block(&block.literal.head);
  }

  void lower_arguments(std::span<Argument> arguments, const Body* macro, const Site& site, std::size_t hops) {
    const std::size_t first = macro && macro->role == Role::AttributeMacro ? 1 : 0;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      Argument& argument = arguments[i];
      argument.value = running_above(macro ? compiler_.compile_argument(argument.value, site, argument.loc,
                                                                        macro->layout->items[first + i])
                                           : compiler_.compile(argument.value, site, argument.loc),
                                     hops);
    }
  }

  void lower_decorators(Decorators decorators, const Site& site) {
    for (const Decorator& decorator : decorators) {
      const bool is_never_evaluated =
          decorator.kind == DecoratorKind::Example || decorator.kind == DecoratorKind::Constraint;
      for (Argument& argument : decorator.arguments) {
        if (Node(argument.value).is_constant()) continue;
        argument.value = is_never_evaluated ? Value() : compiler_.compile(argument.value, site, argument.loc);
      }
    }
  }

  void lower_schema(Schema& schema, const Site& site) {
    lower_decorators(schema.decorators, site);
    for (const Field& field : schema.fields) lower_decorators(field.decorators, site);
    for (Schema& variant : schema.variants) lower_schema(variant, site);
  }

  void check_shadowing(const Place& place, std::uint32_t i) {
    const Item& item = place.body->layout->items[i];
    const Loc loc = place.body->locs()[i];
    if (place.allows_shadowing || allows(item.decorators(), "shadowing")) return;
    const Resolution hidden = compiler_.binder().resolve(item.name, {place.up, place.item}, loc, false);
    if (hidden.kind != Resolution::Kind::Slot || hidden.target().kind == ItemKind::Parameter) return;
    findings().reports.add({Code::W001,
                            loc,
                            fmt::format("`{}` hides an outer name", item.name->text),
                            {{"that one is", hidden.place->body->locs()[hidden.item]}}});
  }

  Image& image_;
  const Place& root_;
  Heap& heap_;
  ExpressionCompiler compiler_;
};

}  // namespace

void lower_program(Image& image, Loaded& loaded) {
  const Body& body = *image.root;
  const std::uint32_t count = body.layout->size();
  std::vector<std::uint8_t> used(count);
  const Place root{.body = &body, .used = used.data(), .changes = static_cast<unsigned>(Trait::Contested)};
  const auto unfinished =
      std::ranges::count_if(std::span(body.slots(), count), [](Value slot) { return !slot.is_ready(); });
  const unsigned workers = std::cmp_less(unfinished, 4 * kBatch) ? 1 : worker_count(image.options.jobs);
  loaded.provide(image, workers);
  std::deque<Walker> walkers;
  for (unsigned i = 0; i < workers; ++i) walkers.emplace_back(image, root, loaded.workspaces[i]);
  walkers[0].declarations();
  std::atomic<std::uint32_t> next = 0;
  run_in_parallel(workers, [&](unsigned worker) {
    for (std::uint32_t first = next.fetch_add(kBatch); first < count; first = next.fetch_add(kBatch)) {
      const std::uint32_t end = std::min(count, first + kBatch);
      walkers[worker].begin_batch();
      for (std::uint32_t i = first; i < end; ++i) {
        if (i + 2 < end && body.slots()[i + 2].is(Tag::Template))
          prefetch_around(body.slots()[i + 2].pointer<Body>());
        walkers[worker].lower_item(root, i);
      }
    }
  });
  if (body.layout->has_variables) walkers[0].check_unused(root);
  for (Walker& walker : walkers) {
    Findings& found = walker.findings();
    image.reports.append(found.reports);
    image.hyphenations.insert(image.hyphenations.end(), found.hyphenations.begin(), found.hyphenations.end());
    std::ranges::move(found.listings, std::back_inserter(image.listings));
  }
  std::ranges::stable_sort(image.listings, {}, [&](const Listing& listing) {
    return std::pair(image.sources.file_at(listing.loc)->order, listing.loc);
  });
}

}  // namespace wcl::core
