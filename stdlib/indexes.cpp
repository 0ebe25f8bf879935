#include "stdlib/indexes.h"

#include <bit>
#include <string>

#include "runtime/memory/hash_map.h"
#include "runtime/text/short_text.h"
#include "runtime/value/operators.h"
#include "stdlib/members.h"

namespace wcl::core {
namespace {

// A shorter list is always scanned.
constexpr std::uint32_t kLongList = 24;
// Indexing a list costs about as much as this many scans of it.
constexpr std::uint32_t kScansBeforeIndexing = 3;
// Each rewind looks at every young list, so past this many the heap is pinned instead.
constexpr std::size_t kMostYoung = 16;

inline bool same(Heap& heap, Value left, Value right) {
  if (left.is(Tag::String) && left.size() <= kShortText)
    return right.is(Tag::String) && same_text(left.text(), right.text());
  if (left.is(Tag::Int)) return right.is(Tag::Int) && left.bits() == right.bits();
  return equal(heap, left, right);
}

// A place in a list, or why it is not known yet.
struct Found {
  std::uint32_t position = kNone;
  Value obstacle{};  // Null, or Tag::Pending or Tag::Failed.
};

template <typename Keys>
Found scan_for_first(Heap& heap, Keys& keys, std::uint32_t size, Value wanted) {
  for (std::uint32_t i = 0; i < size; ++i) {
    heap.tick();
    const Value key = keys[i];
    if (!key.is_ready()) return {kNone, key};
    if (same(heap, key, wanted)) return {i};
  }
  return {};
}

// The keys of the first `size()` elements at one address. Lists that were appended to in place share an
// address, so they share an index, and a fold that searches its own result stays linear.
class Index {
 public:
  explicit Index(Heap& heap) : heap_(heap), groups_(0, {}, {this}, &heap.budget()) {}
  Index(const Index&) = delete;
  Index& operator=(const Index&) = delete;

  std::uint32_t size() const { return size_; }

  // The first of the places below `visible` that have the key, or kNone.
  std::uint32_t first(Value wanted, std::uint32_t visible) {
    visible_ = visible;
    const auto found = groups_.find(group_of(wanted, 0));
    return found == groups_.end() ? kNone : found->first;
  }

  void reserve(std::uint32_t count) {
    constexpr std::uint32_t kMostGroups = 50'000;
    groups_.reserve(std::min(count, kMostGroups));
  }

  void append(Value key) {
    heap_.tick();
    const std::uint32_t position = size_++;
    if (key.is(Tag::Empty)) return;
    visible_ = position + 1;
    groups_.insert(group_of(key, position));
  }

 private:
  // One distinct key, and the first place that has it. A short string is copied into the group, since reading
  // it through a pointer would miss the cache.
  struct Group {
    std::array<std::uint64_t, 2> key;  // The `words_of` a short string, or else a value.
    std::uint32_t short_size;          // Or kNone.
    std::uint32_t hash;
    std::uint32_t first;
  };
  struct GroupHash {
    std::size_t operator()(const Group& group) const { return group.hash; }
  };
  // A key past the end of the list in hand may have been freed, and must not be read.
  struct GroupEqual {
    const Index* index;
    bool operator()(const Group& left, const Group& right) const {
      const std::uint32_t place = std::max(left.first, right.first);
      if (left.hash != right.hash || left.short_size != right.short_size || place >= index->visible_)
        return false;
      return left.short_size != kNone
                 ? left.key[0] == right.key[0] && left.key[1] == right.key[1]
                 : same(index->heap_, std::bit_cast<Value>(left.key), std::bit_cast<Value>(right.key));
    }
  };

  Group group_of(Value key, std::uint32_t position) {
    if (key.is(Tag::String) && key.size() <= kShortText) {
      const auto words = words_of(key.text());
      return {words, key.size(), static_cast<std::uint32_t>(absl::HashOf(words[0], words[1], key.size())),
              position};
    }
    const std::size_t hash = hash_value(heap_, key);
    return {std::bit_cast<decltype(Group::key)>(key), kNone, static_cast<std::uint32_t>(hash), position};
  }

