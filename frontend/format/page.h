// The formatter's output: lines, and the places in them that are lined up once all is written.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace wcl::core::formatter {

// The width of a text that has a line end or is very long.
inline constexpr std::uint32_t kEndless = 1000;

// In the cells of a terminal, and at most kEndless.
std::uint32_t width_of(std::string_view text);

class Page {
 public:
  // Cells that are padded to one width.
  enum class Column : std::uint32_t { None = UINT32_MAX };

  explicit Page(std::size_t expected_size) { text_.reserve(expected_size); }

  void write(std::string_view text) { text_.append(text); }
  void write(char byte) { text_.push_back(byte); }
  // Throws E057 once the text is larger than a source file may be.
  void start_line(std::uint32_t indent, bool after_blank_line = false);

  bool is_empty() const { return text_.empty(); }
  std::uint32_t line() const { return line_; }
  std::uint32_t indent() const { return indent_; }
  std::string_view current_line() const { return std::string_view(text_).substr(line_start_); }

  // Ends a cell, which began with the line or where the last cell ended. Makes the column if it is None.
  void end_cell(Column& column);
  // A comment follows. It is lined up with those that end the lines next to this one.
  void start_remark();

  std::string finish();

 private:
  struct Stop {
    std::uint32_t offset;
    std::uint32_t width;
    Column column;
  };
  struct Remark {
    Stop stop;
    std::uint32_t first_cell;  // Of its line.
    std::uint32_t end_cell;
  };

  Column new_column();
  void widen(const Stop& stop, std::uint32_t widest);
  std::uint32_t padding(const Stop& stop) const;

  std::string text_;
  std::size_t line_start_ = 0;
  std::uint32_t line_ = 0;
  std::uint32_t indent_ = 0;
  std::uint32_t first_cell_ = 0;
  std::uint32_t remark_line_ = 0;
  std::uint32_t remark_indent_ = 0;
  std::vector<std::uint32_t> widths_;  // Of each column.
  std::vector<Stop> cells_;
  std::vector<Remark> remarks_;
};

}  // namespace wcl::core::formatter
