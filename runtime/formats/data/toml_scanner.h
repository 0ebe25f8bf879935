// A `TomlScanner` takes the tokens of TOML 1.0 from a text: white space, keys, strings, numbers and dates. It
// knows nothing of tables. What it gives points into the text or the heap.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "runtime/value/heap.h"

namespace wcl::core {

class TomlScanner {
 public:
  TomlScanner(std::string_view text, Heap& heap) : text_(text), heap_(heap), unescaped_(&heap.budget()) {}

  std::size_t offset() const { return at_; }
  bool at_end() const { return at_ == text_.size(); }
  char peek() const { return at_end() ? '\0' : text_[at_]; }
  // Moves past the word if it comes next.
  bool take(std::string_view word);
  void expect(std::string_view word);
  [[noreturn]] void refuse_here(std::string_view expected, std::string note = {}) const;

  void skip_blanks();
  // Skips line ends and comments too.
  void skip_lines();
  // Only a comment may be left on the line.
  void finish_line();

  // One part of a dotted key.
  std::string_view key();
  // A string, number or bool. A date or time is a string in the form of RFC 3339.
  Value scalar();

 private:
  void skip_comment();
  std::string_view string(bool may_span_lines);
  void take_escape(bool spans_lines);
  Value word();

  std::string_view text_;
  Heap& heap_;
  std::size_t at_ = 0;
  std::pmr::string unescaped_;
};

}  // namespace wcl::core
