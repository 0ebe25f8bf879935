// Where values are made. Every constructor enforces the limits on memory and nesting.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cassert>
#include <cstdint>
#include <span>
#include <string_view>

#include "runtime/memory/arena.h"
#include "runtime/value/containers.h"

namespace wcl::core {

// An arena that also watches the clock, and knows how far it may be rewound. Whatever keeps one of its values
// for later must call `pin`. Whatever writes a pointer into a list or map that other values share must call
// `note_growth`.
class Heap : public Arena {
 public:
  // A moment in the life of a heap.
  struct Mark {
    char* top;
    std::uint64_t time;  // The pins and growths before it.
  };

  using Arena::Arena;

  // Counts work, in units of about one element, and throws E057 when the time is up.
  void tick(std::uint64_t work = 1) {
    fuel_ -= static_cast<std::int64_t>(work);
    if (fuel_ < 0) [[unlikely]]
      refuel();
  }
  // Counts the work of reading or copying so many bytes of text.
  void tick_bytes(std::uint64_t bytes) { tick(bytes / 16); }
  // All the work that has been counted.
  std::uint64_t work() const { return spent_ + static_cast<std::uint64_t>(kFuel - fuel_); }

  // Nothing that has been allocated so far may be freed any more.
  void pin() {
    pinned_at_ = ++time_;
    pinned_top_ = top();
  }
  // Whether a rewind could still free what lies at the address.
  bool may_free(const void* address) const { return allocated_since(pinned_top_, address); }
  // Changes with each pin.
  std::uint32_t pins() const { return static_cast<std::uint32_t>(pinned_at_); }
  // Makes this the heap of a helper thread, whose pinned values other threads may read. Once `is_abandoned`
  // is set, `tick` throws `HandBack`.
  void share(const std::atomic<bool>& is_abandoned) { is_abandoned_ = &is_abandoned; }
  // Whether another thread may be reading what lies at the address, so that it must not change.
  bool may_be_shared(const void* address) const { return is_abandoned_ && !may_free(address); }
  // The list or map at that address has grown in place, so it may now point at newer memory.
  void note_growth(const void* storage);

  Mark mark() const { return {top(), time_}; }
  bool is_pinned_since(Mark mark) const { return pinned_at_ > mark.time; }
  // Whether nothing that is older than the mark needs what is newer.
  bool can_rewind(Mark mark) const {
    return time_ == mark.time || (!is_pinned_since(mark) && !has_grown_before(mark));
  }
  void rewind_to(Mark mark) {
    assert(!has_grown_before(mark));
    if (time_ != mark.time) forget_growths_since(mark);
    rewind(mark.top);
  }

 private:
  struct Growth {
    const char* storage;
    std::uint64_t time;
  };

  void refuel();
  bool has_grown_before(Mark mark) const;
  void forget_growths_since(Mark mark);

  static constexpr std::int64_t kFuel = 20'000;
  std::int64_t fuel_ = kFuel;
  std::uint64_t spent_ = 0;
  std::uint64_t time_ = 0;
  std::uint64_t pinned_at_ = 0;
  char* pinned_top_ = nullptr;
  const std::atomic<bool>* is_abandoned_ = nullptr;  // Null unless the heap is shared.
  // Each entry is later than the one before it, and its storage is newer. A growth of older storage bars
  // every rewind that an earlier growth of newer storage does, so it takes that entry's place.
  std::array<Growth, 8> growths_{};
  std::uint32_t growth_count_ = 0;
};

// The depth and flags of a container, gathered from its elements.
class Contents {
 public:
  void add(Value element) {
    depth_ = std::max(depth_, element.depth());
    flags_ |= element.flags();
  }
  // As if each element of the container were added.
  void add_elements_of(Value container) {
    depth_ = std::max(depth_, container.depth() - 1);
    flags_ |= container.flags();
  }
  // Throws E005 past the nesting limit.
  Value wrap(Tag tag, const void* pointer, std::size_t size) const {
    if (depth_ >= kMaxNesting) [[unlikely]]
      refuse_depth();
    return {tag, pointer, size, depth_ + 1, flags_ & Value::kInherited};
  }

 private:
  [[noreturn]] static void refuse_depth();

