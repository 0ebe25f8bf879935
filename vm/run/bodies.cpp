// Sealing a block: its body as it is printed.
#include <boost/container/small_vector.hpp>

#include <bit>

#include "vm/run/prefetch.h"
#include "vm/run/run.h"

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

bool Run::is_marked_sensitive(Block& block) {
  const auto is_marked = [](const Block& part) {
    return find_decorator(part.scope.body->decorators(), DecoratorKind::Sensitive) != nullptr;
  };
  if (!is_open(block.scope)) return is_marked(block);
  for (Fragment* fragment = fragment_of(block).merged->latest; fragment; fragment = fragment->earlier) {
    if (is_marked(fragment->block())) return true;
  }
  return false;
}

bool Run::has_sensitive_field(Block& block, const Name* name) {
  const Value variant = schema_of(block) ? variant_of(block, nullptr) : kFailed;
  const Field* field = variant.is_ready() ? variant.pointer<const Schema>()->find(name->text) : nullptr;
  return field && field->is_sensitive;
}

// A map that stands for a block has the secrets of that block's schema.
Value Run::with_secrets(Value value, const Type& type) {
  if (type.kind == Type::Kind::Union) {
    for (const Type& one : type.arguments) value = with_secrets(value, one);
    return value;
  }
  heap_.tick(value.is_sequence() ? value.size() : 1);
  if ((type.kind == Type::Kind::List || type.kind == Type::Kind::Set) && !type.arguments.empty() &&
      value.is_sequence() && !value.is(Tag::Tensor)) {
    const std::span<Value> elements(stable_.array<Value>(value.size()), value.size());
    for (std::uint32_t i = 0; i < value.size(); ++i)
      elements[i] = with_secrets(Sequence(value)[i], type.arguments[0]);
    return wrap_list(elements).retagged(value.is(Tag::Set) ? Tag::Set : Tag::List);
  }
  const Schema* schema = type.kind == Type::Kind::Ref ? image_.declared(type.schema).schema : nullptr;
  if (!value.is_map() || (!schema && (type.kind != Type::Kind::Map || type.arguments.empty()))) return value;
  const Fields fields(value);
  std::vector<Value> values;
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    const Field* field = schema ? schema->find(fields.key(i)) : nullptr;
    for (const Schema& variant : schema && !field ? schema->variants : std::span<Schema>())
      field = field && field->is_sensitive ? field : variant.find(fields.key(i));
    const Value entry = with_secrets(fields.value(i), !schema ? type.arguments.back()
                                                      : field ? field->type
                                                              : Type());
    values.push_back(fields.is_sensitive(i) || (field && field->is_sensitive) ? entry.with(Value::kSensitive)
                                                                              : entry);
  }
  return make_map(stable_, make_shape(stable_, {fields.shape().keys, values.size()}), values);
}

// The shape of a plain body whose branches are all decided.
const Shape* Run::guarded_shape(Scope& scope) {
  const Layout& layout = scope.layout();
  std::uint64_t live = 0;
  for (std::uint32_t i = 0; i < layout.size(); ++i) {
    if (layout.items[i].is_output() && (layout.items[i].guard == 0 || in_effect(scope, i).as_bool()))
      live |= std::uint64_t{1} << i;
  }
  const auto fits = [&](const GuardedShape& known) { return known.layout == &layout && known.items == live; };
  const auto make = [&] {
    const auto count = static_cast<std::size_t>(std::popcount(live));
    auto* keys = stable_.array<std::string_view>(count);
    auto* positions = stable_.array<std::uint32_t>(count);
    for (std::uint32_t i = 0, key = 0; i < layout.size(); ++i) {
      if ((live >> i & 1) == 0) continue;
      keys[key] = layout.items[i].name->text;
      positions[key++] = i;
    }
    Shape* shape = make_shape(stable_, {keys, count});
    shape->positions = positions;
    return stable_.make(GuardedShape{&layout, live, shape});
  };
  return guarded_shapes_.find_or(reinterpret_cast<std::uintptr_t>(&layout) + live, fits, make)->shape;
}

// The keys are names' own texts.
const Shape* Run::shape_of(std::span<const std::string_view> keys) {
  std::uint64_t hash = 0;
  for (const std::string_view key : keys)
    hash = (hash + reinterpret_cast<std::uintptr_t>(key.data())) * 0x9E3779B97F4A7C15U;
  const auto is_same = [](std::string_view one, std::string_view other) {
    return one.data() == other.data() && one.size() == other.size();
  };
  const auto fits = [&](const Shape& known) {
    return std::ranges::equal(std::span(known.keys, known.size), keys, is_same);
  };
  return shapes_.find_or(hash, fits, [&] { return make_shape(stable_, stable_.copy(keys)); });
}

