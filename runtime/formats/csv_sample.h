// Looks at a sample of a CSV file's rows, to tell which columns are worth a dictionary.
#pragma once

#include "runtime/formats/csv_rows.h"

namespace wcl::core {

// A shorter column gains nothing from a dictionary.
inline constexpr std::uint32_t kFewestRowsForDictionary = 256;

// `Dictionary` for each of `format.kept` whose cells repeat, and `Text` for the others. About `rows` rows
// start from `body` on. They need not have been checked: a wrong guess costs only time.
Vector<ColumnKind> guess_column_kinds(const RowFormat& format, std::uint32_t body, std::uint32_t rows,
                                      Budget& budget);

}  // namespace wcl::core
