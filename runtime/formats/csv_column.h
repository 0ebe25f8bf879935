// Builds one column of a CSV file from the parts that several threads read. A column that starts as a
// dictionary becomes text if some part finds that it has too many distinct cells.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <span>

#include "runtime/formats/csv_dictionary.h"
#include "runtime/formats/csv_source.h"

namespace wcl::core {

// The rows of a column that belong to one part of the file. Parts are planned by counting lines, so blank
// lines and quoted line ends leave gaps between them.
struct RowRange {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

// Moves each part's elements up to those of the part before it.
template <typename Element>
void close_gaps(Element* elements, std::span<const RowRange> parts) {
  Element* end = elements;
  for (const RowRange part : parts) {
    if (end != elements + part.first) std::copy_n(elements + part.first, part.count, end);
    end += part.count;
  }
}

// A heap that threads allocate from in turn. Nothing else may use the heap meanwhile.
class SharedHeap {
 public:
  explicit SharedHeap(Heap& heap) : heap_(heap) {}

  template <typename T>
  T* array(std::size_t count) {
    const std::scoped_lock lock(mutex_);
    return heap_.array<T>(count);
  }
  Budget& budget() const { return heap_.budget(); }

 private:
  Heap& heap_;
  std::mutex mutex_;
};

// Threads may call its methods together for different parts, except for `merge_dictionaries` and `finish`.
class ColumnBuilder {
 public:
  // `rooms` gives the most rows of each part. `text` is padded, and `kind` is `Text` or `Dictionary`.
  ColumnBuilder(SharedHeap& heap, const char* text, std::span<const RowRange> rooms, ColumnKind kind);

  // Starts the part, and forgets any cells that it had.
  void begin(std::size_t part);
  void append(std::size_t part, std::span<const TextCell> cells);

  // Once all parts have been read, these three follow in this order, and `settle` once for each part.
  void merge_dictionaries(const CsvSource& source);
  void settle(std::size_t part);
  Column finish(std::span<const RowRange> parts);

 private:
  struct Part {
    RowRange rows;
    std::uint32_t most_entries;
    std::optional<CellDictionary> dictionary;  // Without one, the part's rows are in `cells_`.
    Vector<std::uint32_t> merged_codes;        // For each of its own codes.
  };

  void give_up_dictionary(Part& part);

  SharedHeap& heap_;
  const char* text_;
  std::uint32_t room_;
  Vector<Part> parts_;
  std::uint32_t* codes_ = nullptr;
  std::atomic<TextCell*> cells_ = nullptr;  // Null as long as the column may be a dictionary.
  std::mutex making_cells_;
  std::span<Value> dictionary_;
};

}  // namespace wcl::core
