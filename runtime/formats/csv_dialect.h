// Finds how a CSV file is laid out: its separator, and where its rows begin.
#pragma once

#include <cstdint>
#include <string_view>

#include "runtime/formats/csv.h"

namespace wcl::core {

struct CsvDialect {
  char separator;
  std::uint32_t first_row;  // The offset of the header, or of the first row if there is no header.
};

// Throws E018 if `skip` ends within a quoted cell, or if a title seems to stand above the header.
CsvDialect find_dialect(const SourceFile& file, const CsvOptions& options);

// Whether the line from `at` on holds only spaces, tabs and the given separators.
bool is_blank_line(std::string_view text, std::uint32_t at, std::string_view separators);
// The offset after the first line end from `at` on, or else the size of the text.
std::uint32_t next_line(std::string_view text, std::size_t at);

}  // namespace wcl::core
