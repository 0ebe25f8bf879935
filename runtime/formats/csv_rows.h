// Splits a stretch of a CSV file into rows and cells, a batch at a time, and checks every row.
#pragma once

#include <cstdint>
#include <span>

#include "runtime/formats/csv_scan.h"
#include "runtime/memory/arena.h"
#include "runtime/source/source.h"

namespace wcl::core {

// What all rows of a file have in common.
struct RowFormat {
  const SourceFile* file;
  char separator;
  bool has_header;
  std::uint32_t width;                  // Cells in a row.
  std::span<const std::uint32_t> kept;  // The positions of the cells that are wanted, in rising order.
};

// Reads the next cell. Throws E018 if its quotes are faulty.
TextCell read_checked_cell(CellScanner& scanner, const SourceFile& file);

// One thread may use it at a time.
class RowReader {
 public:
  // Reads the rows that start from `begin` up to `end`. Both follow a line end, or are the end of the file.
  RowReader(const RowFormat& format, std::uint32_t begin, std::uint32_t end, Budget& budget);

  // False once no row is left. Blank rows are left out, so a batch may be empty. Throws E018 for a faulty
  // row.
  bool read_batch();

  // Where each row of the batch starts.
  std::span<const std::uint32_t> offsets() const { return {offsets_, rows_}; }
  // The batch's cells at the position `format.kept[number]`.
  std::span<const TextCell> cells(std::size_t number) const { return {&cells_[number * most_rows_], rows_}; }
  // The batch's cells that have doubled quotes, whether they are kept or not, in order.
  std::span<const TextCell> rewritten() const { return rewritten_; }
  // The offset after the last row. It is past `end` if that lies within a quoted cell.
  std::uint32_t reached() const { return at_; }

 private:
  bool is_blank(std::uint32_t row) const;
  bool read_regular_rows(std::uint32_t end);
  void read_any_rows(std::uint32_t end);
  [[noreturn]] void refuse_row(std::uint32_t first) const;

  RowFormat format_;
  std::string_view text_;
  std::uint32_t at_;
  std::uint32_t end_;
  std::uint32_t batch_bytes_;  // The rows of a batch start within this many bytes.
  std::uint32_t most_rows_;
  std::uint32_t rows_ = 0;
  Arena room_;            // Holds the next three in one piece, since a second one might take a huge page.
  std::uint32_t* stops_;  // Where each cell ends, after the offset before the first one.
  std::uint32_t* offsets_;
  TextCell* cells_;
  Vector<TextCell> rewritten_;
};

}  // namespace wcl::core
