#pragma once

#include "frontend/syntax/parsed.h"

namespace wcl::core {

// What a run needs to compile text of its own. Few runs do.
struct RunCompiler {
  RunCompiler(Heap& heap, const Interner& frozen)
      : names(heap.budget(), &frozen), syntax(heap.budget()), space(heap, syntax, names) {}

  Interner names;
  Arena syntax;
  Workspace space;
};

}  // namespace wcl::core
