#include "runtime/formats/data/builder.h"

#include <algorithm>
#include <cassert>

#include "runtime/formats/display.h"
#include "runtime/text/short_text.h"

namespace wcl::core {
namespace {

// A shorter list stays a list of maps, which takes less memory.
constexpr std::uint32_t kRowsWorthTable = 64;

bool has_keys(const Shape* shape, std::span<const std::string_view> keys) {
  if (!shape || shape->size != keys.size()) return false;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (!same_text(shape->keys[i], keys[i])) return false;
  }
  return true;
}

// It need not be strong, since a collision only costs a new shape.
std::uint8_t quick_hash(std::span<const std::string_view> keys) {
  std::uint32_t hash = 0;
  for (const std::string_view key : keys) {
    const auto last = key.empty() ? 0U : static_cast<unsigned char>(key.back());
    hash = (hash + static_cast<std::uint32_t>(key.size()) + (last << 8)) * 0x9E37'79B1;
  }
  return static_cast<std::uint8_t>(hash >> 24);
}

template <typename T>
std::span<const T> top_of(const Stack<T>& stack, std::size_t first) {
  return {stack.data() + first, stack.size() - first};
}

}  // namespace

void refuse_data(Code code, std::size_t offset, std::string message, std::string note) {
  throw Fault{code, std::move(message), std::move(note), nullptr, static_cast<std::uint32_t>(offset)};
}

void refuse_data_depth(std::size_t offset) {
  refuse_data(Code::E005, offset, fmt::format("the data nests more than {} levels deep", kMaxNesting));
}

void refuse_repeated_key(std::size_t offset, std::string_view key) {
  refuse_data(Code::E031, offset, fmt::format("the key {} is in this map twice", quote(Value::string(key))),
              "remove one of the two");
}

DataBuilder::DataBuilder(Heap& heap, Options options)
    : heap_(heap),
      options_(options),
      open_(&heap.budget()),
      values_(&heap.budget()),
      keys_(&heap.budget()),
      key_offsets_(&heap.budget()),
      places_(&heap.budget()),
      pages_(&heap.budget()) {}

void DataBuilder::add_again(const PlacedValue& earlier) {
  if (open_.size() + earlier.value.depth() > kMaxNesting) refuse_data_depth(earlier.place.offset);
  values_.push_back(earlier.value);
  if (options_.keeps_places) add_place(earlier.place);
}

void DataBuilder::add_place(DataPlace place) {
  const bool has_key = !open_.empty() && entry_count() > 0;
  place.key_offset = has_key ? key_offsets_.back() : place.offset;
  places_.push_back(place);
}

PlacedValue DataBuilder::take() {
  const PlacedValue taken = last();
  values_.pop_back();
  if (options_.keeps_places) places_.pop_back();
  return taken;
}

Vector<DataBuilder::Entry> DataBuilder::take_entries() {
  Vector<Entry> entries(entry_count(), &heap_.budget());
  for (std::size_t i = entries.size(); i-- > 0; keys_.pop_back(), key_offsets_.pop_back()) {
    entries[i] = {keys_.back(), take()};
    entries[i].content.place.key_offset = key_offsets_.back();
  }
  return entries;
}

void DataBuilder::close() {
  const Open& ended = open_.back();
  const std::uint32_t offset = ended.offset;
  const std::size_t first_place = ended.first_place;
  open_.pop_back();
  if (!options_.keeps_places) return;
  const std::span<const DataPlace> parts = heap_.copy(top_of(places_, first_place));
  places_.truncate(first_place);
  add_place({.offset = offset, .parts = parts});
}

