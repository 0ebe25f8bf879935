// Shapes and maps.

#include "runtime/fault/hand_back.h"
#include "runtime/text/short_text.h"
#include "runtime/text/text_hash.h"
#include "runtime/value/heap.h"
#include "runtime/value/prefetch.h"

namespace wcl::core {
namespace {

// Up to here a scan beats hashing the key.
constexpr std::size_t kScannedKeys = 8;
constexpr std::size_t kManyKeys = 2048;

void allocate_buckets(Arena& arena, Shape& shape, std::size_t room) {
  if (room > kScannedKeys) shape.buckets = Buckets<NumberBucket>::make(arena, room * 5 / 2);
}

// The number in the key's bucket. If the key is absent, that is kNone in the free bucket where it belongs.
std::uint32_t& bucket_of(const Shape& shape, std::string_view key) {
  const auto has_key = [&](NumberBucket bucket) { return same_text(shape.keys[bucket.number], key); };
  return shape.buckets.probe(static_cast<std::uint32_t>(TextHash()(key)), has_key).number;
}

// Takes the next of the shape's keys into it. If that repeats a key, gives the earlier one's number.
std::uint32_t admit_key(Shape& shape) {
  const std::string_view key = shape.keys[shape.size];
  std::uint32_t earlier = kNone;
  if (!shape.buckets.empty()) {
    std::uint32_t& bucket = bucket_of(shape, key);
    earlier = bucket;
    if (earlier == kNone) bucket = shape.size;
  } else {
    earlier = shape.find(key);
  }
  ++shape.size;
  return earlier;
}

// Takes all the keys into a shape that has buckets and no key yet, and gives the first that repeats, or
// kNone. With so many, each bucket and each text misses the cache. So both are fetched ahead, and keys that
// meet are told apart by their hashes.
std::uint32_t admit_many_keys(Shape& shape, std::span<const std::string_view> keys,
                              const NumberBucket* buckets, Budget& budget) {
  Vector<std::uint32_t> hashes(keys.size(), &budget);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (i + 2 * kFarAhead < keys.size()) __builtin_prefetch(keys[i + 2 * kFarAhead].data());
    hashes[i] = static_cast<std::uint32_t>(TextHash()(keys[i]));
  }
  std::uint32_t first_repeat = kNone;
  for (std::uint32_t i = 0; i < keys.size(); ++i) {
    if (i + kFarAhead < keys.size())
      __builtin_prefetch(buckets + shape.buckets.home_of(hashes[i + kFarAhead]));
    std::uint32_t& number =
        shape.buckets
            .probe(hashes[i],
                   [&](NumberBucket other) {
                     return hashes[other.number] == hashes[i] && same_text(keys[other.number], keys[i]);
                   })
            .number;
    if (number != kNone) first_repeat = std::min(first_repeat, i);
    if (number == kNone) number = i;
  }
  shape.size = static_cast<std::uint32_t>(keys.size());
  return first_repeat;
}

Capacity& capacity_of(Map* map) { return reinterpret_cast<Capacity*>(map)[-1]; }

bool can_append(const Heap& heap, Value map) {
  if (!map.is(Tag::Map) || !map.has(Value::kGrowable) || capacity_of(map.pointer<Map>()).owner != &heap ||
      map.as_map().shape->size != map.size())
    return false;
  if (!heap.may_be_shared(map.pointer<Map>())) return true;
  // A chain of merges that copied a large map at each step would take quadratic time.
  constexpr std::uint32_t kLargeMap = 64;
  if (map.size() >= kLargeMap) throw HandBack{};
  return false;
}

}  // namespace

std::uint32_t Shape::find(std::string_view key) const {
  if (!buckets.empty()) return bucket_of(*this, key);
  for (std::uint32_t i = 0; i < size; ++i) {
    if (same_text(keys[i], key)) return i;
  }
  return kNone;
}

