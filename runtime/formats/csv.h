// CSV and TSV as spreadsheets save them, read into columns that point at the file's text.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "runtime/source/source.h"
#include "runtime/value/heap.h"

namespace wcl::core {

struct CsvOptions {
  std::optional<char> separator;  // Found from the header if unset.
  bool headers = true;
  std::optional<std::vector<std::string_view>> columns;  // Names for the columns. They outlive the table.
  std::uint32_t skip = 0;
  char decimal = 0;
  unsigned jobs = 1;
};

// A table of strings. Throws E018 with the place in `file`, which must outlive the table.
Value read_csv(Heap& heap, const SourceFile& file, const CsvOptions& options);

}  // namespace wcl::core