  std::uint32_t depth_ = 0;
  std::uint64_t flags_ = 0;
};

// Of one string or list.
inline constexpr std::size_t kMaxElements = std::size_t{1} << 31;

// Precedes the contents of a growable string, list or map. Values that share the contents differ only in
// size, so the one that reaches `used` may append in place without any other seeing it. A string or list
// that grows at its front is the mirror image.
struct alignas(Value) Capacity {
  const Heap* owner;
  std::uint32_t used;
  std::uint32_t room;
};

// Storage with room for `room` elements, of which the first `used` are claimed. It gives the first.
template <typename T>
T* allocate_growable(Heap& heap, std::size_t used, std::size_t room) {
  if (room > kMaxElements) heap.array<T>(room);
  auto* capacity = static_cast<Capacity*>(heap.allocate(sizeof(Capacity) + bytes_of<T>(room)));
  *capacity = {&heap, static_cast<std::uint32_t>(used), static_cast<std::uint32_t>(room)};
  return reinterpret_cast<T*>(capacity + 1);
}
// The mirror image, in which the last `used` are claimed. It gives the first of those.
template <typename T>
T* allocate_prependable(Heap& heap, std::size_t used, std::size_t room) {
  room = (room + 7) & ~std::size_t{7};
  if (room > kMaxElements) heap.array<T>(room);
  T* end = static_cast<T*>(heap.allocate(bytes_of<T>(room) + sizeof(Capacity))) + room;
  new (end) Capacity{&heap, static_cast<std::uint32_t>(used), static_cast<std::uint32_t>(room)};
  return end - used;
}

inline Value make_string(Heap& heap, std::string_view text) { return Value::string(heap.text(text)); }
// Amortised constant time for each byte of the shorter text, when the result is joined to again at that end.
Value join_strings(Heap& heap, Value left, Value right);

// `items` already lie in an arena.
Value wrap_list(std::span<const Value> items);
inline Value make_list(Heap& heap, std::span<const Value> items) { return wrap_list(heap.copy(items)); }
// A list with no elements and room for `room`.
Value make_growable_list(Heap& heap, std::size_t room);
// Claims room for more elements at the end of a growable list that nothing else sees, and that no mark has
// been set after. Gives its elements, which may have moved.
Value* extend_private_list(Heap& heap, Value list, std::size_t more);
Value append_to_list(Heap& heap, Value list, Value element);
// Takes any two sequences, and is amortised like `join_strings`.
Value join_lists(Heap& heap, Value left, Value right);
// The elements of any sequence, side by side. Only a table's rows are copied.
std::span<const Value> elements_of(Heap& heap, Value sequence);
// Elements `first` up to `last` of any sequence, as a list.
Value slice_of(Heap& heap, Value sequence, std::uint32_t first, std::uint32_t last);

// `keys` already lie in an arena. If `repeated` is given, it gets the number of the first key that repeats an
// earlier one, or kNone; otherwise the keys must differ.
Shape* make_shape(Arena& arena, std::span<const std::string_view> keys, std::uint32_t* repeated = nullptr);
Value make_map(Heap& heap, const Shape* shape, std::span<const Value> values);

// Builds a map key by key. Keys are not copied.
class MapBuilder {
 public:
  // Room for `room` entries; it grows past that.
  explicit MapBuilder(Heap& heap, std::size_t room = 4);
  // Starts from a map, row or evaluated block, in place if nothing else has been appended to it.
  MapBuilder(Heap& heap, Value start, std::size_t more);

  // Changes a map that an earlier builder on this heap made, and that no other value shares.
  struct InPlace {};
  MapBuilder(Heap& heap, Value unshared, InPlace /*unused*/) : MapBuilder(heap, unshared, std::size_t{0}) {
    shared_ = 0;
  }

  // A key that is already there keeps its place, takes the new value, and gives false.
  bool set(std::string_view key, Value value);
  Value finish() const;

 private:
  void move_to(std::size_t room);

  Heap& heap_;
  Map* map_ = nullptr;
  std::uint32_t size_ = 0;
  std::uint32_t shared_ = 0;  // Entries that other values can see, which must not change.
  bool is_in_place_ = false;  // `map_` is the map that it started from.
  Contents contents_;
};

// `data` and `dimensions` are lists. Throws E050 unless the data are numbers that fill the dimensions.
Value make_tensor(Heap& heap, Value data, Value dimensions);

// Page pointers into `items`, which lie in an arena.
template <typename T>
const T* const* paginate(Arena& arena, const T* items, std::size_t count) {
  const std::size_t page_count = (count + kPageRows - 1) / kPageRows;
  const T** pages = arena.array<const T*>(page_count + 1);
  for (std::size_t page = 0; page < page_count; ++page) pages[page] = items + page * kPageRows;
  return pages;
}

// `cells` has gathered every cell that is a container.
inline Value wrap_table(const Table* table, const Contents& cells = {}) {
  Contents rows;
  rows.add(cells.wrap(Tag::Row, table, 0));
  return rows.wrap(Tag::Table, table, table->rows);
}

}  // namespace wcl::core
