// Lays words out in lines. Line ends that an author chose are kept; others are added only between items, and
// in a group that is too wide. Since a broken group stays broken, a second run changes nothing.
#pragma once

#include <string>

#include "frontend/format/page.h"
#include "frontend/format/words.h"

namespace wcl::core::formatter {

class Printer {
 public:
  explicit Printer(std::string_view text);

  // Takes whole top-level items that have no errors, in order.
  void print(std::span<const Outline::Token> tokens);
  std::string finish();

 private:
  enum class Layout : std::uint8_t {
    Flat,
    AsWritten,  // The brackets get their own lines, and parts share a line where they did.
    OneEach,
    Filled,
  };

  // An open group.
  struct Frame {
    Bracket bracket;
    Layout layout;
    std::uint32_t outer;      // The indent of its closing bracket.
    std::uint32_t inner;      // That of its parts.
    bool is_settled = false;  // Nothing in it is broken for its width.
    bool in_leading_decorators = false;
    bool has_rows = false;
    std::uint32_t field_indent = 0;  // Of the current item's name, if that is a field.
    std::uint32_t field_line = UINT32_MAX;
    Page::Column names = Page::Column::None;
    Page::Column types = Page::Column::None;
  };

  // What stands between two words.
  struct Gap {
    bool has_comma = false;
    bool breaks = false;
    std::uint32_t indent = 0;  // Of the word after it, if that starts a line.
  };

  void print_word(std::size_t index);
  bool wants_comma(const Word& word) const;
  bool wants_break(const Word& word) const;
  std::uint32_t indent_for(const Word& word) const;
  void print_comments(const Word& word, Gap gap);
  void align(const Word& word);
  void open(std::size_t index);
  bool may_break(std::size_t index, const Group& group) const;
  bool fits(std::size_t first, std::size_t last) const;
  bool hugs_last_argument(std::size_t index, const Group& group) const;

  std::string_view text_;
  Words source_;
  Page page_;
  std::vector<Frame> frames_;
  std::size_t next_group_ = 0;
  Word last_;
  bool closed_items_ = false;  // The last word did.
  std::vector<Page::Column> table_columns_;
  std::size_t cell_ = 0;
  std::uint32_t row_line_ = 0;
};

}  // namespace wcl::core::formatter
