#include "runtime/formats/csv_column.h"

#include <cassert>

#include "runtime/memory/hash_map.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

// A larger dictionary no longer fits in the processor's caches.
constexpr std::uint32_t kMostEntries = 100'000;

}  // namespace

ColumnBuilder::ColumnBuilder(SharedHeap& heap, const char* text, std::span<const RowRange> rooms,
                             ColumnKind kind)
    : heap_(heap), text_(text), room_(rooms.back().first + rooms.back().count), parts_(&heap.budget()) {
  parts_.reserve(rooms.size());
  for (const RowRange room : rooms) {
    const std::uint32_t most_entries = std::min(room.count / 2, kMostEntries);
    parts_.push_back({{room.first, 0}, most_entries, std::nullopt, Vector<std::uint32_t>(&heap.budget())});
  }
  if (kind == ColumnKind::Text) {
    cells_ = heap.array<TextCell>(room_);
  } else {
    codes_ = heap.array<std::uint32_t>(room_);
  }
}

void ColumnBuilder::begin(std::size_t part) {
  parts_[part].rows.count = 0;
  parts_[part].dictionary.reset();
  if (!cells_) parts_[part].dictionary.emplace(text_, heap_.budget());
}

void ColumnBuilder::append(std::size_t number, std::span<const TextCell> cells) {
  Part& part = parts_[number];
  const std::uint32_t next = part.rows.first + part.rows.count;
  assert(next + cells.size() <= room_);
  part.rows.count += static_cast<std::uint32_t>(cells.size());
  if (!part.dictionary) {
    std::copy_n(cells.data(), cells.size(), cells_.load() + next);
    return;
  }
  part.dictionary->encode(cells, codes_ + next);
  if (part.dictionary->size() > part.most_entries || cells_) give_up_dictionary(part);
}

void ColumnBuilder::give_up_dictionary(Part& part) {
  if (const std::scoped_lock lock(making_cells_); !cells_) cells_ = heap_.array<TextCell>(room_);
  std::ranges::transform(std::span(codes_ + part.rows.first, part.rows.count), cells_ + part.rows.first,
                         [&](std::uint32_t code) { return part.dictionary->cell(code); });
  part.dictionary.reset();
}

void ColumnBuilder::merge_dictionaries(const CsvSource& source) {
  if (cells_) return;
  HashMap<std::string_view, std::uint32_t, TextHash> codes(&heap_.budget());
  codes.reserve(parts_[0].dictionary->size());
  for (Part& part : parts_) {
    heap_.budget().check_clock();
    for (std::uint32_t code = 0; code < part.dictionary->size(); ++code) {
      const auto next = static_cast<std::uint32_t>(codes.size());
      part.merged_codes.push_back(
          codes.try_emplace(source.text_of(part.dictionary->cell(code)), next).first->second);
    }
  }
  dictionary_ = {heap_.array<Value>(codes.size() + 1), codes.size()};
  for (const auto& [text, code] : codes) dictionary_[code] = Value::string(text);
}

void ColumnBuilder::settle(std::size_t number) {
  Part& part = parts_[number];
  if (!part.dictionary) return;
  if (cells_) return give_up_dictionary(part);
  std::uint32_t own = 0;
  if (std::ranges::all_of(part.merged_codes, [&](std::uint32_t merged) { return merged == own++; })) return;
  const std::uint32_t* const merged = part.merged_codes.data();
  for (std::uint32_t& code : std::span(codes_ + part.rows.first, part.rows.count)) code = merged[code];
}

Column ColumnBuilder::finish(std::span<const RowRange> parts) {
  if (TextCell* const cells = cells_) {
    close_gaps(cells, parts);
    return {.cells = cells, .kind = ColumnKind::Text};
  }
  close_gaps(codes_, parts);
  return {.cells = codes_,
          .dictionary = dictionary_.data(),
          .dictionary_size = static_cast<std::uint32_t>(dictionary_.size()),
          .kind = ColumnKind::Dictionary};
}

}  // namespace wcl::core
