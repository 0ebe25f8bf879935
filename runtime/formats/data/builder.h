// A `DataBuilder` makes a value from the events of a reader. Maps with the same keys share one shape, and the
// rows of a long list of such maps go straight into the columns of a table. Each `begin` has its `end`, and
// in a map `key` comes before each value. No text is copied, so it must live as long as the value.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "runtime/formats/data.h"
#include "runtime/memory/stack.h"

namespace wcl::core {

// Throws a fault at that offset of the text that is being read.
[[noreturn, gnu::cold]] void refuse_data(Code code, std::size_t offset, std::string message,
                                         std::string note = {});
[[noreturn, gnu::cold]] void refuse_data_depth(std::size_t offset);
[[noreturn, gnu::cold]] void refuse_repeated_key(std::size_t offset, std::string_view key);

struct PlacedValue {
  Value value;
  DataPlace place{};
};

class DataBuilder {
 public:
  struct Options {
    bool makes_tables = false;
    bool keeps_places = false;
  };
  struct Entry {
    std::string_view key;
    PlacedValue content;
  };

  DataBuilder(Heap& heap, Options options);

  Heap& heap() { return heap_; }

  void add_scalar(Value value, std::size_t offset) {
    values_.push_back(value);
    if (options_.keeps_places) [[unlikely]]
      add_place({static_cast<std::uint32_t>(offset)});
  }
  // Adds a value that was built before, and shares its parts.
  void add_again(const PlacedValue& earlier);
  void add_entry(const Entry& entry) {
    key(entry.key, entry.content.place.key_offset);
    add_again(entry.content);
  }
  void key(std::string_view text, std::size_t offset) {
    keys_.push_back(text);
    key_offsets_.push_back(static_cast<std::uint32_t>(offset));
  }

  void begin_list(std::size_t offset) { begin(offset, options_.makes_tables); }
  void end_list();
  void begin_map(std::size_t offset) { begin(offset, false); }
  // Throws E031 for a repeated key. With `may_be_row`, the map may be left in pieces for a table.
  void end_map(bool may_be_row = true);

  // The value that was finished last, which is no row.
  PlacedValue last() const { return {values_.back(), options_.keeps_places ? places_.back() : DataPlace()}; }
  // The same, but it is removed.
  PlacedValue take();
  // How many entries the innermost map has so far.
  std::size_t entry_count() const { return keys_.size() - open_.back().first_key; }
  // Removes those entries, so that others can be added in their place.
  Vector<Entry> take_entries();

 private:
  // A list or map that has not ended. Its parts lie on the stacks from the `first_` positions on.
  struct Open {
    std::size_t first_value;
    std::size_t first_key;
    std::size_t first_place;
    std::size_t first_page;
    std::uint32_t offset;
    bool takes_rows;
    // A list may start with maps of one shape. Whole pages of them have moved to `pages_`, and the cells of
    // the rest are its first values.
    const Shape* row_shape = nullptr;
    std::uint32_t rows = 0;
    Contents cells{};

    std::size_t end_of_cells() const {
      return first_value + (row_shape ? std::size_t{rows % kPageRows} * row_shape->size : 0);
    }
  };

  void begin(std::size_t offset, bool takes_rows) {
    if (open_.size() >= kMaxNesting) [[unlikely]]
      refuse_data_depth(offset);
    open_.push_back({values_.size(), keys_.size(), places_.size(), pages_.size(),
                     static_cast<std::uint32_t>(offset), takes_rows});
  }
  void close();
  void add_place(DataPlace place);
  const Shape* shape_of(const Open& map, const Shape* expected);
  void move_to_pages(Open& list, std::uint32_t rows);
  Value make_table(Open& list);
  Value make_mixed_list(Open& list);

  Heap& heap_;
  Options options_;
  Stack<Open> open_;
  Stack<Value> values_;
  Stack<std::string_view> keys_;
  Stack<std::uint32_t> key_offsets_;
  Stack<DataPlace> places_;
  Stack<const Value*> pages_;  // For each page of rows, one for each column.
  std::array<const Shape*, 256> recent_shapes_{};
};

}  // namespace wcl::core
