#include "runtime/value/name.h"

#include <array>
#include <atomic>
#include <memory>
#include <mutex>
#include <utility>

#include "runtime/memory/arena.h"
#include "runtime/memory/hash_table.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

// Threads that meet many new names rarely want the same part.
constexpr std::uint32_t kParts = 8;
// The first names share one part, so that a small document needs no other.
constexpr std::uint32_t kFirstNames = 40;

class Part {
 public:
  explicit Part(Budget& budget, std::size_t room = 0) : arena_(budget), names_(&budget) {
    names_.reserve(room);
  }

  Name* find(std::string_view text, std::size_t hash) const {
    Name* const* found = names_.find(hash, [&](const Name* name) { return name->text == text; });
    return found == names_.end() ? nullptr : *found;
  }

  // A new name gets `number`.
  Name* find_or_add(std::string_view text, std::size_t hash, std::uint32_t number) {
    const auto make = [&] {
      const std::string_view kept = arena_.text(text);
      return arena_.make(Name{kept, kept, number});
    };
    return *names_
                .find_or_add(
                    hash, [&](const Name* name) { return name->text == text; }, make)
                .first;
  }

  std::uint32_t size() const { return static_cast<std::uint32_t>(names_.size()); }
  // The parts differ in size, so some numbers have no name.
  const Name* at(std::uint32_t place) const { return place < size() ? names_.begin()[place] : nullptr; }

  std::mutex mutex;

 private:
  Arena arena_;
  HashTable<Name*> names_;
};

// It is held so briefly that sleeping would cost far more than trying again.
std::unique_lock<std::mutex> hold(std::mutex& mutex) {
  std::unique_lock lock(mutex, std::try_to_lock);
  for (int tries = 0; !lock && tries < 200; ++tries) static_cast<void>(lock.try_lock());
  if (!lock) lock.lock();
  return lock;
}

}  // namespace

struct Interner::Table {
  Table(Budget& from, const Interner* parent)
      : budget(from), front(from, kFirstNames), frozen(parent), first(parent ? parent->size() : 0) {}

  Budget& budget;
  Part front;
  std::atomic<bool> has_parts = false;  // From then on, `front` no longer changes.
  std::array<std::unique_ptr<Part>, kParts> parts;
  const Interner* frozen;
  std::uint32_t first;
};

Interner::Interner(Budget& budget, const Interner* frozen)
    : table_(std::make_unique<Table>(budget, frozen)) {}
Interner::~Interner() = default;

Name* Interner::intern(std::string_view text) {
  if (const Name* shared = table_->frozen ? table_->frozen->find(text) : nullptr)
    return const_cast<Name*>(shared);
  Table& table = *table_;
  const std::size_t hash = TextHash()(text);
  if (!table.has_parts.load(std::memory_order_acquire)) {
    const auto lock = hold(table.front.mutex);
    if (table.front.size() < kFirstNames)
      return table.front.find_or_add(text, hash, table.first + table.front.size());
    for (std::unique_ptr<Part>& part : table.parts) {
      if (!part) part = std::make_unique<Part>(table.budget);
    }
    table.has_parts.store(true, std::memory_order_release);
  }
  if (Name* known = table.front.find(text, hash)) return known;
  const auto number = static_cast<std::uint32_t>(hash % kParts);
  Part& part = *table.parts[number];
  const auto lock = hold(part.mutex);
  return part.find_or_add(text, hash / kParts, table.first + kFirstNames + part.size() * kParts + number);
}

const Name* Interner::find(std::string_view text) const {
  const std::size_t hash = TextHash()(text);
  const Name* known = table_->front.find(text, hash);
  if (!known && table_->has_parts) known = table_->parts[hash % kParts]->find(text, hash / kParts);
  return known || !table_->frozen ? known : table_->frozen->find(text);
}

const Name* Interner::at(std::uint32_t number) const {
  if (number < table_->first) return table_->frozen->at(number);
  number -= table_->first;
  if (number < kFirstNames || !table_->has_parts) return table_->front.at(number);
  number -= kFirstNames;
  return table_->parts[number % kParts]->at(number / kParts);
}

std::uint32_t Interner::size() const {
  std::uint32_t most = 0;
  for (std::uint32_t i = 0; table_->has_parts && i < kParts; ++i)
    most = std::max(most, table_->parts[i]->size());
  return table_->first + table_->front.size() + most * kParts;
}

}  // namespace wcl::core
