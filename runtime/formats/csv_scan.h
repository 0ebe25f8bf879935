// Finds the bytes that give a CSV file its structure, 64 at a time. All of this reads padded text.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "runtime/platform/byte_vector.h"
#include "runtime/value/columns.h"

namespace wcl::core {

inline constexpr std::uint32_t kCsvStride = 64;

// A bit for each separator, quote and line end among the next `kCsvStride` bytes.
inline std::uint64_t mark_structure(const char* at, char separator) {
  const auto mark = [&](unsigned offset) {
    const ByteVector bytes = load_vector(at + offset);
    return std::uint64_t{top_bits(equal_to(bytes, separator) | equal_to(bytes, '"') | equal_to(bytes, '\n'))}
           << offset;
  };
  return mark(0) | mark(16) | mark(32) | mark(48);
}

std::uint32_t count_line_ends(std::string_view text);

// Writes the offset of each separator, quote and line end from `begin` up to `end`, and gives their number.
// `out` needs room for an offset for each byte, and for `kCsvStride` more.
std::uint32_t list_structure(const char* text, std::uint32_t begin, std::uint32_t end, char separator,
                             std::uint32_t* out);

// Reads one cell after another, with quotes or without. It never throws; ask `flaw` after a cell.
class CellScanner {
 public:
  enum class Flaw : std::uint8_t { None, OpenQuote, TextAfterQuote };

  constexpr CellScanner() = default;
  // A cell starts at `from`.
  CellScanner(std::string_view text, char separator, std::uint32_t from)
      : text_(text.data()), size_(static_cast<std::uint32_t>(text.size())), separator_(separator) {
    seek(from);
  }

  void seek(std::uint32_t offset) {
    at_ = base_ = offset;
    marks_ = offset < size_ ? mark_structure(text_ + offset, separator_) : 0;
  }

  // The text of the next cell, without the quotes around it.
  [[gnu::always_inline]] TextCell read() {
    const std::uint32_t first = at_;
    std::uint32_t stop = next_mark();
    TextCell cell{};
    if (text_[stop] != '"' || stop != first) [[likely]] {
      while (text_[stop] == '"') stop = next_mark();
      cell = {first, stop - first};
    } else {
      stop = read_quoted(first, cell);
    }
    row_goes_on_ = text_[stop] == separator_;
    at_ = std::min(stop + 1, size_);
    return cell;
  }

  // Where the next cell starts.
  std::uint32_t at() const { return at_; }
  // Whether a separator ended the last cell.
  bool row_goes_on() const { return row_goes_on_; }
  // Once there is one, the cells that follow mean nothing.
  Flaw flaw() const { return flaw_; }

 private:
  // The offset of the next separator, quote or line end, or else the size of the text.
  [[gnu::always_inline]] std::uint32_t next_mark() {
    while (marks_ == 0) {
      if (size_ - base_ <= kCsvStride) return size_;
      base_ += kCsvStride;
      marks_ = mark_structure(text_ + base_, separator_);
    }
    const auto offset = base_ + static_cast<std::uint32_t>(std::countr_zero(marks_));
    marks_ &= marks_ - 1;
    return offset;
  }

  // Gives the offset of what ends the cell.
  [[gnu::always_inline]] std::uint32_t read_quoted(std::uint32_t opening, TextCell& cell) {
    for (std::uint32_t flag = 0;;) {
      const std::uint32_t closing = next_mark();
      if (closing == size_) {
        flaw_ = Flaw::OpenQuote;
        return size_;
      }
      if (text_[closing] != '"') continue;
      const std::uint32_t stop = next_mark();
      if (stop == closing + 1 && text_[stop] == '"') {
        flag = TextCell::kRewritten;
        continue;
      }
      if (stop != closing + 1 && (text_[stop] == '"' || std::any_of(text_ + closing + 1, text_ + stop,
                                                                    [](char byte) { return byte != ' '; })))
        flaw_ = Flaw::TextAfterQuote;
      cell = {opening + 1, (closing - opening - 1) | flag};
      return stop;
    }
  }

  const char* text_ = nullptr;
  std::uint32_t size_ = 0;
  std::uint32_t at_ = 0;
  std::uint32_t base_ = 0;   // The offset of the lowest bit of `marks_`.
  std::uint64_t marks_ = 0;  // Those that have not been passed yet.
  char separator_ = ',';
  bool row_goes_on_ = false;
  Flaw flaw_ = Flaw::None;
};

}  // namespace wcl::core
