// Thunks and lambdas.
#include <fmt/core.h>

#include "frontend/lower/lowering.h"
#include "ir/listing.h"

namespace wcl::core {

Lowering::Lowering(const Image& image, const Place& root, Workspace& space, Passes passes)
    : image_(image),
      space_(space),
      passes_(passes),
      patterns_(space.heap),
      context_{space.heap, patterns_},
      binder_(image, root),
      emitter_(space.heap),
      self_name_(space.names.find("self")),
      locals_(&space.heap.budget()),
      stack_(&space.heap.budget()),
      spine_(&space.heap.budget()),
      afterthoughts_(&space.heap.budget()) {}

Lowering::Lowering(Image& image, const Place& root, Workspace& space)
    : Lowering(image, root, space, image.options.passes) {
  compiling_ = &image;
}

Immediates Lowering::view(unsigned flags, std::uint32_t third) const {
  const Viewpoint from = state_.site.view;
  return {from.flags | flags | std::uint32_t{from.hops} << 16, state_.site.item, third};
}

void Lowering::enter_level(std::uint32_t level) {
  if (level == levels_.size()) levels_.push_back({Builder(context_, passes_)});
  level_ = level;
  builder_ = &levels_[level].builder;
  builder_->clear();
  levels_[level].captures.clear();
}

void Lowering::begin(const Site& site) {
  state_ = {site};
  lowered_item_ = site.place && site.item != kNone ? &site.place->body->layout->items[site.item] : nullptr;
  depth_ = 0;
  locals_.clear();
  afterthoughts_.clear();
  if (builder_ && level_ == 0) return builder_->clear();
  enter_level(0);
}

const Chunk* Lowering::finish_level(Loc loc, std::string_view what) {
  const bool is_constant = level_ == 0 && !ir().constant_result().is(Tag::Empty);
  const Chunk* chunk = is_constant ? nullptr : emitter_.emit(ir(), loc);
  if (image_.options.keep_ir && compiling_) {
    const Name* name = lowered_item_ ? lowered_item_->name : nullptr;
    const bool is_secret = !image_.sensitive_names.empty() &&
                           (!name || !lowered_item_->is_output() ||
                            lowered_item_->kind != ItemKind::Attribute || image_.has(name, Trait::Sensitive));
    findings_.listings.push_back({chunk, loc, fmt::format("{}{}", what, name ? name->text : "(unnamed)"),
                                  list_function(ir(), is_secret), is_secret});
  }
  return chunk;
}

Value Lowering::end(Operand result, Loc loc) {
  for (const Afterthought& check : afterthoughts_) {
    if (check.op == Op::Require) {
      ir().emit(Op::Require, check.loc, {word(check.name)}, check.immediates);
    } else {
      ir().emit(check.op, check.loc, {}, check.immediates);
    }
  }
  if (is_constant(result) && ir().instructions().empty() && !image_.options.keep_ir)
    return ir().value_of(result);
  ir().emit(Op::Return, loc, {result});
  ir().remove_dead_code();
  const Chunk* chunk = finish_level(loc, "");
  return chunk ? Value(Tag::Thunk, chunk) : ir().constant_result();
}

Value Lowering::lower(Node node, const Site& site, Loc loc) {
  if (node.is_constant()) return node.value();
  begin(site);
  return end(value(node), loc);
}

Value Lowering::lower_argument(Node node, const Site& site, Loc loc, const Item& parameter) {
  const Type* type = parameter.detail ? parameter.detail->type : nullptr;
  if (!type || node.value().is(Tag::Empty) || plainly_matches(node.value(), *type))
    return lower(node, site, loc);
  begin(site);
  const Operand given = value(node);
  return end(ir().emit(Op::CheckArgument, loc, {given, constant(Value::internal(type)), word(parameter.name)},
                       view()),
             loc);
}

const Chunk* Lowering::lower_header(Op op, Node node, const Site& site, Loc loc, bool is_unquoted) {
  begin(site);
  const Operand subject = value(node);
  const Loc at = node.is_constant() || op == Op::Block ? loc : node.loc();
  return end(ir().emit(op, at, {subject}, view(0, is_unquoted ? 1 : 0)), loc).pointer<const Chunk>();
}

const Lambda* Lowering::lower_function(Node body, std::span<const Name* const> parameters, const Site& site,
                                       Loc loc) {
  begin(site);
  return function(body, parameters, loc, {});
}

// Leaves the captures in the level that it used.
const Lambda* Lowering::function(Node body, std::span<const Name* const> parameters, Loc loc,
                                 std::string_view text) {
  const Nested nested(*this);
  state_.missing = Label::None;
  state_.may_not_run = true;
  const std::uint32_t outer = level_;
  enter_level(outer + 1);
  for (const Name* parameter : parameters) define(parameter, ir().emit(Op::Parameter, loc));
  ir().emit(Op::Return, loc, {value(body)});
  ir().remove_dead_code();
  const Chunk* code = finish_level(loc, "a lambda in ");
  level_ = outer;
  builder_ = &levels_[outer].builder;
  const bool is_the_let = outer == 0 && depth_ == 1 && lowered_item_ && lowered_item_->has(Item::kLambda);
  return space_.heap.make(Lambda{code, text, parameters, is_the_let ? lowered_item_ : nullptr});
}

Operand Lowering::closure(Node lambda) {
  const std::span<const Node> written = lambda.children().subspan(2);
  const std::span<const Name*> parameters(space_.heap.array<const Name*>(written.size()), written.size());
  std::ranges::transform(written, parameters.begin(), &Node::as_name);
  const Lambda* made = function(lambda[1], parameters, lambda.loc(), lambda[0].value().text());
  const std::size_t first = stack_.size();
  stack_.push_back(constant(Value::internal(made)));
  for (const std::uint32_t local : levels_[level_ + 1].captures)
    stack_.push_back(read_local(local, lambda.loc()));
  return emit_stacked(Op::Closure, lambda.loc(), first, view());
}

}  // namespace wcl::core