void Run::add_defaults(Block& block, const Schema& schema, std::size_t first) {
  for (std::uint32_t i = 0; i < schema.fields.size(); ++i) {
    const Field& field = schema.fields[i];
    if (!field.default_value) continue;
    heap_.tick(members_.size() - first);
    if (std::ranges::count(std::span(members_).subspan(first), field.name, &Member::name) == 0)
      members_.push_back({&block.scope, field.name, i, How::Default, ItemKind::Attribute, false});
  }
}

Value Run::output_of(Block& block, const Member& member, const Schema* schema) {
  return member.how == How::Default ? default_value(schema->fields[member.item], &root_->scope)
                                    : value_of(block, member);
}

Value Run::as_field(Value value, const Member& member, const Schema* schema) {
  const bool may_be_marked =
      schema && (image_.has(member.name, Trait::Sensitive) || value.is(Tag::Symbol) || value.is_sequence() ||
                 (value.is_map() && !image_.sensitive_names.empty()));
  const Field* field = may_be_marked ? schema->find(member.name->text) : nullptr;
  if (field && field->symbols) value = with_symbols_of(*field->symbols, value, stable_);
  if (field && !image_.sensitive_names.empty() && mentions_ref(field->type))
    value = with_secrets(value, field->type);
  return member.is_sensitive || (field && field->is_sensitive) ? value.with(Value::kSensitive)
                                                               : value.without(Value::kSensitive);
}

