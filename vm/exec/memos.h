// The results of costly computations, by what was computed and the identity of its inputs. A result is kept
// once it has been computed twice, and only while the memory that all of them hold stays small.
#pragma once

#include <span>
#include <string>

#include "runtime/memory/hash_map.h"
#include "runtime/value/heap.h"

namespace wcl::core {

class Speculation;

class Memos {
 public:
  Memos(Heap& heap, Heap& lasting, Speculation& speculation)
      : heap_(heap), lasting_(lasting), speculation_(speculation) {}

  bool has_results() const { return !results_.empty(); }
  // A key is a signature, followed by the inputs. Null if no result is kept for it.
  const Value* recall(std::span<const Value> key);
  // Taken when a computation starts, and handed back with its result.
  Value ticket() const {
    return Value::integer(static_cast<std::int64_t>(heap_.work() << kVersionBits | version_));
  }
  bool is_worth_keeping(Value ticket) const {
    return ticket.is(Tag::Int) && (this->ticket().bits() - ticket.bits()) >> kVersionBits >= kLeastWork;
  }
  // Gives the value to go on with.
  Value remember(Value ticket, std::span<const Value> key, Value result);

  // The computations under way have read through an identifier, so their place decides their result.
  void spoil() { version_ = (version_ + 1) % (1U << kVersionBits); }

 private:
  static constexpr unsigned kVersionBits = 28;
  // Less work than this is sooner done again than remembered.
  static constexpr std::uint64_t kLeastWork = 64;

  // Leaves it in `key_`. False if an input has no identity.
  bool spell(std::span<const Value> key);

  Heap& heap_;
  Heap& lasting_;
  Speculation& speculation_;
  std::string key_;
  HashMap<std::string_view, Value> results_{&heap_.budget()};
  HashSet<std::size_t> computed_once_{&heap_.budget()};  // The hashes of their keys.
  std::uint64_t bytes_held_ = 0;                         // An estimate.
  std::uint32_t version_ = 0;
};

}  // namespace wcl::core
