#include "runtime/formats/csv_cells.h"

#include <absl/strings/match.h>

#include <algorithm>
#include <atomic>
#include <charconv>
#include <string>

#include "runtime/platform/float_text.h"
#include "runtime/platform/parallel.h"
#include "runtime/text/white_space.h"
#include "runtime/value/columns.h"

namespace wcl::core {
namespace {

constexpr std::string_view kNeedsDecimal =
    "say which mark is the decimal one, with `decimal = \",\"` or `decimal = \".\"`";

bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }

std::size_t count_digits(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::find_if_not(text, is_digit) - text.begin());
}

// The size of the mark that `text` starts with, if exactly three digits follow it; or else 0.
std::size_t grouping_mark(std::string_view text) {
  for (const std::string_view mark : {",", ".", " ", "'", "\u00A0", "\u202F", "\u2009", "\u2019"}) {
    if (text.starts_with(mark)) return count_digits(text.substr(mark.size())) == 3 ? mark.size() : 0;
  }
  return 0;
}

template <typename Number>
bool parse_whole(std::string_view text, Number& number, std::string_view& problem) {
  const auto [end, error] = number_from_chars(text.data(), text.data() + text.size(), number);
  if (error == std::errc::result_out_of_range) problem = "the number is out of range";
  return error == std::errc() && end == text.data() + text.size();
}

// `text` has a point for its decimal mark, and no grouping.
Value parse_plain(std::string_view text, Tag wanted, std::string_view& problem) {
  if (wanted == Tag::Int) {
    std::int64_t number = 0;
    return parse_whole(text, number, problem) ? Value::integer(number) : Value(Tag::Failed);
  }
  double number = 0;
  return parse_whole(text, number, problem) ? Value::floating(number) : Value(Tag::Failed);
}

// Whether the text is a number such as `0,5` or `-1.234,56`, whose comma cannot be a grouping mark.
bool has_decimal_comma(std::string_view text) {
  const std::size_t comma = text.find(',');
  if (comma == std::string_view::npos || text.find_first_of(".,", comma + 1) != std::string_view::npos)
    return false;
  const std::size_t decimals = count_digits(text.substr(comma + 1));
  std::string_view whole = trim_white_space(text.substr(0, comma));
  if (whole.starts_with('-') || whole.starts_with('+')) whole.remove_prefix(1);
  if (decimals == 0 || whole.find_first_not_of("0123456789.") != std::string_view::npos) return false;
  const bool may_group = !whole.empty() && whole.size() <= 3 && whole[0] != '0';
  return !may_group || decimals != 3 || !trim_white_space(text.substr(comma + 4)).empty();
}

template <typename Cell>
Cell plain_cell(Value value) {
  if constexpr (std::is_same_v<Cell, double>) {
    return value.as_float();
  } else {
    return static_cast<Cell>(value.as_int());
  }
}

// Null if some cell does not convert.
template <typename Cell>
const Cell* convert_cells(Heap& heap, const Table& table, std::uint32_t number, Tag wanted, unsigned jobs) {
  const auto pages_worth_a_thread = static_cast<std::uint32_t>(split_threshold(32));
  const ColumnView column(table, number);
  const bool has_codes = column.kind() == ColumnKind::Dictionary;
  Vector<std::conditional_t<std::is_same_v<Cell, bool>, char, Cell>> entries(&heap.budget());
  CellConverter converter(table, number);
  for (const Value text : has_codes ? column.dictionary() : std::span<const Value>()) {
    std::string_view problem;
    const Value cell = converter.convert(text.text(), wanted, problem);
    if (!cell.is(wanted)) return nullptr;
    entries.push_back(plain_cell<Cell>(cell));
  }
  auto* const cells = heap.array<Cell>(table.rows);
  std::atomic<std::uint32_t> next_page = 0;
  std::atomic<bool> has_failed = false;
  run_in_parallel(std::clamp(column.page_count() / pages_worth_a_thread, 1U, worker_count(jobs)),
                  [&](unsigned /*worker*/) {
                    CellConverter own(table, number);
                    for (std::uint32_t page = 0; !has_failed && (page = next_page++) < column.page_count();) {
                      const std::uint32_t first = page * kPageRows;
                      heap.budget().check_clock();
                      if (has_codes) {
                        std::ranges::transform(column.codes(page), cells + first, [&](std::uint32_t code) {
                          return static_cast<Cell>(entries[code]);
                        });
                        continue;
                      }
                      for (std::uint32_t row = first; row < first + column.rows_in(page); ++row) {
                        std::string_view problem;
                        const Value cell = own.convert(column.text(row), wanted, problem);
                        if (!cell.is(wanted)) has_failed = true;
                        cells[row] = plain_cell<Cell>(cell);
                      }
                    }
                  });
  return has_failed ? nullptr : cells;
}

}  // namespace

