// Seals blocks. A sealed block has the keys and values of its body as it is printed, so that code outside the
// VM can read it through `Fields`. Opening a value seals every block in it, at any depth.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <utility>

#include "frontend/sema/image.h"
#include "runtime/memory/hash_map.h"
#include "runtime/memory/recent.h"
#include "runtime/memory/stack.h"
#include "vm/lookup/attributes.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/member.h"
#include "vm/store/step.h"
#include "vm/store/store.h"
#include "vm/store/view.h"
#include "vm/structure/search.h"

namespace wcl::core {

class Gatherer;
class Reporter;
class Walker;

class Sealer {
 public:
  Sealer(const Image& image, Heap& heap, Store& store, Reporter& reporter, DecoratorArguments& arguments,
         MemberStack& members, Walker& walker, Gatherer& gatherer, Attributes& attributes)
      : image_(image),
        heap_(heap),
        store_(store),
        reporter_(reporter),
        arguments_(arguments),
        members_(members),
        walker_(walker),
        gatherer_(gatherer),
        attributes_(attributes) {}

  // Evaluates the block's attributes, but not those of its children, and checks nothing.
  Progress seal(Block& block);
  // Throws E041 if a block would contain itself.
  Progress open(Value value);
  // A map with the block's keys. It evaluates no attribute, but for a tag that chooses among defaults.
  Step<Value> keys_of(Block& block, const View& view);

  // The driver seals in these steps, and checks between them. The first pushes every member and default onto
  // the member stack, and sets `schema` to the variant in effect.
  Progress gather_members(Block& block, Finisher* finisher, const Schema*& schema);
  Step<Value> output_of(Block& block, const Member& member, const Schema* schema) {
    return member.how == Member::How::Default
               ? arguments_.default_value(schema->fields[member.item], &store_.root_scope())
               : attributes_.value_of(block, member);
  }
  // Each of the members from `first` on has been evaluated. This may take them off the stack.
  Progress build_body(Block& block, const Schema* schema, std::size_t first);
  // Seals a block of a plain layout, whose slots are all ready. It is printed from those slots.
  void seal_plain(Block& block);

  // The member's value as it is printed: with its field's symbols, and flagged if it is sensitive.
  Value as_output(Value value, const Member& member, const Schema* schema) {
    const bool is_plain =
        !member.is_sensitive && (!schema || (value.tag() < Tag::Symbol && image_.sensitive_names.empty()));
    return is_plain ? value.without(Value::kSensitive) : as_field(value, member, schema);
  }

 private:
  struct GuardedShape {
    const Layout* layout;
    std::uint64_t items;  // A bit for each that is printed.
    const Shape* shape;
  };
  using Seen = HashSet<std::pair<std::uint64_t, std::uint32_t>>;

  const Shape* guarded_shape(Scope& scope);
  const Shape* shape_of(std::span<const std::string_view> keys);
  bool build_simple_body(Block& block, const Schema* schema, std::span<const Member> members);
  void add_defaults(Block& block, const Schema& schema, std::size_t first);
  Value as_field(Value value, const Member& member, const Schema* schema);
  Step<std::uint32_t> open_part(Value value, std::uint32_t depth, Seen& seen);

  const Image& image_;
  Heap& heap_;
  Store& store_;
  Reporter& reporter_;
  DecoratorArguments& arguments_;
  MemberStack& members_;
  Walker& walker_;
  Gatherer& gatherer_;
  Attributes& attributes_;
  // The keys and values of the body that is being built.
  Stack<std::string_view> keys_{&heap_.budget()};
  Stack<Value> values_{&heap_.budget()};
  HashMap<const Block*, Value> key_maps_{&heap_.budget()};
  // These two are made when they are first needed.
  std::optional<Recent<const GuardedShape, 32>> guarded_shapes_;
  std::optional<Recent<const Shape, 64>> shapes_;
  const Shape* last_shape_ = nullptr;
};

}  // namespace wcl::core
