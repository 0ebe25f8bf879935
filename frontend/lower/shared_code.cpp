#include "frontend/lower/shared_code.h"

#include <algorithm>
#include <bit>

#include "runtime/text/short_text.h"

namespace wcl::core {
namespace {

// After so many new shapes in a row, looking for more is not worth its cost.
constexpr std::uint32_t kMostMisses = 96;

bool is_same_literal(Value left, Value right) {
  return left.size() == right.size() &&
         (left.bits() == right.bits() || (left.is_text() && same_text(left.text(), right.text())));
}

// These are so short that a call to `memcmp` would cost more.
bool are_equal(std::span<const std::uint64_t> left, std::span<const std::uint64_t> right) {
  if (left.size() != right.size()) return false;
  std::uint64_t differences = 0;
  for (std::size_t i = 0; i < left.size(); ++i) differences |= left[i] ^ right[i];
  return differences == 0;
}

bool has_same_answer(const SiteDependence::Question& left, const SiteDependence::Question& right) {
  const bool is_slot = left.answer.kind == Resolution::Kind::Slot;
  return left.answer.kind == right.answer.kind && left.answer.may_be_lambda == right.answer.may_be_lambda &&
         left.is_at_root == right.is_at_root && left.kind == right.kind &&
         left.is_lambda == right.is_lambda &&
         (!is_slot || (left.answer.item == right.answer.item &&
                       (left.is_at_root || left.answer.hops == right.answer.hops)));
}

// A lambda's text is its first child. It is no part of the code unless a closure is made.
std::size_t first_operand_of(Node node) { return node.is(Syntax::Lambda) ? 1 : 0; }

}  // namespace

void SharedCode::clear() {
  if (used_ != 0) std::ranges::fill(buckets_, nullptr);
  used_ = 0;
  misses_ = 0;
}

[[gnu::always_inline]] inline bool SharedCode::flatten(Node node) {
  if (structure_count_ > kMostNodes) return false;
  if (node.is_constant()) {
    structure_[structure_count_++] = static_cast<std::uint64_t>(node.value().tag());
    literals_[literal_count_++] = node.value();
    return true;
  }
  places_[place_count_++] = node.loc();
  if (!node.is(Syntax::Name)) return flatten_compound(node);
  structure_[structure_count_++] =
      std::uint64_t{node.as_name()->number} << 32 | static_cast<std::uint64_t>(Syntax::Name);
  return true;
}

bool SharedCode::flatten_compound(Node node) {
  if (node.kind() >= Syntax::Table || node.is(Syntax::Lets)) return false;
  const std::span<const Node> children = node.children();
  structure_[structure_count_++] = std::uint64_t{children.size()} << 16 | std::uint64_t{node.variant()} << 8 |
                                   static_cast<std::uint64_t>(node.kind());
  for (std::size_t i = first_operand_of(node); i < children.size(); ++i) {
    if (!flatten(children[i])) return false;
    if (node.is(Syntax::Map) && i % 2 == 0 && children[i].is_constant())
      keys_ |= std::uint64_t{1} << (literal_count_ - 1);
  }
  return true;
}

SharedCode::Shape* SharedCode::find(Node node, const Site& site, Loc loc) {
  newest_ = nullptr;
  // There is only one root, so no other expression has the same item of it.
  if (misses_ > kMostMisses || !site.place || site.place->body->role == Role::Root) return nullptr;
  // The code names its item and its viewpoint, so those are part of the shape.
  structure_[0] = std::uint64_t{site.item} << 32 | std::uint64_t{site.view.hops} << 16 |
                  std::uint64_t{site.view.flags} << 1 | (site.place->has_self ? 1 : 0);
  places_[0] = loc;
  structure_count_ = place_count_ = 1;
  literal_count_ = keys_ = 0;
  if (node.is(Syntax::Lambda) || !flatten(node)) return nullptr;
  const std::span<const std::uint64_t> structure(structure_.data(), structure_count_);
  std::uint64_t hash = 0;
  for (const std::uint64_t word : structure) hash = (std::rotl(hash, 23) ^ word) * 0x9E3779B97F4A7C15U;
  // Names are numbered in an order that threads may change, so which code is shared must not depend on the
  // hash.
  if (buckets_.empty()) buckets_.resize(kBuckets);
  std::size_t bucket = (hash >> 40) % kBuckets;
  while (buckets_[bucket] && !are_equal(buckets_[bucket]->structure, structure))
    bucket = (bucket + 1) % kBuckets;
  Shape*& known = buckets_[bucket];
  if (known && (keys_ == 0 || (differing_literals(*known) & keys_) == 0)) {
    misses_ = 0;
    return known->dependence.is_tied_to_its_site ? nullptr : known;
  }
  ++misses_;
  if (!known && used_ == kBuckets / 2) return nullptr;
  if (!known && used_ == shapes_.size()) shapes_.push_back(std::make_unique<Shape>());
  if (!known) known = shapes_[used_++].get();
  known->structure.assign(structure.begin(), structure.end());
  known->literals.assign(literals_.begin(), literals_.begin() + literal_count_);
  newest_ = known;
  known->holes = 0;
  known->code = Value(Tag::Empty);
  known->dependence.is_tied_to_its_site = false;
  return nullptr;
}

std::uint64_t SharedCode::differing_literals(const Shape& shape) const {
  std::uint64_t differing = 0;
  for (std::size_t i = 0; i < literal_count_; ++i) {
    if ((shape.holes >> i & 1) == 0 && !is_same_literal(shape.literals[i], literals_[i]))
      differing |= std::uint64_t{1} << i;
  }
  return differing;
}

void SharedCode::generalize(Shape& shape) {
  shape.holes |= differing_literals(shape);
  shape.dependence.questions.clear();
  shape.surroundings.depth = 0;
  shape.code = Value(Tag::Empty);
}

Node SharedCode::with_holes(const Shape& shape, Node node, ir::Builder& builder) {
  std::uint32_t literal = 0;
  return copy_with_holes(shape, node, builder, literal);
}

Node SharedCode::copy_with_holes(const Shape& shape, Node node, ir::Builder& builder,
                                 std::uint32_t& literal) {
  if (node.is_constant()) {
    const std::uint64_t bit = std::uint64_t{1} << literal++;
    const auto earlier_holes = static_cast<std::uint32_t>(std::popcount(shape.holes & (bit - 1)));
    return (shape.holes & bit) != 0 ? Lowering::lowered(builder.hole(node.value(), earlier_holes + 1)) : node;
  }
  if (node.is(Syntax::Name)) return node;
  std::vector<Node> children(node.children().begin(), node.children().end());
  for (Node& child : std::span(children).subspan(first_operand_of(node)))
    child = copy_with_holes(shape, child, builder, literal);
  return Node::make(builder.arena(), node.kind(), node.loc(), children, node.variant());
}

Value SharedCode::instantiate(Shape& shape, const Site& site, Loc loc) {
  if (shape.code.is(Tag::Empty) || differing_literals(shape) != 0) return Value(Tag::Empty);
  if (shape.dependence.questions.empty() || binder_.has_surroundings(site, loc, shape.surroundings))
    return make_site(shape, loc);
  // Asking again also marks this site's variables as used.
  for (const SiteDependence::Question& asked : shape.dependence.questions) {
    if (!has_same_answer(asked, ask_binder(binder_, asked.about, asked.name, site, loc)))
      return Value(Tag::Empty);
  }
  shape.surroundings = binder_.surroundings_of(site, loc);
  return make_site(shape, loc);
}

Value SharedCode::adopt(Shape& shape, Value code, Loc loc) {
  shape.code = code;
  shape.places.clear();
  if (!code.is(Tag::Thunk)) return code;
  const Chunk& chunk = *code.pointer<const Chunk>();
  const std::span<const Loc> own(places_.data(), place_count_);
  for (const Word* at = chunk.code(); at != chunk.code() + chunk.words; at = next_instruction(at)) {
    if (!info_of(op_of(at)).has(trait::kFails)) continue;
    // Any other place lies in an inlined lambda, and is the same for all sites.
    const auto source =
        static_cast<std::uint8_t>(std::ranges::find(own, static_cast<Loc>(at[1])) - own.begin());
    if (source == own.size()) continue;
    const auto number = static_cast<Word>(std::ranges::find(shape.places, source) - shape.places.begin());
    if (number == shape.places.size()) shape.places.push_back(source);
    const_cast<Word*>(at)[1] = kFirstSitePlace + number;
  }
  return make_site(shape, loc);
}

Value SharedCode::make_site(const Shape& shape, Loc loc) {
  if (!shape.code.is(Tag::Thunk)) return shape.code;
  const auto holes = static_cast<std::uint32_t>(std::popcount(shape.holes));
  auto* site = new (arena_.allocate(Chunk::kLiteralsOffset + holes * sizeof(Value) +
                                    shape.places.size() * sizeof(Loc))) Chunk{0, holes, 0, loc};
  *reinterpret_cast<const Chunk**>(site + 1) = shape.code.pointer<const Chunk>();
  auto* literal = const_cast<Value*>(site->literals().data());
  for (std::uint64_t rest = shape.holes; rest != 0; rest &= rest - 1)
    *literal++ = literals_[static_cast<std::size_t>(std::countr_zero(rest))];
  auto* place = reinterpret_cast<Loc*>(literal);
  for (const std::uint8_t source : shape.places) *place++ = places_[source];
  return {Tag::Thunk, site};
}

}  // namespace wcl::core
