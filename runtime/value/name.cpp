#include "runtime/value/name.h"

#include <array>
#include <mutex>
#include <utility>

#include "runtime/memory/arena.h"
#include "runtime/memory/hash_table.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

// Threads that meet many new names rarely want the same part.
constexpr std::uint32_t kParts = 8;

class alignas(64) Part {
 public:
  explicit Part(Budget& budget) : arena_(budget), names_(&budget) {}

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

template <std::size_t... Numbers>
std::array<Part, kParts> make_parts(Budget& budget, std::index_sequence<Numbers...> /*unused*/) {
  return {(static_cast<void>(Numbers), Part(budget))...};
}

// The part, and the hash within it.
std::pair<std::uint32_t, std::size_t> locate(std::string_view text) {
  const std::size_t hash = TextHash()(text);
  return {static_cast<std::uint32_t>(hash % kParts), hash / kParts};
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
  return part.find_or_add(text, hash, table_->first + part.size() * kParts + number);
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
