// Takes one expression at a time from syntax to bytecode: lowering, the passes, and emitting.
#pragma once

#include "frontend/lower/lowering.h"
#include "frontend/lower/shared_code.h"
#include "ir/emit/emitter.h"

namespace wcl::core {

// One thread has one. It keeps its memory from one expression to the next.
class ExpressionCompiler {
 public:
  // For a program that is being compiled, whose names it marks.
  ExpressionCompiler(Image& image, const Place& root, Workspace& space)
      : ExpressionCompiler(image, &image, root, space, image.options.passes) {}
  // For text that a run evaluates.
  ExpressionCompiler(const Image& image, const Place& root, Workspace& space, Passes passes)
      : ExpressionCompiler(image, nullptr, root, space, passes.without(Pass::Sharing)) {}

  // Each of these two gives a constant or a thunk.
  Value compile(Node node, const Site& site, Loc loc);
  Value compile_argument(Node node, const Site& site, Loc loc, const Item& parameter);
  // `op` is `Rounds` or `Block`.
  const Chunk* compile_header(Op op, Node node, const Site& site, Loc loc, bool is_unquoted);
  const Lambda* compile_function(Node body, std::span<const Name* const> parameters, const Site& site,
                                 Loc loc);

  // From here on, no code is shared with earlier expressions. This keeps the code the same however the
  // document's items are dealt out to threads.
  void forget_shapes() { shared_.clear(); }

  Binder& binder() { return binder_; }
  Findings& findings() { return findings_; }

 private:
  ExpressionCompiler(const Image& image, Image* compiling, const Place& root, Workspace& space,
                     Passes passes);

  // `translate` gives the expression's value. With `shape`, the code is made for all expressions of that
  // shape.
  template <typename Translate>
  Value build(const Site& site, Loc loc, SharedCode::Shape* shape, Translate translate);
  void add_listing(std::string_view what, const ir::Block& function, Loc loc);

  const Image& image_;
  bool keeps_listings_;
  Workspace& space_;
  Passes passes_;
  Patterns patterns_;
  Context context_;
  Binder binder_;
  Findings findings_;
  ir::Builder builder_;
  Lowering lowering_;
  ir::Emitter emitter_;
  SharedCode shared_;
};

}  // namespace wcl::core
