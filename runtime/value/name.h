// Interned words: the names of attributes, kinds, symbols and decorators. Equal names share an address.
#pragma once

#include <cstdint>
#include <memory>
#include <string_view>

#include "runtime/memory/budget.h"

namespace wcl::core {

struct Name {
  std::string_view text;
  // What the symbol of this name prints as: its mapping in a symbol set, or else `text`.
  std::string_view symbol_output;
  std::uint32_t number;  // Dense, and never seen in any output.
};

class Interner {
 public:
  // Names of `frozen`, which must no longer change, are shared and not made again.
  explicit Interner(Budget& budget, const Interner* frozen = nullptr);
  ~Interner();

  // Threads may call this together.
  Name* intern(std::string_view text);
  // These two take no lock: call them when nothing interns.
  const Name* find(std::string_view text) const;
  const Name* at(std::uint32_t number) const;
  std::uint32_t size() const;

 private:
  struct Table;
  std::unique_ptr<Table> table_;
};

}  // namespace wcl::core
