// Text that is compiled during a run: `eval`, a query from outside, and a loop builtin used as a value.
#include "vm/run/compiler.h"

#include "frontend/lower/lowering.h"
#include "ir/compute.h"
#include "vm/run/run.h"

namespace wcl::core {
namespace {

// The places around a scope, which is the first. The last is the root.
std::deque<Place> places_of(const Scope* scope, const Body& root) {
  std::deque<Place> places;
  for (; scope->up; scope = scope->up) {
    Place& place = places.emplace_back(Place{.body = scope->body, .item = scope->item});
    if (places.size() > 1) places[places.size() - 2].up = &place;
    if (scope->body->role == Role::Macro || scope->body->role == Role::AttributeMacro) break;
  }
  const bool reaches_root = !scope->up;
  Place& last = places.emplace_back(Place{.body = &root});
  if (reaches_root && places.size() > 1) places[places.size() - 2].up = &last;
  for (Place& place : places) place.has_self = scope->body->role == Role::AttributeMacro;
  return places;
}

Passes without_slots(Passes passes) {
  passes.slots = false;
  return passes;
}

Node parse_text(Workspace& space, std::string_view text, Snippet what, Loc loc) {
  if (!is_utf8(text)) fail(Code::E004, "the text is not UTF-8");
  char* padded = space.heap.array<char>(text.size() + kPadding);
  std::fill_n(std::ranges::copy(text, padded).out, kPadding, '\0');
  space.syntax.clear();
  return parse_fragment(space, {padded, text.size()}, what, loc);
}

}  // namespace

RunCompiler& Run::compiler() {
  if (!compiler_) compiler_ = std::make_unique<RunCompiler>(stable_, image_.names);
  return *compiler_;
}

const Name* Run::intern(std::string_view text) {
  const Name* known = image_.names.find(text);
  return known ? known : compiler().names.intern(text);
}

Value Run::begin_eval(std::span<const Value> operands, const View& view) {
  if (!operands[0].is(Tag::String))
    fail(Code::E050, "`eval` takes a string, not {}", with_article(operands[0]));
  std::vector<const Name*> parameters;
  std::vector<Value> arguments;
  const std::string_view text = operands[0].text();
  for (std::size_t i = 1; i < operands.size(); i += 2) {
    parameters.push_back(&operands[i].as_symbol());
    arguments.push_back(operands[i + 1]);
  }
  heap_.tick(text.size() / sizeof(Value));
  const Key key{frames_.back().pc, intern(text), kCode};
  if (!memos_.contains(key)) {
    heap_.pin();  // A query's code lies in the heap, and its address is now a key.
    const std::deque<Place> places = places_of(view.scope, *image_.root);
    const Node node = parse_text(compiler().space, text, Snippet::Expression, view.loc);
    Lowering lowering(image_, places.back(), compiler().space, without_slots(image_.options.passes));
    const Site site{
        &places.front(),
        view.item,
        {static_cast<std::uint16_t>(view.flags & (Viewpoint::kHeader | Viewpoint::kArgument)), 0}};
    memos_[key] = Value::internal(lowering.lower_function(node, stable_.copy(parameters), site, view.loc));
  }
  push_call(*memos_[key].pointer<const Lambda>(), nullptr, view.scope, arguments);
  return Value(Tag::Running);
}

const Lambda& Run::wrapper_of(const Builtin& builtin, std::size_t count, Loc loc) {
  const Key key{&builtin, frames_.back().pc, kRoster + count};
  if (!memos_.contains(key)) {
    heap_.pin();
    std::vector<const Name*> parameters;
    std::vector<Node> call{Node::name(intern(builtin.name), loc)};
    for (std::size_t i = 0; i < count; ++i)
      call.push_back(Node::name(parameters.emplace_back(intern(fmt::format("${}", i))), loc));
    const Place root{image_.root};
    Lowering lowering(image_, root, compiler().space, without_slots(image_.options.passes));
    memos_[key] = Value::internal(lowering.lower_function(
        Node::make(compiler().syntax, Syntax::Call, loc, call), stable_.copy(parameters), {}, loc));
  }
  return *memos_[key].pointer<const Lambda>();
}

// Its places are the end of the entry file, whose `let`s it sees.
Value Run::compile_query(std::string_view pipeline) {
  const Loc loc = image_.entry->loc(image_.entry->text.size());
  const Place root{image_.root};
  const auto space = std::make_unique<Workspace>(heap_, compiler().syntax, compiler().names);
  const Node node = parse_text(*space, pipeline, Snippet::Pipeline, loc);
  return Lowering(image_, root, *space, without_slots(image_.options.passes)).lower(node, {&root}, loc);
}

}  // namespace wcl::core
