// Searches for a bare name whose place the compiler could not tell. From the innermost scope outward it tries
// variables and attributes, then the external variables, then blocks, and last functions.
#pragma once

#include <cstdint>
#include <utility>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "vm/store/step.h"
#include "vm/store/view.h"

namespace wcl::core {

class Attributes;
class BlockFinder;
class Children;
class Directives;
class Fragments;
class GeneratorIndex;
class MemberStack;
class Reporter;
class Slots;
class Store;
class Tracer;
class Walker;
class WrittenIds;

class NameLookup {
 public:
  NameLookup(const Image& image, Heap& heap, Store& store, Tracer& tracer, Reporter& reporter, Slots& slots,
             MemberStack& members, WrittenIds& ids, GeneratorIndex& generators, Walker& walker,
             Fragments& fragments, Directives& directives, Attributes& attributes, Children& children,
             BlockFinder& finder)
      : image_(image),
        heap_(heap),
        store_(store),
        tracer_(tracer),
        reporter_(reporter),
        slots_(slots),
        members_(members),
        ids_(ids),
        generators_(generators),
        walker_(walker),
        fragments_(fragments),
        directives_(directives),
        attributes_(attributes),
        children_(children),
        finder_(finder) {}

  // If nothing has the name, it gives absent to a lenient view, and otherwise throws.
  Step<Value> lookup(const Name* name, const View& view);
  // Throws unless something could define the name. It is for code that did not run, so it evaluates no value.
  Progress require(const Name* name, const View& view);

  // The item of the scope that is a visible variable of that name, or kNone.
  Step<std::uint32_t> variable_in(Scope& scope, const Name* name, const View& view, bool wants_lambda);
  // The scope's `partial let`s of that name, joined.
  Step<Value> partial_let(Scope& scope, const Name* name);

 private:
  Step<Value> value_of_variable(Scope& scope, std::uint32_t item);
  Step<Value> variable_or_attribute(const Name* name, const View& view);
  Step<Value> block_in(Scope& scope, const Name* name, const View& view);
  Value function_named(const Name* name);
  bool is_addition(const Name* name) const;
  Step<Value> callee_for_addition(const Name* name, const View& view);
  Step<bool> could_define(Scope& scope, const Name* name, const View& view);
  [[noreturn]] void refuse_name(const Name* name, const View& view);
  bool is_visible(const Scope& scope, std::uint32_t item, Loc from) const;

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Tracer& tracer_;
  Reporter& reporter_;
  Slots& slots_;
  MemberStack& members_;
  WrittenIds& ids_;
  GeneratorIndex& generators_;
  Walker& walker_;
  Fragments& fragments_;
  Directives& directives_;
  Attributes& attributes_;
  Children& children_;
  BlockFinder& finder_;
  HashMap<std::pair<const Scope*, const Name*>, Value> partial_lets_{&heap_.budget()};
  HashMap<const Name*, const Function*> functions_{&heap_.budget()};
};

}  // namespace wcl::core
