// Compiles text during a run: the argument of `eval`, a query from outside, and a loop builtin that is used
// as a value. Few runs need it, so it allocates nothing until then.
#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "stdlib/builtin.h"
#include "vm/store/view.h"

namespace wcl::core {

class Store;
class Workspace;
enum class Snippet : std::uint8_t;

class RunCompiler {
 public:
  RunCompiler(const Image& image, Heap& heap, Store& store);
  ~RunCompiler();

  // A function of `parameters` that evaluates the text at the view. `pc` is the instruction that asks.
  const Lambda& compile_eval(std::string_view text, std::span<const Name* const> parameters, const View& view,
                             const Word* pc);
  // A function of `count` arguments that calls the builtin.
  const Lambda& wrapper_of(const Builtin& builtin, std::size_t count, Loc loc);
  // A constant or a thunk, in scratch memory. It stands at the end of the entry file, whose `let`s it sees.
  Value compile_query(std::string_view pipeline);
  // The same for an expression, in lasting memory.
  Value compile_expression(std::string_view text);
  // Call this when the code of a query has been freed, since another's may get the same address.
  void forget_instructions();

 private:
  struct Space;
  Space& space();
  Value compile_at_end(Workspace& work, std::string_view text, Snippet what);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  std::unique_ptr<Space> space_;
  HashMap<std::pair<const Word*, const Name*>, const Lambda*> evals_{&heap_.budget()};
  HashMap<std::tuple<Loc, const Builtin*, std::size_t>, const Lambda*> wrappers_{&heap_.budget()};
};

}  // namespace wcl::core
