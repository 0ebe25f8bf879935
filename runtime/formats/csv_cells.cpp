// Numbers and bools as spreadsheets in any locale write them.
#include <absl/strings/match.h>

#include <algorithm>
#include <charconv>
#include <string>

#include "runtime/formats/csv.h"
#include "runtime/text/white_space.h"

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
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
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

Value convert_number(const Table& table, std::string_view text, Tag wanted, std::string_view& problem) {
  const bool is_negative = text[0] == '-';
  if (text[0] == '+') text.remove_prefix(1);
  const std::string_view magnitude = text.substr(is_negative ? 1 : 0);
  const std::size_t digits = count_digits(magnitude);
  std::string_view rest = magnitude.substr(digits);
  if (rest.empty()) return parse_plain(text, wanted, problem);
  if (digits == 0 && rest[0] != '.' && rest[0] != ',') return Value(Tag::Failed);

  const bool may_group = digits >= 1 && digits <= 3 && magnitude[0] != '0';
  std::size_t mark = may_group ? grouping_mark(rest) : 0;
  if (table.decimal == 0 && mark != 0) {
    const bool is_alone = rest.size() == 4 || rest.find_first_of(".,", 1) == std::string_view::npos;
    const bool has_exponent = rest.size() > 4 && is_alone;
    const bool is_fraction = rest[0] == '.' ? has_exponent || (is_alone && table.separator != ';')
                                            : rest[0] == ',' && has_exponent;
    if (!is_fraction) {
      problem = kNeedsDecimal;
      return Value(Tag::Failed);
    }
    mark = 0;
  }
  if (rest[0] == table.decimal) mark = 0;
  if (mark == 0 && rest[0] != ',' && table.decimal != ',') return parse_plain(text, wanted, problem);

  std::string plain(text.substr(0, text.size() - rest.size()));
  for (const std::string_view first = rest.substr(0, mark);
       mark != 0 && rest.starts_with(first) && grouping_mark(rest) != 0;) {
    plain += rest.substr(mark, 3);
    rest.remove_prefix(mark + 3);
  }
  if (rest.starts_with('.') || rest.starts_with(',')) {
    if (table.decimal != 0 && rest[0] != table.decimal) {
      problem = "its mark is not the `decimal` that was given, and does not group three digits";
      return Value(Tag::Failed);
    }
    plain += '.';
    rest.remove_prefix(1);
  }
  return parse_plain(plain.append(rest), wanted, problem);
}

}  // namespace

Value convert_cell(const Table& table, std::string_view text, Tag wanted, std::string_view& problem) {
  if (text.empty() || text.front() <= ' ' || text.back() <= ' ' ||
      ((text.front() | text.back()) & 0x80) != 0) {
    text = trim_white_space(text);
  }
  if (text.empty()) return Value(Tag::Empty);
  if (wanted != Tag::Bool) return convert_number(table, text, wanted, problem);
  if (text == "true" || text == "false") return Value::boolean(text.size() == 4);
  if (absl::EqualsIgnoreCase({text.data(), text.size()}, "true") ||
      absl::EqualsIgnoreCase({text.data(), text.size()}, "false")) {
    return Value::boolean(text.size() == 4);
  }
  problem = "write `true` or `false`, in either case";
  return Value(Tag::Failed);
}

}  // namespace wcl::core
