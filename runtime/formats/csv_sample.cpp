#include "runtime/formats/csv_sample.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "runtime/formats/csv_dialect.h"
#include "runtime/formats/csv_dictionary.h"

namespace wcl::core {
namespace {

// Among `n` cells of a column with `d` values, about `n * n / (2 * d)` are repeats. So this many show about
// twenty in a column with 100,000 values.
constexpr std::uint32_t kLargestSample = 2048;
constexpr std::uint32_t kFewestRepeats = 5;

}  // namespace

Vector<ColumnKind> guess_column_kinds(const RowFormat& format, std::uint32_t body, std::uint32_t rows,
                                      Budget& budget) {
  Vector<ColumnKind> kinds(format.kept.size(), ColumnKind::Text, &budget);
  if (rows < kFewestRowsForDictionary || kinds.empty()) return kinds;
  const std::string_view text = format.file->text;
  const std::uint32_t most = std::min(kLargestSample, static_cast<std::uint32_t>(4 * std::sqrt(rows)));
  Vector<TextCell> cells(kinds.size() * most, &budget);
  // The steps are uneven, or they could keep pace with a column that goes round in a cycle.
  std::minstd_rand random(1);  // NOLINT(cert-msc32-c, cert-msc51-cpp)
  const std::size_t longest_step = 2 * (text.size() - body) / most + 1;
  std::uint32_t count = 0;
  for (std::uint32_t at = body; count < most && at < text.size(); ++count) {
    CellScanner scanner(text, format.separator, at);
    for (std::uint32_t position = 0, number = 0; number < kinds.size(); ++position) {
      const TextCell cell = scanner.read();
      if (position == format.kept[number]) cells[std::size_t{number++} * most + count] = cell;
    }
    at = next_line(text, std::max(at + 1, scanner.at()) - 1 + random() % longest_step);
  }
  Vector<std::uint32_t> codes(count, &budget);
  for (std::size_t number = 0; number < kinds.size(); ++number) {
    budget.check_clock();
    CellDictionary dictionary(text.data(), budget);
    dictionary.encode(std::span(cells).subspan(number * most, count), codes.data());
    if (count - dictionary.size() >= kFewestRepeats) kinds[number] = ColumnKind::Dictionary;
  }
  return kinds;
}

}  // namespace wcl::core
