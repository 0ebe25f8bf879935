// The formatter's view of the tokens. A string with interpolations is one word, a separator is part of the
// gap before the next word, and each pair of brackets is a group.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "frontend/syntax/outline.h"

namespace wcl::core::formatter {

struct Word {
  TextRange range{0, 0};
  TokenRole role = TokenRole::Skipped;
  bool starts_item : 1 = false;
  bool starts_part : 1 = false;  // An item, an element or an argument.
  bool follows_comma : 1 = false;
  bool follows_comment : 1 = false;
  bool follows_line_end : 1 = false;  // One that is kept.
  bool follows_blank_line : 1 = false;
  bool follows_space : 1 = false;  // If it shares a line with the word before.
  bool is_heredoc : 1 = false;
  bool ends_decorator : 1 = false;

  bool opens() const {
    return role == TokenRole::OpenBody || role == TokenRole::OpenMap || role == TokenRole::OpenGroup ||
           role == TokenRole::OpenTight;
  }
  bool closes() const {
    return role == TokenRole::CloseBody || role == TokenRole::CloseMap || role == TokenRole::CloseGroup;
  }
};
static_assert(sizeof(Word) == 12);

enum class Bracket : std::uint8_t {
  Items,
  Result,  // The braces of a lambda or of an `if` that gives a value.
  Map,
  List,
  Arguments,
  Parentheses,  // Also an index or a computed key: anything that takes no trailing comma.
};

struct Group {
  std::uint32_t close = 0;  // Among the words.
  std::uint32_t parts = 0;
  Bracket bracket = Bracket::Items;
  bool must_break = false;   // Its content stands on lines of its own, whatever its width.
  bool spans_lines = false;  // It or something in it does.
  bool holds_only_numbers = true;

  bool is_braced() const { return bracket <= Bracket::Map; }
};

// The end of the comment that starts at `at`, before any white space that ends its line.
std::size_t comment_end(std::string_view text, std::size_t at);

class Words {
 public:
  explicit Words(std::string_view text);

  // Replaces the words and groups by those of the next top-level items.
  void read(std::span<const Outline::Token> tokens);

  std::string_view spelling(const Word& word) const {
    return {text_.data() + word.range.begin, word.range.end - word.range.begin};
  }

  std::vector<Word> words;
  std::vector<Group> groups;  // In the order in which they open.

 private:
  struct Open {
    std::uint32_t group;
    bool is_of_decorator;
  };

  void read_gap(std::uint32_t begin, std::uint32_t end);
  void add(const Outline::Token& token);
  void open_group(const Outline::Token& token);
  void close_group();
  bool keeps_line_end() const;
  bool needs_space(const Group& around) const;

  std::string_view text_;
  std::vector<Open> open_;
  Group file_;
  Group closed_;  // The last to close.
  Word last_;
  Word next_;
  std::uint32_t token_end_ = 0;
};

}  // namespace wcl::core::formatter
