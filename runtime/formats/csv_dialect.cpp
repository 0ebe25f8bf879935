#include "runtime/formats/csv_dialect.h"

#include <absl/strings/match.h>

#include <algorithm>
#include <optional>
#include <string>

#include "runtime/fault/fault.h"

namespace wcl::core {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

std::string_view plural_of(char separator) { return separator == ';' ? "semicolons" : "tabs"; }

// Reads the top of a file before its separator is known. Any usual separator may then precede a quoted cell.
class DialectFinder {
 public:
  DialectFinder(const SourceFile& file, const CsvOptions& options)
      : file_(file), options_(options), text_(file.text), separator_(options.separator) {}

  CsvDialect find() {
    std::uint32_t at = skip_lines(read_separator_line());
    while (at < text_.size() &&
           is_blank_line(text_, at, separator_ ? std::string_view(&*separator_, 1) : ",;"))
      at = next_line(text_, at);
    return {separator_ ? *separator_ : guess_separator(at), at};
  }

 private:
  // Reads a first line such as `sep=;`, and gives the offset after it.
  std::uint32_t read_separator_line() {
    std::string_view line = text_.substr(0, text_.find('\n'));
    if (line.size() == 7 && line.front() == '"' && line.back() == '"') line = line.substr(1, 5);
    if (line.size() < 5 || !absl::EqualsIgnoreCase({line.data(), 4}, "sep=")) return 0;
    const auto byte = static_cast<unsigned char>(line[4]);
    if (byte == 0 || byte >= 0x80 || byte == '"' || line.find_first_not_of(line[4], 4) != kNowhere) return 0;
    separator_ = separator_.value_or(line[4]);
    return next_line(text_, 0);
  }

  bool ends_a_cell(char byte) const {
    return byte == '\n' || byte == ',' || byte == ';' || byte == '\t' || byte == separator_;
  }

  // The offset of the closing quote, if a well-formed quoted cell starts at `at`. A quote in the middle of a
  // cell, as in `size 2"`, opens nothing.
  std::optional<std::uint32_t> closing_quote(std::uint32_t at) const {
    if (text_[at] != '"' || (at > 0 && !ends_a_cell(text_[at - 1]))) return std::nullopt;
    std::size_t closing = text_.find('"', at + 1);
    while (closing != kNowhere && text_.substr(closing).starts_with("\"\""))
      closing = text_.find('"', closing + 2);
    if (closing == kNowhere) return std::nullopt;
    const std::size_t after = text_.find_first_not_of(' ', closing + 1);
    if (after != kNowhere && !ends_a_cell(text_[after]) && separator_ != ' ') return std::nullopt;
    return static_cast<std::uint32_t>(closing);
  }

  std::uint32_t skip_lines(std::uint32_t first) const {
    std::uint32_t end = first;
    for (std::uint32_t line = 0; line < options_.skip && end < text_.size(); ++line)
      end = next_line(text_, end);
    for (std::uint32_t at = first; at < end; ++at) {
      const std::uint32_t closing = closing_quote(at).value_or(at);
      if (closing >= end) {
        const auto lines = std::ranges::count(text_.substr(first, closing - first), '\n') + 1;
        throw Fault{Code::E018, "`skip` ends within this quoted cell",
                    fmt::format("`skip` counts lines, and `skip = {}` reaches the end of the cell", lines),
                    &file_, at};
      }
      at = closing;
    }
    return end;
  }

  // Counts the unquoted separators of the row at `at`, and moves `at` past the row.
  std::uint32_t count_separators(std::uint32_t& at, char separator) const {
    std::uint32_t count = 0;
    for (; at < text_.size() && text_[at] != '\n'; ++at) {
      at = closing_quote(at).value_or(at);
      if (text_[at] == separator) ++count;
    }
    at = next_line(text_, at);
    return count;
  }

  bool splits(std::uint32_t row, char separator) const { return count_separators(row, separator) > 0; }

  // Whether the separator gives each of the first rows the same number of cells, and more than one.
  bool fits(std::uint32_t at, char separator) const {
    constexpr std::uint32_t kRowsToJudgeBy = 20;
    const std::uint32_t count = count_separators(at, separator);
    for (std::uint32_t rows = 1; count > 0 && rows < kRowsToJudgeBy && at < text_.size();) {
      if (is_blank_line(text_, at, {&separator, 1})) {
        at = next_line(text_, at);
        continue;
      }
      if (count_separators(at, separator) != count) return false;
      ++rows;
    }
    return count > 0;
  }

  char guess_separator(std::uint32_t header) const {
    const bool is_tsv = absl::EndsWithIgnoreCase(file_.name, ".tsv");
    if (is_tsv && text_.substr(header, next_line(text_, header) - header).find('\t') != kNowhere) return '\t';
    const char other = fits(header, ';') ? ';' : fits(header, '\t') ? '\t' : ',';
    if (other != ',' && !fits(header, ',')) return other;
    if (other != ',' && options_.warn) {
      options_.warn({Code::W110, fmt::format("commas and {} both split these rows evenly", plural_of(other)),
                     "the file is read with commas; say which is meant with `separator`", &file_, header});
    }
    for (const char separator : {',', ';', '\t'}) {
      if (splits(header, separator)) return separator;
    }
    check_for_title(header, ';');
    check_for_title(header, '\t');
    return ',';
  }

  // A title has no separator to guess from, and would make one column of all the rows below it.
  void check_for_title(std::uint32_t at, char separator) const {
    constexpr std::uint32_t kRowsToJudgeBy = 32;
    std::uint32_t rows = 0;
    std::uint32_t split_rows = 0;
    std::uint32_t first_split = 0;
    std::uint32_t common_count = 0;
    count_separators(at, separator);
    while (at < text_.size() && rows < kRowsToJudgeBy) {
      const std::uint32_t row = at;
      const std::uint32_t count = count_separators(at, separator);
      if (is_blank_line(text_, row, ",")) continue;
      ++rows;
      if (count == 0) continue;
      if (split_rows++ == 0) {
        first_split = row;
        common_count = count;
      }
      if (count != common_count) return;
    }
    if (split_rows < 2 || split_rows * 2 < rows) return;
    throw Fault{Code::E018,
                fmt::format("the first line has one cell, but the rows below hold {}", plural_of(separator)),
                "if a title stands above the header, leave it out with `skip`; for one column, give "
                "`separator = \",\"`",
                &file_, first_split};
  }

  const SourceFile& file_;
  const CsvOptions& options_;
  std::string_view text_;
  std::optional<char> separator_;  // If the options or the first line give it.
};

}  // namespace

CsvDialect find_dialect(const SourceFile& file, const CsvOptions& options) {
  return DialectFinder(file, options).find();
}

bool is_blank_line(std::string_view text, std::uint32_t at, std::string_view separators) {
  for (; at < text.size() && text[at] != '\n'; ++at) {
    if (text[at] != ' ' && text[at] != '\t' && separators.find(text[at]) == kNowhere) return false;
  }
  return true;
}

std::uint32_t next_line(std::string_view text, std::size_t at) {
  const std::size_t end = text.find('\n', at);
  return static_cast<std::uint32_t>(end == kNowhere ? text.size() : end + 1);
}

}  // namespace wcl::core
