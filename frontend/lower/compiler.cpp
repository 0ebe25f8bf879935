#include "frontend/lower/compiler.h"

#include <absl/cleanup/cleanup.h>

#include <fmt/core.h>

#include <bit>

#include "ir/emit/listing.h"

namespace wcl::core {

using ir::Operand;

ExpressionCompiler::ExpressionCompiler(const Image& image, Image* compiling, const Place& root,
                                       Workspace& space, Passes passes)
    : image_(image),
      keeps_listings_(compiling && image.options.keep_ir),
      space_(space),
      passes_(passes),
      patterns_(space.heap),
      context_{space.heap, patterns_},
      binder_(image, root),
      builder_(context_, passes.has(Pass::Fold)),
      lowering_({image, compiling, space, patterns_, binder_, builder_, findings_,
                 passes.has(Pass::Slots) ? NameAccess::Slot : NameAccess::Search}),
      emitter_(space.heap),
      shared_(space.heap, binder_) {
  if (!keeps_listings_) return;
  emitter_.on_closure = [this](const ir::Instruction& closure, const Chunk& code) {
    add_listing("a lambda in ", {}, closure.loc);
    findings_.listings.back().chunk = &code;
  };
}

// A lambda's IR is listed with the function that it stands in.
void ExpressionCompiler::add_listing(std::string_view what, const ir::Block& function, Loc loc) {
  const Item* item = lowering_.item();
  const Name* name = item ? item->name : nullptr;
  const bool is_secret = !image_.sensitive_names.empty() &&
                         (!name || item->kind != ItemKind::Attribute || image_.has(name, Trait::Sensitive));
  findings_.listings.push_back({nullptr, loc, fmt::format("{}{}", what, name ? name->text : "(unnamed)"),
                                function.result ? list_function(function, is_secret) : "", is_secret});
}

template <typename Translate>
Value ExpressionCompiler::build(const Site& site, Loc loc, SharedCode::Shape* shape, Translate translate) {
  builder_.clear();
  lowering_.begin(site, shape ? &shape->dependence : nullptr);
  ir::Block function = builder_.block([&] {
    binder_.enter(site, loc);
    const absl::Cleanup leave = [&] { binder_.leave(); };
    Operand result = translate();
    lowering_.emit_closing_checks();
    return result;
  });
  ir::optimize({function, builder_, lowering_}, passes_);
  if (shape) {
    // A closure keeps its text and its places.
    ir::for_each_instruction(function, [&](const ir::Instruction& each) {
      shape->dependence.is_tied_to_its_site |= each.is(Op::Closure);
    });
    if (shape->dependence.is_tied_to_its_site) return Value(Tag::Empty);
  }
  const std::size_t listing = findings_.listings.size();
  if (keeps_listings_) add_listing("", function, loc);
  if (!function.first && function.result->is_literal()) return function.result->value;
  const Chunk* chunk =
      emitter_.emit(function, loc, shape ? static_cast<std::uint32_t>(std::popcount(shape->holes)) : 0);
  if (keeps_listings_) findings_.listings[listing].chunk = chunk;
  return {Tag::Thunk, chunk};
}

Value ExpressionCompiler::compile(Node node, const Site& site, Loc loc) {
  if (node.is_constant()) return node.value();
  if (SharedCode::Shape* shape = passes_.has(Pass::Sharing) ? shared_.find(node, site, loc) : nullptr) {
    if (!keeps_listings_) {
      if (const Value copy = shared_.instantiate(*shape, site, loc); !copy.is(Tag::Empty)) return copy;
    }
    shared_.generalize(*shape);
    const Value code =
        build(site, loc, shape, [&] { return lowering_.value(shared_.with_holes(*shape, node, builder_)); });
    if (!code.is(Tag::Empty)) return shared_.adopt(*shape, code, loc);
  }
  const Value own = build(site, loc, nullptr, [&] { return lowering_.value(node); });
  if (!own.is(Tag::Thunk)) shared_.note_constant();
  return own;
}

Value ExpressionCompiler::compile_argument(Node node, const Site& site, Loc loc, const Item& parameter) {
  const Type* type = parameter.detail ? parameter.detail->type : nullptr;
  if (!type || node.value().is(Tag::Empty) || plainly_matches(node.value(), *type))
    return compile(node, site, loc);
  return build(site, loc, nullptr, [&] {
    Operand given = lowering_.value(node);
    return builder_.emit(
        Op::CheckArgument, loc,
        {given, builder_.constant(Value::internal(type)), builder_.constant(Value::symbol(parameter.name))},
        lowering_.view());
  });
}

const Chunk* ExpressionCompiler::compile_header(Op op, Node node, const Site& site, Loc loc,
                                                bool is_unquoted) {
  const Value code = build(site, loc, nullptr, [&] {
    Operand subject = lowering_.value(node);
    return builder_.emit(op, node.is_constant() || op == Op::Block ? loc : node.loc(), {subject},
                         lowering_.view(0, is_unquoted ? 1 : 0));
  });
  return code.pointer<const Chunk>();
}

const Lambda* ExpressionCompiler::compile_function(Node body, std::span<const Name* const> parameters,
                                                   const Site& site, Loc loc) {
  builder_.clear();
  lowering_.begin(site);
  ir::Block around = builder_.block([&] { return lowering_.closure(body, parameters, loc, {}); });
  ir::optimize({around, builder_, lowering_}, passes_);
  return space_.heap.make(Lambda{emitter_.emit(around.result->blocks[0], loc), {}, parameters});
}

}  // namespace wcl::core
