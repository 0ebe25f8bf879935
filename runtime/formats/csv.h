// CSV and TSV as spreadsheets save them, read into columns that point at the file's text.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "runtime/source/source.h"
#include "runtime/value/heap.h"

namespace wcl::core {

struct Fault;

struct CsvOptions {
  std::optional<char> separator;  // Found from the file's name and first rows if unset.
  bool headers = true;
  std::optional<std::vector<std::string_view>> columns;  // Names for the columns. They outlive the table.
  std::uint32_t skip = 0;
  char decimal = 0;
  unsigned jobs = 1;
  // Whether the column of this name is likely to be read. Only those become dictionaries, and in a large file
  // only those are stored; the cells of the others are slower to read. If this is unset, all are wanted.
  std::function<bool(std::string_view)> is_wanted;
  // A file with no more cells than this is not large.
  std::uint32_t most_cells_stored_whole = 1U << 20;
  // Gets a W110, with its place in the file, if the comma and another separator both fit. May be unset.
  std::function<void(const Fault&)> warn;
};

// A table of strings. Throws E018 with the place in `file`, which must outlive the table.
Value read_csv(Heap& heap, const SourceFile& file, const CsvOptions& options);

}  // namespace wcl::core