const Shape* DataBuilder::shape_of(const Open& map, const Shape* expected) {
  const std::span<const std::string_view> keys = top_of(keys_, map.first_key);
  if (has_keys(expected, keys)) return expected;
  const Shape*& recent = recent_shapes_[quick_hash(keys)];
  if (has_keys(recent, keys)) return recent;
  std::uint32_t repeated = kNone;
  const Shape* shape = make_shape(heap_, heap_.copy(keys), &repeated);
  if (repeated != kNone) refuse_repeated_key(key_offsets_[map.first_key + repeated], keys[repeated]);
  return recent = shape;
}

void DataBuilder::end_map(bool may_be_row) {
  const Open& map = open_.back();
  assert(values_.size() - map.first_value == entry_count());
  heap_.tick(entry_count() + 1);
  Open* list = may_be_row && open_.size() > 1 ? &open_[open_.size() - 2] : nullptr;
  if (list && (!list->takes_rows || list->end_of_cells() != map.first_value)) list = nullptr;
  const Shape* shape = shape_of(map, list ? list->row_shape : nullptr);
  if (list && shape->size > 0 && (!list->row_shape || list->row_shape == shape)) {
    list->row_shape = shape;
    if (++list->rows % kPageRows == 0) {
      move_to_pages(*list, kPageRows);
      values_.truncate(list->first_value);
    }
  } else {
    const Value made = make_map(heap_, shape, top_of(values_, map.first_value));
    values_.truncate(map.first_value);
    values_.push_back(made);
  }
  keys_.truncate(map.first_key);
  key_offsets_.truncate(map.first_key);
  close();
}

void DataBuilder::move_to_pages(Open& list, std::uint32_t rows) {
  const std::uint32_t width = list.row_shape->size;
  const Value* cells = values_.data() + list.first_value;
  Contents contents = list.cells;
  for (std::uint32_t column = 0; column < width; ++column) {
    auto* const page = heap_.array<Value>(rows);
    for (std::uint32_t row = 0; row < rows; ++row)
      contents.add(page[row] = cells[std::size_t{row} * width + column]);
    pages_.push_back(page);
  }
  list.cells = contents;
}

Value DataBuilder::make_table(Open& list) {
  move_to_pages(list, list.rows % kPageRows);
  const std::uint32_t width = list.row_shape->size;
  const std::size_t page_count = (pages_.size() - list.first_page) / width;
  auto* const columns = heap_.array<Column>(width);
  for (std::uint32_t column = 0; column < width; ++column) {
    const auto** pages = heap_.array<const Value*>(page_count);
    for (std::size_t page = 0; page < page_count; ++page)
      pages[page] = pages_[list.first_page + page * width + column];
    columns[column] = {.value_pages = pages};
  }
  pages_.truncate(list.first_page);
  return wrap_table(heap_.make(Table{.shape = list.row_shape, .columns = columns, .rows = list.rows}),
                    list.cells);
}

// A list whose rows are too few for a table, or are followed by other values.
Value DataBuilder::make_mixed_list(Open& list) {
  const std::span<const Value> others = top_of(values_, list.end_of_cells());
  const std::span<Value> items(heap_.array<Value>(list.rows + others.size()), list.rows + others.size());
  if (list.rows >= kPageRows) {
    const Sequence rows(make_table(list));
    for (std::uint32_t row = 0; row < list.rows; ++row) items[row] = rows[row];
  } else {
    const std::span<const Value> cells = top_of(values_, list.first_value);
    for (std::size_t row = 0; row < list.rows; ++row)
      items[row] =
          make_map(heap_, list.row_shape, cells.subspan(row * list.row_shape->size, list.row_shape->size));
  }
  std::ranges::copy(others, items.begin() + list.rows);
  return wrap_list(items);
}

void DataBuilder::end_list() {
  Open& list = open_.back();
  heap_.tick(values_.size() - list.first_value + 1);
  const bool is_table = list.rows >= kRowsWorthTable && list.end_of_cells() == values_.size();
  const Value made = is_table ? make_table(list) : make_mixed_list(list);
  values_.truncate(list.first_value);
  values_.push_back(made);
  close();
}

}  // namespace wcl::core
