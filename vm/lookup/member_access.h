// Evaluates `.name` and `[index]`. What is missing is absent for a lenient view, and otherwise a fault. Where
// a method takes a name and its text, the name is null if the program never spells that text.
#pragma once

#include <string>
#include <string_view>

#include "frontend/sema/image.h"
#include "vm/store/step.h"
#include "vm/store/view.h"

namespace wcl::core {

class Attributes;
class BlockFinder;
class Children;
class Gatherer;
class MemberStack;
class Reporter;
class Store;
class Tracer;

class MemberAccess {
 public:
  MemberAccess(const Image& image, Heap& heap, Store& store, Tracer& tracer, Reporter& reporter,
               MemberStack& members, Gatherer& gatherer, Attributes& attributes, Children& children,
               BlockFinder& finder)
      : image_(image),
        heap_(heap),
        store_(store),
        tracer_(tracer),
        reporter_(reporter),
        members_(members),
        gatherer_(gatherer),
        attributes_(attributes),
        children_(children),
        finder_(finder) {}

  Step<Value> member_of(Value object, const Name* name, std::string_view text, const View& view);
  Step<Value> index_of(Value object, Value index, const View& view);
  // These two give absent for what is missing, whatever the view. The second takes a Tag::Kind.
  Step<Value> block_member(Block& block, const Name* name, std::string_view text, const View& view);
  Step<Value> kind_member(Value kind, const Name* name, std::string_view text, const View& view);
  // Whether the block has that attribute, table or kind of child. It evaluates none of them.
  Step<bool> has_member(Block& block, std::string_view key);

  // A note that suggests a member which is spelled like `text`, or nothing.
  static std::string nearest_member(Value object, std::string_view text);

 private:
  static Value own_member(Block& block, std::string_view text);
  [[noreturn]] void refuse_member(Value object, std::string_view text);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Tracer& tracer_;
  Reporter& reporter_;
  MemberStack& members_;
  Gatherer& gatherer_;
  Attributes& attributes_;
  Children& children_;
  BlockFinder& finder_;
};

}  // namespace wcl::core