// Where commas are the decimal mark, `1.234` may well mean a thousand and more.
bool CellConverter::may_group_with_points() {
  if (table_.separator == ';') return true;
  if (!has_decimal_comma_) {
    std::uint32_t row = 0;
    while (row < table_.rows && !has_decimal_comma(table_.cell(row, column_).text())) ++row;
    has_decimal_comma_ = row < table_.rows;
  }
  return *has_decimal_comma_;
}

Value CellConverter::convert_number(std::string_view text, Tag wanted, std::string_view& problem) {
  const bool is_negative = text[0] == '-';
  if (text[0] == '+') text.remove_prefix(1);
  const std::string_view magnitude = text.substr(is_negative ? 1 : 0);
  const std::size_t digits = count_digits(magnitude);
  std::string_view rest = magnitude.substr(digits);
  if (rest.empty()) return parse_plain(text, wanted, problem);
  if (digits == 0 && rest[0] != '.' && rest[0] != ',') return Value(Tag::Failed);

  const bool may_group = digits >= 1 && digits <= 3 && magnitude[0] != '0';
  std::size_t mark = may_group ? grouping_mark(rest) : 0;
  if (table_.decimal == 0 && mark != 0) {
    const bool is_alone = rest.size() == 4 || rest.find_first_of(".,", 1) == std::string_view::npos;
    const bool has_exponent = rest.size() > 4 && is_alone;
    const bool is_fraction = rest[0] == '.' ? has_exponent || (is_alone && !may_group_with_points())
                                            : rest[0] == ',' && has_exponent;
    if (!is_fraction) {
      problem = kNeedsDecimal;
      return Value(Tag::Failed);
    }
    mark = 0;
  }
  if (rest[0] == table_.decimal) mark = 0;
  if (mark == 0 && rest[0] != ',' && table_.decimal != ',') return parse_plain(text, wanted, problem);

  std::string plain(text.substr(0, text.size() - rest.size()));
  for (const std::string_view first = rest.substr(0, mark);
       mark != 0 && rest.starts_with(first) && grouping_mark(rest) != 0;) {
    plain += rest.substr(mark, 3);
    rest.remove_prefix(mark + 3);
  }
  if (rest.starts_with('.') || rest.starts_with(',')) {
    if (table_.decimal != 0 && rest[0] != table_.decimal) {
      problem = "its mark is not the `decimal` that was given, and does not group three digits";
      return Value(Tag::Failed);
    }
    plain += '.';
    rest.remove_prefix(1);
  }
  return parse_plain(plain.append(rest), wanted, problem);
}

Value CellConverter::convert(std::string_view text, Tag wanted, std::string_view& problem) {
  const auto may_be_space = [](unsigned char byte) { return byte <= ' ' || byte >= 0x80; };
  if (text.empty() || may_be_space(static_cast<unsigned char>(text.front())) ||
      may_be_space(static_cast<unsigned char>(text.back())))
    text = trim_white_space(text);
  if (text.empty()) return Value(Tag::Empty);
  if (wanted != Tag::Bool) return convert_number(text, wanted, problem);
  if (text == "true" || text == "false") return Value::boolean(text.size() == 4);
  if (absl::EqualsIgnoreCase({text.data(), text.size()}, "true") ||
      absl::EqualsIgnoreCase({text.data(), text.size()}, "false")) {
    return Value::boolean(text.size() == 4);
  }
  problem = "write `true` or `false`, in either case";
  return Value(Tag::Failed);
}

std::optional<Column> convert_whole_column(Heap& heap, const Table& table, std::uint32_t column, Tag wanted,
                                           unsigned jobs) {
  assert(table.columns[column].is_text());
  Column plain;
  if (wanted == Tag::Int) {
    plain = {.cells = convert_cells<std::int64_t>(heap, table, column, wanted, jobs),
             .kind = ColumnKind::Int};
  } else if (wanted == Tag::Float) {
    plain = {.cells = convert_cells<double>(heap, table, column, wanted, jobs), .kind = ColumnKind::Float};
  } else {
    plain = {.cells = convert_cells<bool>(heap, table, column, wanted, jobs), .kind = ColumnKind::Bool};
  }
  return plain.cells ? std::optional(plain) : std::nullopt;
}

}  // namespace wcl::core
