// The place from which an instruction looks at the document.
#pragma once

#include <cstdint>

#include "vm/store/scopes.h"

namespace wcl::core {

// A `Viewpoint` of the program, bound to a scope of one run.
struct View {
  Scope* scope;
  std::uint32_t item = kNone;  // The item of that scope whose code is running.
  unsigned flags = 0;          // Of `Viewpoint`.
  Loc loc = Loc::None;

  bool has(unsigned flag) const { return (flags & flag) != 0; }
  View with(unsigned more) const { return {scope, item, flags | more, loc}; }
  View without(unsigned fewer) const { return {scope, item, flags & ~fewer, loc}; }
};

// Null if the view stands in no loop.
inline Scope* outermost_round(const View& view) {
  Scope* round = nullptr;
  for (Scope* scope = view.scope; scope; scope = scope->up)
    round = scope->body->role == Role::Round ? scope : round;
  return round;
}

// Past the last item of the generator in whose header the view stands.
inline std::uint32_t end_of_generator(const View& view) {
  return item_at(*view.scope, view.item).kind == ItemKind::If
             ? view.scope->layout().end_of_branches(view.item)
             : view.item + 1;
}

}  // namespace wcl::core
