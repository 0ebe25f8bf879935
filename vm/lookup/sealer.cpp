#include "vm/lookup/sealer.h"

#include <absl/cleanup/cleanup.h>

#include <boost/container/small_vector.hpp>

#include <bit>
#include <vector>

#include "runtime/fault/fault.h"
#include "vm/lookup/attributes.h"
#include "vm/lookup/block_list.h"
#include "vm/lookup/sensitive.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/prefetch.h"
#include "vm/store/reporter.h"
#include "vm/store/store.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/walker.h"

namespace wcl::core {
namespace {

using How = Member::How;

Value with_symbols_of(const SymbolSet& set, Value value, Heap& heap) {
  if (value.is(Tag::Symbol)) {
    const Name* member = set.find(value.as_symbol().text);
    return member ? Value::symbol(member) : value;
  }
  if (!value.is(Tag::List) && !value.is(Tag::Set)) return value;
  const std::span<Value> elements = heap.copy(value.items());
  heap.tick(elements.size());
  for (Value& element : elements)
    element = element.is(Tag::Symbol) ? with_symbols_of(set, element, heap) : element;
  return wrap_list(elements).retagged(value.tag());
}

}  // namespace

Value Sealer::as_field(Value value, const Member& member, const Schema* schema) {
  const bool may_be_marked =
      schema && (image_.has(member.name, Trait::Sensitive) || value.is(Tag::Symbol) || value.is_sequence() ||
                 (value.is_map() && !image_.sensitive_names.empty()));
  const Field* field = may_be_marked ? field_named(*schema, member.name) : nullptr;
  if (field && field->symbols) value = with_symbols_of(*field->symbols, value, store_.heap());
  if (field && !image_.sensitive_names.empty() && mentions_ref(field->type))
    value = with_secrets(value, field->type, image_, store_.heap());
  return member.is_sensitive || (field && field->is_sensitive) ? value.with(Value::kSensitive)
                                                               : value.without(Value::kSensitive);
}

// The shape of a plain body whose branches are all decided.
const Shape* Sealer::guarded_shape(Scope& scope) {
  const Layout& layout = scope.layout();
  std::uint64_t live = 0;
  for (std::uint32_t i = 0; i < layout.size(); ++i) {
    if (layout.items[i].is_output() && (layout.items[i].guard == 0 || *walker_.in_effect(scope, i)))
      live |= std::uint64_t{1} << i;
  }
  const auto fits = [&](const GuardedShape& known) { return known.layout == &layout && known.items == live; };
  const auto make = [&] {
    const auto count = static_cast<std::size_t>(std::popcount(live));
    auto* keys = store_.heap().array<std::string_view>(count);
    auto* positions = store_.heap().array<std::uint32_t>(count);
    for (std::uint32_t i = 0, key = 0; i < layout.size(); ++i) {
      if ((live >> i & 1) == 0) continue;
      keys[key] = layout.items[i].name->text;
      positions[key++] = i;
    }
    Shape* shape = make_shape(store_.heap(), {keys, count});
    shape->positions = positions;
    return store_.heap().make(GuardedShape{&layout, live, shape});
  };
  if (!guarded_shapes_) guarded_shapes_.emplace();
  return guarded_shapes_->find_or(reinterpret_cast<std::uintptr_t>(&layout) + live, fits, make)->shape;
}

void Sealer::seal_plain(Block& block) {
  const Layout& layout = block.scope.layout();
  assert(layout.is_plain && (layout.shape || layout.size() <= 64) && !is_literal(block));
  block.head.seal(layout.shape ? layout.shape : guarded_shape(block.scope), block.scope.slots());
}

// The keys are names' own texts.
const Shape* Sealer::shape_of(std::span<const std::string_view> keys) {
  const auto is_same = [](std::string_view one, std::string_view other) {
    return one.data() == other.data() && one.size() == other.size();
  };
  const auto fits = [&](const Shape& known) {
    return std::ranges::equal(std::span(known.keys, known.size), keys, is_same);
  };
  if (last_shape_ && fits(*last_shape_)) return last_shape_;
  const auto make = [&] { return make_shape(store_.heap(), store_.heap().copy(keys)); };
  if (!last_shape_) return last_shape_ = make();
  std::uint64_t hash = 0;
  for (const std::string_view key : keys) hash = hash * 31 + reinterpret_cast<std::uintptr_t>(key.data());
  if (!shapes_) shapes_.emplace();
  return last_shape_ = shapes_->find_or(hash, fits, make);
}

void Sealer::add_defaults(Block& block, const Schema& schema, std::size_t first) {
  const std::size_t end = members_.size();
  members_.note_positions(first);
  heap_.tick(schema.fields.size());
  for (std::uint32_t i = 0; i < schema.fields.size(); ++i) {
    const Field& field = schema.fields[i];
    if (field.default_value && !members_.has_noted(field.name, first, end))
      members_.push_back({&block.scope, field.name, i, How::Default, ItemKind::Attribute, false});
  }
}

// Builds the usual body, in which each member has a key of its own. False, with nothing done, for any other.
bool Sealer::build_simple_body(Block& block, const Schema* schema, std::span<const Member> members) {
  if (!image_.sensitive_names.empty()) return false;
  values_.clear();
  keys_.clear();
  for (std::uint32_t i = 0; i < members.size(); ++i) {
    const Member& member = members[i];
    std::uint32_t& position = members_.position_of(member.name);
    if (position < i && members[position].name == member.name) return false;
    position = i;
    Value value = kFailed;
    if (member.is_block()) {
      if (id_of(member).empty() && !stands_in_a_loop(member)) value = block_value(member);
    } else if (member.how <= How::Set) {
      value = member.slot();
    } else if (member.how == How::Default) {
      value = schema->fields[member.item].default_value->value;
    }
    if (!value.is_ready() || value.has(Value::kHoldsFunction)) return false;
    values_.push_back(as_output(value, member, schema));
    keys_.push_back(member.name->text);
  }
  block.head.seal(shape_of(keys_), store_.heap().copy(values_).data());
  return true;
}

Progress Sealer::build_body(Block& block, const Schema* schema, std::size_t first) {
  if (build_simple_body(block, schema, members_.from(first))) return Progress::Ready;
  struct Group {
    Member member;  // The first of its key.
    std::uint32_t blocks;
    Value* next;
  };
  boost::container::small_vector<Group, 32> groups;
  const std::size_t end = members_.size();
  Progress progress = Progress::Ready;
  for (std::size_t i = first; i < end; ++i) {
    const Member& member = members_[i];
    std::uint32_t& key = members_.position_of(member.name);
    if (key >= groups.size() || groups[key].member.name != member.name) {
      key = static_cast<std::uint32_t>(groups.size());
      groups.push_back({member, 0, nullptr});
    } else if (const Member& other = groups[key].member; other.is_block() != member.is_block()) {
      reporter_.report_once(&block.scope,
                            {Code::E031,
                             loc_of(member),
                             fmt::format("`{}` is both an attribute and a kind of block", member.name->text),
                             {{"the other is", loc_of(other)}}},
                            member.scope);
      progress = Progress::Failed;
    }
    if (member.is_block()) ++groups[key].blocks;
  }
  if (progress != Progress::Ready) return progress;
  const auto is_lone = [&](const Group& one) {
    const Member& member = one.member;
    return one.blocks == 1 && member.slot().as_block().id_size == 0 && !stands_in_a_loop(member);
  };
  for (Group& one : groups) {
    if (one.blocks > 0 && !is_lone(one)) one.next = room_for_group(one.blocks, store_.heap()).data();
  }
  for (std::size_t i = first; i < end; ++i) {
    const Member& member = members_[i];
    if (!member.is_block()) continue;
    prefetch_block_values(members_, i);
    if (Value*& next = groups[members_.position_of(member.name)].next; next) *next++ = block_value(member);
  }
  members_.drop_from(first);
  const bool has_secrets = !image_.sensitive_names.empty();
  const bool is_sensitive = has_secrets && block.scope.up && is_marked_sensitive(block);
  auto* values = store_.heap().array<Value>(groups.size());
  keys_.clear();
  for (const Group& one : groups) {
    const Member& member = one.member;
    const Step<Value> value = one.next            ? group_blocks({one.next - one.blocks, one.blocks},
                                                                 stands_in_a_loop(member), store_.heap(), reporter_)
                              : member.is_block() ? block_value(member)
                                                  : output_of(block, member, schema);
    progress |= value;
    if (!value.is_ready()) continue;
    const Value printed = as_output(*value, member, schema);
    values[keys_.size()] = is_sensitive ? printed.with(Value::kSensitive) : printed;
    keys_.push_back(member.name->text);
  }
  if (progress != Progress::Ready) return progress;
  block.head.seal(shape_of(keys_), values);
  return progress;
}

Progress Sealer::gather_members(Block& block, Finisher* finisher, const Schema*& schema) {
  const std::size_t first = members_.size();
  Search search{.ways = MadeNames::kAttribute | MadeNames::kKind, .finisher = finisher};
  Progress progress = gatherer_.gather(block.scope, search);
  schema = schema_of(block);
  if (progress == Progress::Pending || !schema) return progress;
  const Step<const Schema*> variant = attributes_.variant_of(block, nullptr);
  progress |= variant;
  if (variant.is_ready()) add_defaults(block, *(schema = *variant), first);
  return progress;
}

Progress Sealer::seal(Block& block) {
  if (block.head.is_sealed()) return Progress::Ready;
  store_.territory().require_own(block.scope);
  const Gathered members(members_);
  const Schema* schema = nullptr;
  Progress progress = gather_members(block, nullptr, schema);
  if (progress == Progress::Pending) return progress;
  for (std::size_t i = 0; i < members.size(); ++i) {
    if (!members[i].is_block()) progress |= output_of(block, members[i], schema);
  }
  // With no frame under way, one of those values may have sealed the block.
  return progress == Progress::Ready && !block.head.shape ? build_body(block, schema, members.first())
                                                          : progress;
}

Step<Value> Sealer::keys_of(Block& block, const View& view) {
  // A header does not see what its own generator adds to the block.
  bool may_hide = view.has(Viewpoint::kHeader) && is_open(block.scope);
  for (Scope* around = view.scope; around && view.has(Viewpoint::kHeader); around = around->up)
    may_hide |= around == &block.scope;
  if (block.head.is_sealed() && !may_hide) return Value::block(&block.head);
  if (const auto known = key_maps_.find(&block); known != key_maps_.end() && !may_hide) return known->second;
  const Gathered members(members_);
  Search search{.ways = MadeNames::kAttribute | MadeNames::kKind, .view = may_hide ? &view : nullptr};
  if (const Progress progress = gatherer_.gather(block.scope, search); progress != Progress::Ready)
    return progress;
  if (const Schema* schema = schema_of(block)) {
    const auto defaults_of = [](const Schema& one) {
      std::vector<const Name*> names;
      for (const Field& field : one.fields) {
        if (field.default_value) names.push_back(field.name);
      }
      return names;
    };
    const auto differs = [&](const Schema& variant) { return defaults_of(variant) != defaults_of(*schema); };
    const Step<const Schema*> variant =
        std::ranges::any_of(schema->variants, differs) ? attributes_.variant_of(block, search.view) : schema;
    if (!variant.is_ready()) return variant.progress();
    add_defaults(block, **variant, members.first());
  }
  MapBuilder keys(may_hide ? heap_ : store_.heap());
  for (std::size_t i = 0; i < members.size(); ++i) keys.set(members[i].name->text, Value());
  return may_hide ? keys.finish() : key_maps_[&block] = keys.finish();
}

// Gives the depth of the value, with those of its blocks.
Step<std::uint32_t> Sealer::open_part(Value value, std::uint32_t depth, Seen& seen) {
  if (!value.has(Value::kHoldsBlock)) return value.depth();
  if (depth > kMaxNesting)
    fail(Code::E005, "blocks that hold each other nest more than {} levels deep", kMaxNesting);
  Progress progress = Progress::Ready;
  std::uint32_t deepest = 0;
  const auto take = [&](Value part) {
    const Step<std::uint32_t> result = open_part(part, depth + 1, seen);
    progress |= result;
    deepest = std::max(deepest, result.value_or(0));
  };
  const auto take_fields = [&] {
    const Fields fields(value);
    for (std::uint32_t i = 0; i < fields.size(); ++i) take(fields.value(i));
  };
  heap_.tick();
  if (!value.is(Tag::Block)) {
    if (value.depth() > 2 && seen.contains({value.bits(), value.size()})) return value.depth();
    if (value.is_map()) {
      take_fields();
    } else {
      for (const Value element : Sequence(value)) take(element);
    }
    if (value.depth() > 2) seen.emplace(value.bits(), value.size());
    if (progress != Progress::Ready) return progress;
    return deepest + 1;
  }
  Block& block = block_of(value);
  const std::uint32_t flags = flags_of(block);
  if (is_literal(block) || (flags & kOpened) != 0) return std::max(flags / kDepthUnit, 1U);
  store_.territory().require_own(block.scope);
  if ((flags & kBroken) != 0) return Progress::Failed;
  if ((flags & kOpening) != 0)
    throw Fault{Code::E041,
                fmt::format("`{}` would contain itself", block.scope.up ? title_of(block.scope) : "."),
                "read a member of the block, or keep its ID instead"};
  if (progress = seal(block); progress != Progress::Ready) return progress;
  const auto add_flags = [&](std::uint32_t more) { set_flags(block, flags_of(block) | more); };
  add_flags(kOpening);
  const absl::Cleanup leave = [&] { set_flags(block, flags_of(block) & ~kOpening); };
  try {
    take_fields();
    if (deepest >= kMaxNesting)
      fail(Code::E005, "blocks that hold each other nest more than {} levels deep", kMaxNesting);
  } catch (const Fault&) {
    // A helper's fault is not reported, so the lead must meet it again.
    if (!store_.territory().is_helper()) add_flags(kBroken);
    throw;
  }
  if (progress == Progress::Failed) add_flags(kBroken);
  if (progress != Progress::Ready) return progress;
  add_flags(kOpened | (deepest + 1) * kDepthUnit);
  return deepest + 1;
}

Progress Sealer::open(Value value) {
  if (!value.has(Value::kHoldsBlock)) return Progress::Ready;
  Seen seen(&heap_.budget());
  return open_part(value, 0, seen).progress();
}

}  // namespace wcl::core