Shape* make_shape(Arena& arena, std::span<const std::string_view> keys, std::uint32_t* repeated) {
  Shape* shape = arena.make(Shape{.keys = keys.data()});
  if (keys.size() >= kManyKeys) {
    const std::span buckets(arena.array<NumberBucket>(keys.size() * 2), keys.size() * 2);
    std::ranges::fill(buckets, NumberBucket());
    shape->buckets = Buckets(buckets);
    const std::uint32_t first_repeat = admit_many_keys(*shape, keys, buckets.data(), arena.budget());
    if (repeated) *repeated = first_repeat;
    return shape;
  }
  allocate_buckets(arena, *shape, keys.size());
  if (shape->buckets.empty() && !repeated) shape->size = static_cast<std::uint32_t>(keys.size());
  std::uint32_t first_repeat = kNone;
  while (shape->size < keys.size()) {
    if (admit_key(*shape) != kNone) first_repeat = std::min(first_repeat, shape->size - 1);
  }
  if (repeated) *repeated = first_repeat;
  return shape;
}

Value make_map(Heap& heap, const Shape* shape, std::span<const Value> values) {
  auto* map = static_cast<Map*>(heap.allocate(sizeof(Map) + values.size_bytes()));
  map->shape = shape;
  Contents contents;
  for (std::size_t i = 0; i < values.size(); ++i) contents.add(map->values()[i] = values[i]);
  return contents.wrap(Tag::Map, map, values.size());
}

MapBuilder::MapBuilder(Heap& heap, std::size_t room) : heap_(heap) { move_to(room); }

MapBuilder::MapBuilder(Heap& heap, Value start, std::size_t more) : heap_(heap) {
  if (can_append(heap, start)) {
    map_ = start.pointer<Map>();
    shared_ = size_ = start.size();
    is_in_place_ = true;
    contents_.add_elements_of(start);
    return;
  }
  const Fields fields(start);
  move_to(fields.size() + more);
  for (std::uint32_t i = 0; i < fields.size(); ++i) set(fields.key(i), fields.value(i));
}

void MapBuilder::move_to(std::size_t room) {
  heap_.tick(room);
  auto* keys = heap_.array<std::string_view>(room);
  Shape* shape = heap_.make(Shape{.keys = keys});
  allocate_buckets(heap_, *shape, room);
  auto* capacity =
      static_cast<Capacity*>(heap_.allocate(sizeof(Capacity) + sizeof(Map) + bytes_of<Value>(room)));
  *capacity = {&heap_, 0, static_cast<std::uint32_t>(room)};
  auto* map = reinterpret_cast<Map*>(capacity + 1);
  map->shape = shape;
  contents_ = {};
  for (std::uint32_t i = 0; i < size_; ++i) {
    keys[i] = map_->shape->keys[i];
    contents_.add(map->values()[i] = map_->values()[i]);
    heap_.tick_bytes(keys[i].size());
    admit_key(*shape);
  }
  map_ = map;
  shared_ = 0;
  is_in_place_ = false;
}

bool MapBuilder::set(std::string_view key, Value value) {
  heap_.tick(1 + key.size() / 16);
  if (const std::uint32_t index = map_->shape->find(key); index != kNone) {
    const bool drops_flags = (map_->values()[index].flags() & Value::kInherited) != 0;
    if (index < shared_) move_to(size_);
    if (is_in_place_) heap_.note_growth(&capacity_of(map_));
    map_->values()[index] = value;
    if (drops_flags) move_to(size_);
    contents_.add(value);
    return false;
  }
  if (size_ == capacity_of(map_).room) move_to(std::size_t{size_} * 2 + 2);
  // Every value that shares the shape may read the new key when it is searched.
  if (is_in_place_) heap_.note_growth(&capacity_of(map_));
  auto* shape = const_cast<Shape*>(map_->shape);
  const_cast<std::string_view*>(shape->keys)[size_] = key;
  admit_key(*shape);
  contents_.add(map_->values()[size_++] = value);
  return true;
}

Value MapBuilder::finish() const { return contents_.wrap(Tag::Map, map_, size_).with(Value::kGrowable); }

}  // namespace wcl::core
