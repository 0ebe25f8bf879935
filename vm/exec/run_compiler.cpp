#include "vm/exec/run_compiler.h"

#include <algorithm>
#include <deque>
#include <vector>

#include "frontend/lower/compiler.h"
#include "runtime/fault/fault.h"
#include "vm/store/store.h"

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

Passes without_slots(Passes passes) { return passes.without(Pass::Slots); }

Node parse_text(Workspace& space, std::string_view text, Snippet what, Loc loc) {
  if (!is_utf8(text)) fail(Code::E004, "the text is not UTF-8");
  char* padded = space.heap.array<char>(text.size() + kPadding);
  std::fill_n(std::ranges::copy(text, padded).out, kPadding, '\0');
  space.syntax.clear();
  return parse_fragment(space, {padded, text.size()}, what, loc);
}

}  // namespace

struct RunCompiler::Space {
  explicit Space(Store& store) : syntax(store.heap().budget()), work(store.heap(), syntax, store.names()) {}

  Arena syntax;
  Workspace work;
};

RunCompiler::RunCompiler(const Image& image, Heap& heap, Store& store)
    : image_(image), heap_(heap), store_(store) {}
RunCompiler::~RunCompiler() = default;

RunCompiler::Space& RunCompiler::space() {
  if (!space_) space_ = std::make_unique<Space>(store_);
  return *space_;
}

void RunCompiler::forget_instructions() {
  evals_.clear();
  wrappers_.clear();
}

const Lambda& RunCompiler::compile_eval(std::string_view text, std::span<const Name* const> parameters,
                                        const View& view, const Word* pc) {
  heap_.tick_bytes(text.size());
  const Lambda*& known = evals_[{pc, store_.intern(text)}];
  if (known) return *known;
  const std::deque<Place> places = places_of(view.scope, *image_.root);
  const Node node = parse_text(space().work, text, Snippet::Expression, view.loc);
  ExpressionCompiler compiler(image_, places.back(), space().work, without_slots(image_.options.passes));
  const Site site{&places.front(),
                  view.item,
                  {static_cast<std::uint16_t>(view.flags & (Viewpoint::kHeader | Viewpoint::kArgument)), 0}};
  known = compiler.compile_function(node, store_.heap().copy(parameters), site, view.loc);
  return *known;
}

const Lambda& RunCompiler::wrapper_of(const Builtin& builtin, std::size_t count, Loc loc) {
  const Lambda*& known = wrappers_[{loc, &builtin, count}];
  if (known) return *known;
  std::vector<const Name*> parameters;
  std::vector<Node> call{Node::name(store_.intern(builtin.name), loc)};
  for (std::size_t i = 0; i < count; ++i)
    call.push_back(Node::name(parameters.emplace_back(store_.intern(fmt::format("${}", i))), loc));
  const Place root{image_.root};
  ExpressionCompiler compiler(image_, root, space().work, without_slots(image_.options.passes));
  known = compiler.compile_function(Node::make(space().syntax, Syntax::Call, loc, call),
                                    store_.heap().copy(parameters), {}, loc);
  return *known;
}

Value RunCompiler::compile_at_end(Workspace& work, std::string_view text, Snippet what) {
  const Loc loc = image_.entry->loc(image_.entry->text.size());
  const Place root{image_.root};
  const Node node = parse_text(work, text, what, loc);
  return ExpressionCompiler(image_, root, work, without_slots(image_.options.passes))
      .compile(node, {&root}, loc);
}

Value RunCompiler::compile_query(std::string_view pipeline) {
  return compile_at_end(*std::make_unique<Workspace>(heap_, space().syntax, store_.names()), pipeline,
                        Snippet::Pipeline);
}

Value RunCompiler::compile_expression(std::string_view text) {
  return compile_at_end(space().work, text, Snippet::Expression);
}

}  // namespace wcl::core
