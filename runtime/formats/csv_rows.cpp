#include "runtime/formats/csv_rows.h"

#include <algorithm>
#include <cassert>

#include "runtime/fault/counted.h"
#include "runtime/fault/fault.h"
#include "runtime/formats/csv_dialect.h"

namespace wcl::core {
namespace {

// A batch and what is made of it stay in the processor's nearest caches. A wide file needs more bytes, or
// each column would get only a few cells at a time.
std::uint32_t usual_batch_bytes(std::uint32_t width) { return std::clamp(width, 64U, 512U) * 128; }

}  // namespace

TextCell read_checked_cell(CellScanner& scanner, const SourceFile& file) {
  const std::uint32_t first = scanner.at();
  const TextCell cell = scanner.read();
  if (scanner.flaw() == CellScanner::Flaw::OpenQuote) {
    throw Fault{Code::E018, "the quote that opens this cell is never closed",
                "inside a quoted cell, write a quote as \"\"", &file, first};
  }
  if (scanner.flaw() == CellScanner::Flaw::TextAfterQuote) {
    throw Fault{Code::E018, "this quoted cell goes on after its closing quote",
                "close the cell before the next separator, and write a quote inside it as \"\"", &file,
                first};
  }
  return cell;
}

RowReader::RowReader(const RowFormat& format, std::uint32_t begin, std::uint32_t end, Budget& budget)
    : format_(format),
      text_(format.file->text),
      at_(begin),
      end_(std::max(begin, end)),
      batch_bytes_(std::min(usual_batch_bytes(format.width), end_ - begin)),
      most_rows_(batch_bytes_ / std::max(format.width, 1U) + 1),
      room_(budget),
      stops_(room_.array<std::uint32_t>(1 + batch_bytes_ + kCsvStride + most_rows_ +
                                        most_rows_ * format.kept.size() * 2)),
      offsets_(stops_ + 1 + batch_bytes_ + kCsvStride),
      cells_(reinterpret_cast<TextCell*>(offsets_ + most_rows_)),
      rewritten_(&budget) {
  assert(std::ranges::is_sorted(format.kept));
}

bool RowReader::read_batch() {
  if (at_ >= end_) return false;
  rows_ = 0;
  rewritten_.clear();
  const std::string_view ahead = text_.substr(at_, std::min(batch_bytes_, end_ - at_));
  const std::string_view lines = ahead.substr(0, ahead.rfind('\n') + 1);
  const auto end = static_cast<std::uint32_t>(at_ + lines.size());
  if (lines.empty() || lines.find('"') != std::string_view::npos || !read_regular_rows(end))
    read_any_rows(std::max(end, at_ + 1));
  return true;
}

inline bool RowReader::is_blank(std::uint32_t row) const {
  const char first = text_[row];
  return (first == format_.separator || static_cast<unsigned char>(first) <= ' ') &&
         is_blank_line(text_, row, {&format_.separator, 1});
}

// The fast way, for whole lines without quotes. It takes no row and gives false if one is blank or faulty.
bool RowReader::read_regular_rows(std::uint32_t end) {
  const std::uint32_t width = format_.width;
  const std::uint32_t rows = count_line_ends(text_.substr(at_, end - at_));
  std::uint32_t* const stops = stops_;
  stops[0] = at_ - 1;
  if (list_structure(text_.data(), at_, end, format_.separator, stops + 1) != std::uint64_t{rows} * width)
    return false;
  // If each row ends at a line end, that accounts for all of those, and the other stops are separators.
  for (std::uint32_t row = 0; row < rows; ++row) {
    const std::uint32_t* own = stops + std::size_t{row} * width;
    offsets_[row] = own[0] + 1;
    if (text_[own[width]] != '\n' || is_blank(own[0] + 1)) return false;
  }
  TextCell* cells = cells_;
  for (const std::uint32_t position : format_.kept) {
    const std::uint32_t* before = stops + position;
    for (std::uint32_t row = 0; row < rows; ++row, before += width)
      cells[row] = {before[0] + 1, before[1] - before[0] - 1};
    cells += most_rows_;
  }
  rows_ = rows;
  at_ = end;
  return true;
}

void RowReader::read_any_rows(std::uint32_t end) {
  CellScanner scanner(text_, format_.separator, at_);
  const std::uint32_t width = format_.width;
  const std::span<const std::uint32_t> kept = format_.kept;
  while (scanner.at() < end) {
    const std::uint32_t first = scanner.at();
    if (is_blank(first)) {
      scanner.seek(next_line(text_, first));
      continue;
    }
    assert(rows_ < most_rows_);
    TextCell* const cells = cells_ + rows_;
    std::size_t number = 0;
    for (std::uint32_t position = 0; position < width; ++position) {
      const TextCell cell = scanner.read();
      if (scanner.row_goes_on() != (position + 1 < width)) refuse_row(first);
      if ((cell.size & TextCell::kRewritten) != 0) rewritten_.push_back(cell);
      if (number < kept.size() && kept[number] == position) cells[number++ * most_rows_] = cell;
    }
    if (scanner.flaw() != CellScanner::Flaw::None) refuse_row(first);
    offsets_[rows_++] = first;
  }
  at_ = scanner.at();
}

void RowReader::refuse_row(std::uint32_t first) const {
  CellScanner scanner(text_, format_.separator, first);
  std::uint32_t count = 0;
  for (; count == 0 || scanner.row_goes_on(); ++count) read_checked_cell(scanner, *format_.file);
  const char* note = "give the row a cell for each column, even an empty one";
  if (count > format_.width) note = "put quotes around a cell that holds the separator";
  if (format_.width == 1)
    note = "if a title stands above the header, leave it out with `skip`; or give `separator`";
  throw Fault{Code::E018,
              fmt::format("this row has {}, but the {} has {}", counted(count, "cell"),
                          format_.has_header ? "header" : "first row", format_.width),
              note, format_.file, first};
}

}  // namespace wcl::core
