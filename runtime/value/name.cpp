#include "runtime/value/name.h"

#include <array>
#include <mutex>
#include <utility>

#include "runtime/memory/arena.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

// Threads that meet many new names rarely want the same part.
constexpr std::uint32_t kParts = 8;

// Open addressing. A bucket keeps the hash, so that neither a miss nor growing reads a name.
class alignas(64) Part {
 public:
  explicit Part(Budget& budget) : arena_(budget), buckets_(&budget), names_(&budget) {}

  Name* find(std::string_view text, std::uint32_t hash) const {
    for (std::size_t at = hash; !buckets_.empty(); ++at) {
      const Bucket bucket = buckets_[at & (buckets_.size() - 1)];
      if (bucket.place == 0) break;
      if (bucket.hash == hash && names_[bucket.place - 1]->text == text) return names_[bucket.place - 1];
    }
    return nullptr;
  }

  Name* add(std::string_view text, std::uint32_t hash, std::uint32_t number) {
    if (names_.size() * 2 >= buckets_.size()) {
      Vector<Bucket> old(std::max<std::size_t>(buckets_.size() * 2, 16), buckets_.get_allocator());
      buckets_.swap(old);
      for (const Bucket bucket : old) {
        if (bucket.place != 0) insert(bucket);
      }
    }
    const std::string_view kept = arena_.text(text);
    names_.push_back(arena_.make(Name{kept, kept, number}));
    insert({hash, size()});
    return names_.back();
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(names_.size()); }
  const Name* at(std::uint32_t place) const { return names_[place]; }

  std::mutex mutex;

 private:
  struct Bucket {
    std::uint32_t hash;
    std::uint32_t place;  // From 1.
  };

  void insert(Bucket bucket) {
    std::size_t at = bucket.hash;
    while (buckets_[at & (buckets_.size() - 1)].place != 0) ++at;
    buckets_[at & (buckets_.size() - 1)] = bucket;
  }

  Arena arena_;
  Vector<Bucket> buckets_;
  Vector<Name*> names_;
};

template <std::size_t... Numbers>
std::array<Part, kParts> make_parts(Budget& budget, std::index_sequence<Numbers...> /*unused*/) {
  return {(static_cast<void>(Numbers), Part(budget))...};
}

// The part, and the hash within it.
std::pair<std::uint32_t, std::uint32_t> locate(std::string_view text) {
  const std::uint64_t hash = TextHash()(text);
  return {static_cast<std::uint32_t>(hash >> 40) % kParts, static_cast<std::uint32_t>(hash)};
}

}  // namespace

struct Interner::Table {
  Table(Budget& budget, const Interner* parent)
      : parts(make_parts(budget, std::make_index_sequence<kParts>())),
        frozen(parent),
        first(parent ? parent->size() : 0) {}

  std::array<Part, kParts> parts;
  const Interner* frozen;
  std::uint32_t first;
};

Interner::Interner(Budget& budget, const Interner* frozen)
    : table_(std::make_unique<Table>(budget, frozen)) {}
Interner::~Interner() = default;

Name* Interner::intern(std::string_view text) {
  if (const Name* shared = table_->frozen ? table_->frozen->find(text) : nullptr)
    return const_cast<Name*>(shared);
  const auto [number, hash] = locate(text);
  Part& part = table_->parts[number];
  // It is held so briefly that sleeping would cost far more than trying again.
  std::unique_lock lock(part.mutex, std::try_to_lock);
  for (int tries = 0; !lock && tries < 200; ++tries) static_cast<void>(lock.try_lock());
  if (!lock) lock.lock();
  Name* known = part.find(text, hash);
  return known ? known : part.add(text, hash, table_->first + part.size() * kParts + number);
}

const Name* Interner::find(std::string_view text) const {
  const auto [number, hash] = locate(text);
  const Name* known = table_->parts[number].find(text, hash);
  return known || !table_->frozen ? known : table_->frozen->find(text);
}

const Name* Interner::at(std::uint32_t number) const {
  if (number < table_->first) return table_->frozen->at(number);
  number -= table_->first;
  return table_->parts[number % kParts].at(number / kParts);
}

std::uint32_t Interner::size() const {
  std::uint32_t most = 0;
  for (const Part& part : table_->parts) most = std::max(most, part.size());
  return table_->first + most * kParts;
}

}  // namespace wcl::core
