// What a document can ask about itself: its decorators, schemas, functions and source, and `self` in an
// attribute macro. A target is a block, a function, the name of a schema, or what `target_of` gives.
#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "vm/store/step.h"
#include "vm/store/view.h"

namespace wcl::core {

class Attributes;
class BlockFinder;
class CallStack;
class Children;
class DecoratorArguments;
class Fragments;
class Gatherer;
class MemberAccess;
class MemberStack;
class Slots;
class Store;

// A decorator, and the scope in which its arguments are evaluated.
struct PlacedDecorator {
  const Decorator* decorator;
  Scope* scope;
  Block* block;  // Null unless it stands on one.
};

class Reflection {
 public:
  Reflection(const Image& image, Heap& heap, Store& store, CallStack& stack, Slots& slots,
             DecoratorArguments& arguments, MemberStack& members, Fragments& fragments, Gatherer& gatherer,
             Attributes& attributes, Children& children, BlockFinder& finder, MemberAccess& access)
      : image_(image),
        heap_(heap),
        store_(store),
        stack_(stack),
        slots_(slots),
        arguments_(arguments),
        members_(members),
        fragments_(fragments),
        gatherer_(gatherer),
        attributes_(attributes),
        children_(children),
        finder_(finder),
        access_(access) {}

  // The builtin of that name, as `Services::reflect` describes it.
  Step<Value> reflect(std::string_view builtin, std::span<const Value> arguments);
  // A part of `self`. Its attributes are those of the layers below the view's directive.
  Step<Value> self(SelfPart part, Value argument, const View& view);
  // Like `object.name`, but an attribute stands for itself, and not for its value.
  Step<Value> target_of(Value object, const Name* name, const View& view);

  Progress decorators_of(Value target, std::vector<PlacedDecorator>& found);
  // Absent if it is not given and has no default.
  Step<Value> decorator_argument(const PlacedDecorator& placed, std::string_view parameter);
  // That argument of the target's decorator, or with no parameter true. Absent if the target lacks it.
  Step<Value> decorated(Value target, std::string_view decorator, std::optional<std::string_view> parameter);

 private:
  Step<Value> decorator_names(Value target);
  const Schema& schema_named(Value target);
  Value type_fields(const Schema& schema);
  Step<Value> signature_of(Value function);
  Value source_of(Value target);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  CallStack& stack_;
  Slots& slots_;
  DecoratorArguments& arguments_;
  MemberStack& members_;
  Fragments& fragments_;
  Gatherer& gatherer_;
  Attributes& attributes_;
  Children& children_;
  BlockFinder& finder_;
  MemberAccess& access_;
  HashMap<Loc, Value> sources_{&heap_.budget()};
};

}  // namespace wcl::core