  Heap& heap_;
  std::uint32_t visible_ = 0;
  HashSet<Group, GroupHash, GroupEqual> groups_;
  std::uint32_t size_ = 0;
};

// The searches of one list by one member, or by the elements themselves.
struct Searches {
  std::optional<std::string> member;
  std::uint32_t scans = 0;
  std::unique_ptr<Index> index{};
};

// A block may make a member that is a container afresh, and the index keeps it.
void append_key(Heap& heap, Index& index, Value sequence, Value key) {
  if (sequence.has(Value::kHoldsBlock) && key.depth() > 0 && !key.is(Tag::Block)) heap.pin();
  index.append(key);
}

// Reads no key past the first match.
template <typename Keys>
Found find_first(Heap& heap, Index* index, Keys& keys, Value sequence, Value wanted) {
  const std::uint32_t size = sequence.size();
  if (!index) return scan_for_first(heap, keys, size, wanted);
  if (const std::uint32_t position = index->first(wanted, size); position != kNone) return {position};
  while (index->size() < size) {
    const Value key = keys[index->size()];
    if (!key.is_ready()) return {kNone, key};
    append_key(heap, *index, sequence, key);
    if (same(heap, key, wanted)) return {index->size() - 1};
  }
  return {};
}

}  // namespace

struct Indexes::Tables {
  explicit Tables(Budget& budget) : by_address(&budget) {}

  struct Entry {
    std::vector<Searches> searches;
    std::unique_ptr<Attachment> attachment;
  };

  static Entry& entry_of(Indexes& owner, Value sequence) {
    Heap& heap = owner.heap_;
    if (!owner.tables_) owner.tables_ = std::make_unique<Tables>(heap.budget());
    Tables& tables = *owner.tables_;
    if (sequence.is(Tag::Tensor)) sequence = sequence.as_tensor().data;
    const auto [entry, is_new] = tables.by_address.try_emplace(sequence.pointer<const void>());
    if (is_new) {
      tables.drop_pinned(heap);
      tables.young.push_back(entry->first);
      owner.has_young_ = true;
    }
    return entry->second;
  }

  // Counts one search, and gives the list's index. Gives null if the list is too short, or too seldom
  // searched, to have one.
  static Index* index_for(Indexes& owner, Value sequence, std::optional<std::string_view> member) {
    if (sequence.size() < kLongList) return nullptr;
    std::vector<Searches>& all = entry_of(owner, sequence).searches;
    auto searches = std::ranges::find_if(all, [&](const Searches& each) { return each.member == member; });
    if (searches == all.end()) searches = all.insert(searches, {std::optional<std::string>(member)});
    if (!searches->index && ++searches->scans > kScansBeforeIndexing) {
      searches->index = std::make_unique<Index>(owner.heap_);
      searches->index->reserve(sequence.size());
    }
    return searches->index.get();
  }

  // A list that was seen before the heap's last pin can no longer be freed by a rewind, so it stops being
  // young.
  void drop_pinned(const Heap& heap) {
    if (std::exchange(pins, heap.pins()) != heap.pins()) young.clear();
  }

  HashMap<const void*, Entry> by_address;
  std::vector<const void*> young;  // First seen since the heap had `pins` pins.
  std::uint32_t pins = 0;
};

Indexes::Indexes(Heap& heap) : heap_(heap) {}
Indexes::~Indexes() = default;

std::uint32_t find_position(Heap& heap, Value sequence, Value wanted) {
  const Sequence elements(sequence);
  return scan_for_first(heap, elements, elements.size(), wanted).position;
}

std::uint32_t Indexes::position(Value sequence, Value wanted) {
  const Sequence elements(sequence);
  return find_first(heap_, Tables::index_for(*this, sequence, std::nullopt), elements, sequence, wanted)
      .position;
}

Value Indexes::first_with(Context& context, Value sequence, std::string_view key, Value wanted) {
  Members members(context, sequence, key);
  const Found found = find_first(heap_, Tables::index_for(*this, sequence, key), members, sequence, wanted);
  if (!found.obstacle.is_ready()) return found.obstacle;
  return found.position == kNone ? Value(Tag::Empty) : Sequence(sequence)[found.position];
}

std::unique_ptr<Indexes::Attachment>& Indexes::attachment_of(Value sequence) {
  return Tables::entry_of(*this, sequence).attachment;
}

void Indexes::forget_young(const char* mark) {
  Tables& tables = *tables_;
  tables.drop_pinned(heap_);
  std::erase_if(tables.young, [&](const void* address) {
    return heap_.allocated_since(mark, address) && tables.by_address.erase(address) != 0;
  });
  if (tables.young.size() > kMostYoung) {
    heap_.pin();
    tables.drop_pinned(heap_);
  }
  has_young_ = !tables.young.empty();
}

}  // namespace wcl::core
