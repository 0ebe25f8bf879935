// Numbers the distinct cells that one thread meets in one column of a CSV file, in order of first appearance.
// Cells are told apart by their spelling, so one with doubled quotes may repeat the text of one without.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "runtime/memory/buckets.h"
#include "runtime/memory/budget.h"
#include "runtime/value/columns.h"

namespace wcl::core {

class CellDictionary {
 public:
  // `text` is padded.
  CellDictionary(const char* text, Budget& budget);

  // Writes the code of each cell.
  void encode(std::span<const TextCell> cells, std::uint32_t* codes);

  std::uint32_t size() const { return static_cast<std::uint32_t>(entries_.size()); }
  // The first cell that got this code.
  TextCell cell(std::uint32_t code) const { return entries_[code].cell; }

 private:
  // Most cells are short, so their first bytes are kept here and compared as two words.
  struct Entry {
    std::array<std::uint64_t, 2> start;
    TextCell cell;
  };

  static bool starts_alike(const Entry& one, const Entry& other) {
    return one.start[0] == other.start[0] && one.start[1] == other.start[1] &&
           one.cell.size == other.cell.size;
  }
  std::uint32_t hash(const Entry& entry) const;
  std::uint32_t find_or_add(TextCell cell);
  void grow();

  const char* text_;
  std::array<std::uint64_t, 2>
      seeds_;  // They differ between processes, so no file can make its cells collide.
  Vector<Entry> entries_;
  Vector<NumberBucket> buckets_;
};

}  // namespace wcl::core
