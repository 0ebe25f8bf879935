#include "stdlib/indexes.h"

#include <bit>
#include <string>
#include <utility>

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

// The keys of the elements at one address, from `start` up to `size()`. Lists that were appended to in place
// share an address, so they share an index, and a fold that searches its own result stays linear.
class Index {
 public:
  Index(Budget& budget, std::uint32_t start, std::uint32_t expected) : groups_(&budget), size_(start) {
    constexpr std::uint32_t kMostGroups = 50'000;
    groups_.reserve(std::min(expected, kMostGroups));
  }

  std::uint32_t size() const { return size_; }

  // The first of the places below `visible` that have the key, or kNone.
  std::uint32_t first(Heap& heap, Value wanted, std::uint32_t visible) const {
    const Group sought = group_of(wanted, 0);
    const Group* found = groups_.find(hash_value(heap, wanted), IsLike{heap, sought, visible});
    return found == groups_.end() ? kNone : found->first;
  }

  void append(Heap& heap, Value key) {
    heap.tick();
    const std::uint32_t position = size_++;
    if (key.is(Tag::Empty)) return;
    const Group group = group_of(key, position);
    groups_.find_or_add(hash_value(heap, key), IsLike{heap, group, position}, [&] { return group; });
  }

 private:
  // It holds a short string itself, since reading the text from where it lies would miss the cache.
  struct Group {
    std::array<std::uint64_t, 2> key;  // The `words_of` a short string, or else a value.
    std::uint32_t short_size;          // Or kNone.
    std::uint32_t first;
  };
  struct IsLike {
    Heap& heap;
    const Group& sought;
    // A key past the end of the list in hand may have been freed, and must not be read.
    std::uint32_t visible;

    bool operator()(const Group& known) const {
      if (known.short_size != sought.short_size || known.first >= visible) return false;
      return known.short_size != kNone
                 ? known.key[0] == sought.key[0] && known.key[1] == sought.key[1]
                 : same(heap, std::bit_cast<Value>(known.key), std::bit_cast<Value>(sought.key));
    }
  };

  static Group group_of(Value key, std::uint32_t position) {
    if (key.is(Tag::String) && key.size() <= kShortText) return {words_of(key.text()), key.size(), position};
    return {std::bit_cast<decltype(Group::key)>(key), kNone, position};
  }

  HashTable<Group> groups_;
  std::uint32_t size_;
};

// The searches of one list by one member, or by the elements themselves.
struct Searches {
  std::optional<std::string> member;
  std::uint32_t scans = 0;
  std::unique_ptr<Index> index{};
  const Index* leads = nullptr;  // For a helper: the index of the elements before those of its own.
};

// A block may make a member that is a container afresh, and the index keeps it.
void append_key(Heap& heap, Index& index, Value sequence, Value key) {
  if (sequence.has(Value::kHoldsBlock) && key.depth() > 0 && !key.is(Tag::Block)) heap.pin();
  index.append(heap, key);
}

// Reads no key past the first match.
template <typename Keys>
Found find_first(Heap& heap, const Searches* searches, Keys& keys, Value sequence, Value wanted) {
  const std::uint32_t size = sequence.size();
  Index* const index = searches ? searches->index.get() : nullptr;
  if (!index) return scan_for_first(heap, keys, size, wanted);
  std::uint32_t position = searches->leads ? searches->leads->first(heap, wanted, size) : kNone;
  if (position == kNone) position = index->first(heap, wanted, size);
  if (position != kNone) return {position};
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

  static const void* address_of(Value sequence) {
    return (sequence.is(Tag::Tensor) ? sequence.as_tensor().data : sequence).pointer<const void>();
  }

  static Entry& entry_of(Indexes& owner, Value sequence) {
    Heap& heap = owner.heap_;
    if (!owner.tables_) owner.tables_ = std::make_unique<Tables>(heap.budget());
    Tables& tables = *owner.tables_;
    const void* const address = address_of(sequence);
    std::uint32_t& recent = tables.recent[spread_hash(reinterpret_cast<std::uintptr_t>(address)) >> 28];
    if (recent < tables.by_address.size() && tables.by_address.begin()[recent].first == address)
      return tables.by_address.begin()[recent].second;
    const auto [entry, is_new] = tables.by_address.try_emplace(address);
    if (is_new) {
      tables.drop_pinned(heap);
      tables.young.push_back(entry->first);
      owner.has_young_ = true;
    }
    recent = static_cast<std::uint32_t>(entry - tables.by_address.begin());
    return entry->second;
  }

  // Null unless the owner is a helper's, and the lead has searched the list.
  static const Entry* leads_entry_of(const Indexes& owner, Value sequence) {
    if (!owner.lead_ || !owner.lead_->tables_) return nullptr;
    const auto& by_address = std::as_const(owner.lead_->tables_->by_address);
    const auto found = by_address.find(address_of(sequence));
    return found == by_address.end() ? nullptr : &found->second;
  }

  // Null for a short list. It has no index while the list is still to be scanned.
  static const Searches* searches_of(Indexes& owner, Value sequence, std::optional<std::string_view> member) {
    if (sequence.size() < kLongList) return nullptr;
    const auto is_wanted = [&](const Searches& each) { return each.member == member; };
    std::vector<Searches>& all = entry_of(owner, sequence).searches;
    auto searches = std::ranges::find_if(all, is_wanted);
    if (searches == all.end()) searches = all.insert(searches, {std::optional<std::string>(member)});
    if (searches->index) return &*searches;
    if (const Entry* leads = leads_entry_of(owner, sequence)) {
      const auto found = std::ranges::find_if(leads->searches, is_wanted);
      if (found != leads->searches.end()) searches->leads = found->index.get();
    }
    const std::uint32_t start = searches->leads ? std::min(searches->leads->size(), sequence.size()) : 0;
    if (searches->leads || ++searches->scans > kScansBeforeIndexing)
      searches->index = std::make_unique<Index>(owner.heap_.budget(), start, sequence.size() - start);
    return &*searches;
  }

  // A list that was seen before the heap's last pin can no longer be freed by a rewind, so it stops being
  // young.
  void drop_pinned(const Heap& heap) {
    if (std::exchange(pins, heap.pins()) != heap.pins()) young.clear();
  }

  HashMap<const void*, Entry> by_address;
  std::array<std::uint32_t, 16> recent{};  // Guesses at places in `by_address`, by a few bits of the hash.
  std::vector<const void*> young;          // First seen since the heap had `pins` pins.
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
  return find_first(heap_, Tables::searches_of(*this, sequence, std::nullopt), elements, sequence, wanted)
      .position;
}

Value Indexes::first_with(Context& context, Value sequence, std::string_view key, Value wanted) {
  Members members(context, sequence, key);
  const Found found = find_first(heap_, Tables::searches_of(*this, sequence, key), members, sequence, wanted);
  if (!found.obstacle.is_ready()) return found.obstacle;
  return found.position == kNone ? Value(Tag::Empty) : Sequence(sequence)[found.position];
}

std::unique_ptr<Indexes::Attachment>& Indexes::attachment_of(Value sequence) {
  return Tables::entry_of(*this, sequence).attachment;
}

const Indexes::Attachment* Indexes::leads_attachment_of(Value sequence) const {
  const Tables::Entry* entry = Tables::leads_entry_of(*this, sequence);
  return entry ? entry->attachment.get() : nullptr;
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