// Every member's value is ready, so nothing here evaluates.
Progress Run::build_body(Block& block, const Schema* schema, std::size_t first) {
  struct Group {
    std::uint32_t member;  // The first of its key.
    std::uint32_t blocks;
    Value* next;
  };
  boost::container::small_vector<Group, 32> groups;
  const std::size_t end = members_.size();
  Progress progress = Progress::Ready;
  for (std::size_t i = first; i < end; ++i) {
    const Member& member = members_[i];
    std::uint32_t& key = position_of(member.name);
    if (key >= groups.size() || members_[groups[key].member].name != member.name) {
      key = static_cast<std::uint32_t>(groups.size());
      groups.push_back({static_cast<std::uint32_t>(i), 0, nullptr});
    } else if (const Member& other = members_[groups[key].member]; other.is_block() != member.is_block()) {
      report_once(&block,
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
    const Member& member = members_[one.member];
    return one.blocks == 1 && member.slot().as_block().id_size == 0 && !stands_in_a_loop(member);
  };
  for (Group& one : groups) {
    if (one.blocks > 0 && !is_lone(one)) one.next = room_for_group(one.blocks, stable_).data();
  }
  for (std::size_t i = first; i < end; ++i) {
    const Member& member = members_[i];
    if (!member.is_block()) continue;
    prefetch_blocks(members_, i);
    if (Value*& next = groups[position_of(member.name)].next; next) *next++ = block_value(member);
  }
  const bool has_secrets = !image_.sensitive_names.empty();
  const bool is_sensitive = has_secrets && block.scope.up && is_marked_sensitive(block);
  auto* values = stable_.array<Value>(groups.size());
  keys_.clear();
  for (const Group& one : groups) {
    const Member member = members_[one.member];
    const Value value = one.next
                            ? group({one.next - one.blocks, one.blocks}, stands_in_a_loop(member), stable_)
                        : member.is_block() ? block_value(member)
                                            : output_of(block, member, schema);
    progress |= progress_of(value);
    if (!value.is_ready()) continue;
    const Value printed = as_output(value, member, schema);
    values[keys_.size()] = is_sensitive ? printed.with(Value::kSensitive) : printed;
    keys_.push_back(member.name->text);
  }
  if (progress != Progress::Ready) return progress;
  block.head.values = values;
  block.head.shape = shape_of(keys_);
  return progress;
}

Progress Run::seal(Block& block, bool finishes) {
  if (block.head.shape && !finishes) return Progress::Ready;
  const Gathered members(*this);
  Search search{.ways = MadeNames::kAttribute | MadeNames::kKind, .finishes = finishes};
  Progress progress = gather(block.scope, search);
  if (progress == Progress::Pending) return progress;
  const Schema* schema = schema_of(block);
  if (schema) {
    const Value variant = variant_of(block, nullptr);
    progress |= progress_of(variant);
    if (variant.is_ready()) add_defaults(block, *(schema = variant.pointer<const Schema>()), members.first());
  }
  if (finishes) {
    const bool is_whole = progress == Progress::Ready;
    finish_members(block, schema, members.first());
    if (is_whole && schema) check_schema(block, *schema, members.first());
    if (is_whole && has_placement_rules_) check_placement(block, schema, members.first());
  }
  for (std::size_t i = 0; i < members.size() && !finishes; ++i) {
    if (!members[i].is_block()) progress |= progress_of(output_of(block, members[i], schema));
  }
  // Even after a failure, building finds the repeated IDs.
  if (!block.head.shape && (progress == Progress::Ready || finishes)) {
    progress |= build_body(block, schema, members.first());
    if (progress != Progress::Ready) block.head.shape = nullptr;
  }
  return progress;
}

// A map with the block's keys. It evaluates no attribute, but for a tag that chooses among defaults.
Value Run::keys_of(Block& block, const View& view) {
  // A header does not see what its own generator adds to the block.
  bool may_hide = view.has(Viewpoint::kHeader) && is_open(block.scope);
  for (Scope* around = view.scope; around && view.has(Viewpoint::kHeader); around = around->up)
    may_hide |= around == &block.scope;
  if (block.head.shape && !may_hide) return Value::block(&block.head);
  const Key key{&block, nullptr, kKeys};
  if (const auto known = memos_.find(key); known != memos_.end() && !may_hide) return known->second;
  const Gathered members(*this);
  Search search{.ways = MadeNames::kAttribute | MadeNames::kKind, .view = may_hide ? &view : nullptr};
  if (const Progress progress = gather(block.scope, search); progress != Progress::Ready)
    return unready(progress);
  if (const Schema* schema = schema_of(block)) {
    const auto defaults_of = [](const Schema& one) {
      std::vector<const Name*> names;
      for (const Field& field : one.fields) {
        if (field.default_value) names.push_back(field.name);
      }
      return names;
    };
    const auto differs = [&](const Schema& variant) { return defaults_of(variant) != defaults_of(*schema); };
    const Value variant = std::ranges::any_of(schema->variants, differs) ? variant_of(block, search.view)
                                                                         : Value::internal(schema);
    if (!variant.is_ready()) return variant;
    add_defaults(block, *variant.pointer<const Schema>(), members.first());
  }
  MapBuilder keys(may_hide ? heap_ : stable_);
  for (std::size_t i = 0; i < members.size(); ++i) keys.set(members[i].name->text, Value());
  return may_hide ? keys.finish() : memos_[key] = keys.finish();
}

// Seals each block in the value, at any depth, and gives that depth.
Value Run::open(Value value, std::uint32_t depth, HashSet<std::pair<std::uint64_t, std::uint32_t>>& seen) {
  if (!value.has(Value::kHoldsBlock)) return Value::integer(value.depth());
  if (depth > kMaxNesting)
    fail(Code::E005, "blocks that hold each other nest more than {} levels deep", kMaxNesting);
  Progress progress = Progress::Ready;
  std::int64_t deepest = 0;
  const auto open_part = [&](Value part) {
    const Value result = open(part, depth + 1, seen);
    progress |= progress_of(result);
    if (result.is_ready()) deepest = std::max(deepest, result.as_int());
  };
  const auto open_fields = [&] {
    const Fields fields(value);
    for (std::uint32_t i = 0; i < fields.size(); ++i) open_part(fields.value(i));
  };
  heap_.tick();
  if (!value.is(Tag::Block)) {
    if (value.depth() > 2 && seen.contains({value.bits(), value.size()}))
      return Value::integer(value.depth());
    if (value.is_map()) open_fields();
    for (const Value element : Sequence(value.is_map() ? make_list(heap_, {}) : value)) open_part(element);
    if (value.depth() > 2) seen.emplace(value.bits(), value.size());
    return progress == Progress::Ready ? Value::integer(deepest + 1) : unready(progress);
  }
  Block& block = block_of(value);
  std::uint32_t& state = block.head.state;
  if (is_literal(block) || (state & kOpened) != 0) return Value::integer(std::max(state / kDepthUnit, 1U));
  if ((state & kBroken) != 0) return kFailed;
  if ((state & kOpening) != 0)
    throw Fault{Code::E041,
                fmt::format("`{}` would contain itself", block.scope.up ? title_of(block.scope) : "."),
                "read a member of the block, or keep its ID instead"};
  if (progress = seal(block, false); progress != Progress::Ready) return unready(progress);
  state |= kOpening;
  try {
    open_fields();
    if (deepest >= kMaxNesting)
      fail(Code::E005, "blocks that hold each other nest more than {} levels deep", kMaxNesting);
  } catch (const Fault&) {
    state ^= kOpening | kBroken;
    throw;
  }
  state ^= kOpening;
  if (progress == Progress::Failed) state |= kBroken;
  if (progress != Progress::Ready) return unready(progress);
  state |= kOpened | static_cast<std::uint32_t>(deepest + 1) * kDepthUnit;
  return Value::integer(deepest + 1);
}

Value Run::open(Value value) {
  if (!value.has(Value::kHoldsBlock)) return {};
  HashSet<std::pair<std::uint64_t, std::uint32_t>> seen(&budget_);
  return open(value, 0, seen);
}

}  // namespace wcl::core
