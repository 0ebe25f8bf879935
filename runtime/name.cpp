#include "runtime/name.h"

#include <mutex>

#include "runtime/arena.h"
#include "runtime/hash_map.h"

namespace wcl::core {

struct Interner::Table {
  Table(Budget& budget, const Interner* parent)
      : arena(budget),
        by_text(&budget),
        by_number(&budget),
        frozen(parent),
        first(parent ? parent->size() : 0) {}

  Arena arena;
  HashMap<std::string_view, Name*> by_text;
  Vector<const Name*> by_number;
  const Interner* frozen;
  std::uint32_t first;
  std::mutex mutex;
};

Interner::Interner(Budget& budget, const Interner* frozen)
    : table_(std::make_unique<Table>(budget, frozen)) {}
Interner::~Interner() = default;

Name* Interner::intern(std::string_view text) {
  Table& table = *table_;
  if (table.frozen) {
    if (const Name* shared = table.frozen->find(text)) return const_cast<Name*>(shared);
  }
  const std::lock_guard lock(table.mutex);
  if (const auto found = table.by_text.find(text); found != table.by_text.end()) return found->second;
  const std::string_view kept = table.arena.text(text);
  Name* name = table.arena.make(Name{kept, kept, size()});
  table.by_number.push_back(name);
  table.by_text.emplace(kept, name);
  return name;
}

const Name* Interner::find(std::string_view text) const {
  if (const auto found = table_->by_text.find(text); found != table_->by_text.end()) return found->second;
  return table_->frozen ? table_->frozen->find(text) : nullptr;
}

const Name* Interner::at(std::uint32_t number) const {
  return number < table_->first ? table_->frozen->at(number) : table_->by_number[number - table_->first];
}

std::uint32_t Interner::size() const {
  return table_->first + static_cast<std::uint32_t>(table_->by_number.size());
}

}  // namespace wcl::core
