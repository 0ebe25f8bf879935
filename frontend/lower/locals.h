// The names that an expression binds itself: parameters of lambdas, `let`s in a body, and the item of a
// query.
#pragma once

#include "ir/ir.h"
#include "runtime/memory/hash_map.h"
#include "runtime/memory/stack.h"
#include "runtime/value/heap.h"

namespace wcl::core {

// Those that are defined later have greater numbers.
enum class LocalId : std::uint32_t { None = kNone };

struct Local {
  enum class State : std::uint8_t {
    Set,
    Unset,  // A `let` whose turn has not come.
    Own,    // The `let` that is being lowered, which cannot see itself.
  };

  const Name* name;  // Null for the item of a query.
  ir::Operand value;
  LocalId outer;           // The next one that is visible.
  std::uint32_t closures;  // How many stand around it.
  State state = State::Set;
  bool is_lambda = false;
  bool is_used = false;
  // For the last of a long row of `let`s: the first of them. That row is searched by a hash table.
  LocalId row_start = LocalId::None;
};

// The locals of one expression form a tree. What is visible at a place is the path from one of them outward.
class Locals {
 public:
  explicit Locals(Heap& heap) : heap_(heap), all_(&heap.budget()), in_rows_(&heap.budget()) {}

  void clear() {
    all_.clear();
    if (!in_rows_.empty()) in_rows_.clear();
  }
  LocalId add(const Local& local) {
    all_.push_back(local);
    return static_cast<LocalId>(all_.size() - 1);
  }
  Local& operator[](LocalId id) const { return all_[static_cast<std::size_t>(id)]; }
  // The latest `count` locals are the `let`s of one body, so no place sees only some of them.
  void close_row(std::size_t count) {
    constexpr std::size_t kLongRow = 32;
    if (count < kLongRow) return;
    const auto start = static_cast<LocalId>(all_.size() - count);
    for (std::size_t i = all_.size() - count; i < all_.size(); ++i)
      in_rows_[{start, all_[i].name}] = static_cast<LocalId>(i);
    all_.back().row_start = start;
  }

  // The first from `innermost` outward that has the name and `fits`, or `None`.
  template <typename Fits>
  LocalId find(LocalId innermost, const Name* name, Fits fits) const {
    for (LocalId id = innermost; id != LocalId::None; id = (*this)[id].outer) {
      heap_.tick();
      if (const LocalId start = (*this)[id].row_start; start != LocalId::None) {
        const auto found = in_rows_.find({start, name});
        if (found != in_rows_.end() && fits((*this)[found->second])) return found->second;
        id = start;
      } else if ((*this)[id].name == name && fits((*this)[id])) {
        return id;
      }
    }
    return LocalId::None;
  }
  LocalId find(LocalId innermost, const Name* name) const {
    return find(innermost, name, [](const Local& local) { return local.state != Local::State::Own; });
  }
  LocalId find_lambda(LocalId innermost, const Name* name) const {
    return find(innermost, name,
                [](const Local& local) { return local.is_lambda && local.state != Local::State::Own; });
  }

 private:
  Heap& heap_;
  Stack<Local> all_;
  HashMap<std::pair<LocalId, const Name*>, LocalId> in_rows_;
};

}  // namespace wcl::core
