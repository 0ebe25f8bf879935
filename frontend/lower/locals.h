// The names that an expression binds itself: parameters of lambdas, `let`s in a body, and the item of a
// query.
#pragma once

#include "ir/ir.h"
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
};

// The locals of one expression form a tree. What is visible at a place is the path from one of them outward.
class Locals {
 public:
  explicit Locals(Heap& heap) : heap_(heap), all_(&heap.budget()) {}

  void clear() { all_.clear(); }
  LocalId add(const Local& local) {
    all_.push_back(local);
    return static_cast<LocalId>(all_.size() - 1);
  }
  Local& operator[](LocalId id) const { return all_[static_cast<std::size_t>(id)]; }

  // The first from `innermost` outward that has the name and `fits`, or `None`.
  template <typename Fits>
  LocalId find(LocalId innermost, const Name* name, Fits fits) const {
    if (innermost != LocalId::None) heap_.tick(all_.size() / 16);
    LocalId id = innermost;
    while (id != LocalId::None && ((*this)[id].name != name || !fits((*this)[id]))) id = (*this)[id].outer;
    return id;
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
};

}  // namespace wcl::core
