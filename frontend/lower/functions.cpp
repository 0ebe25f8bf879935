// Thunks, lambdas, and the `let`s inside an expression.
#include <fmt/core.h>

#include <unordered_map>

#include "frontend/lower/lowering.h"
#include "ir/listing.h"

namespace wcl::core {

Lowering::Lowering(const Image& image, const Place& root, Workspace& space, Passes passes)
    : image_(image),
      space_(space),
      passes_(passes),
      patterns_(space.heap),
      context_{space.heap, patterns_},
      resolver_(image, root),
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

// Each after those that it mentions; the members of a circle stay as they are written.
std::vector<std::uint32_t> Lowering::order_of_lets(Node node) {
  const auto count = static_cast<std::uint32_t>(node.children().size() / 2);
  std::unordered_map<const Name*, std::uint32_t> numbers;
  for (std::uint32_t i = 0; i < count; ++i) {
    const Node name = node[std::size_t{i} * 2];
    if (!numbers.emplace(name.as_name(), i).second && is_first_time())
      findings_.reports.add(
          {Code::E031, name.loc(), fmt::format("`{}` is defined twice", name.as_name()->text)});
  }
  std::vector<std::vector<std::uint32_t>> readers(count);
  std::vector<std::uint32_t> awaited(count);
  std::vector<std::uint32_t> order;
  for (std::uint32_t i = 0; i < count; ++i) {
    const auto see = [&](const Name* name) {
      const auto read = numbers.find(name);
      if (read == numbers.end() || read->second == i) return;
      readers[read->second].push_back(i);
      ++awaited[i];
    };
    if (count > 1) {
      for_each_node(space_.heap.budget(), node[std::size_t{i} * 2 + 1], [&](Node part) {
        if (part.is(Syntax::Name)) see(part.as_name());
        if (part.is(Syntax::Method)) see(part[1].as_name());
      });
    }
    if (awaited[i] == 0) order.push_back(i);
  }
  for (std::uint32_t done = 0, forced = 0; done < count; ++done) {
    if (done == order.size()) {
      while (awaited[forced] == 0) ++forced;
      awaited[forced] = 0;
      order.push_back(forced);
    }
    for (const std::uint32_t reader : readers[order[done]]) {
      if (awaited[reader] != 0 && --awaited[reader] == 0) order.push_back(reader);
    }
  }
  return order;
}

Operand Lowering::local_lets(Node node) {
  const Nested nested(*this);
  const std::size_t first = locals_.size();
  const std::size_t count = node.children().size() / 2;
  for (std::size_t i = 0; i < count; ++i) {
    Local& local = locals_[define(node[i * 2].as_name(), {})];
    local.state = Local::State::Unset;
    local.is_lambda = node[i * 2 + 1].is(Syntax::Lambda);
  }
  for (const std::size_t i : order_of_lets(node)) {
    locals_[first + i].state = Local::State::Own;
    const Operand made = value(node[i * 2 + 1]);
    locals_[first + i].operand = made;
    locals_[first + i].state = Local::State::Set;
  }
  const Operand result = value(node[count * 2]);
  for (std::size_t i = 0; i < count && is_first_time() && !state_.site.place->allows_unused; ++i) {
    const Local& local = locals_[first + i];
    const Loc loc = node[i * 2].loc();
    const bool is_allowed = lowered_item_ && allows(lowered_item_->decorators(), "unused_binding");
    if (!local.is_used && !is_allowed && !local.name->text.starts_with('_') &&
        !image_.calls_eval[image_.sources.file_at(loc)->order])
      findings_.reports.add({Code::W002, loc, fmt::format("`{}` is never used", local.name->text)});
  }
  return result;
}

}  // namespace wcl::core
