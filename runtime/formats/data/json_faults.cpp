// Walks JSON that simdjson has refused, to find the place and the cause. It builds nothing.
#include <absl/strings/ascii.h>

#include "runtime/formats/data/readers.h"
#include "runtime/formats/data/scalars.h"

namespace wcl::core {
namespace {

class JsonChecker {
 public:
  explicit JsonChecker(std::string_view text) : text_(text) {}

  void check_document() {
    check_value(0);
    if (next(), at_ < text_.size())
      refuse_here("the end of the text", "a JSON text holds one value; put several in a list");
  }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  bool take(std::string_view word) {
    return text_.substr(at_).starts_with(word) && (at_ += word.size(), true);
  }

  // The first byte of the next token.
  char next() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    const std::string_view rest = text_.substr(at_);
    if (rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with('#'))
      refuse_data(Code::E001, at_, "JSON has no comments", "remove the comment");
    return peek();
  }

  [[noreturn]] void refuse_here(std::string_view expected, std::string note = {}) const {
    if (peek() == '\'' || text_.substr(at_).starts_with("\u201C"))
      note = "JSON puts strings in straight double quotes";
    refuse_data(
        Code::E001, at_,
        fmt::format("the JSON is malformed: expected {}, found {}", expected, describe_character(text_, at_)),
        std::move(note));
  }

  void check_value(std::uint32_t depth) {
    const char first = next();
    if (first == '[' || first == '{') return check_container(first == '[' ? ']' : '}', depth + 1);
    if (first == '"') return check_string();
    if (first == '-' || absl::ascii_isdigit(static_cast<unsigned char>(first))) return check_number();
    if (take("true") || take("false") || take("null")) return;
    refuse_here("a value", absl::ascii_isalpha(static_cast<unsigned char>(first))
                               ? "JSON's words are `true`, `false` and `null`; any other needs quotes"
                               : "");
  }

  void check_container(char closer, std::uint32_t depth) {
    if (depth > kMaxNesting) refuse_data_depth(at_);
    ++at_;
    if (next() != closer) {
      for (;;) {
        if (closer == '}') check_key();
        check_value(depth);
        if (next() != ',') break;
        const std::size_t comma = at_++;
        if (next() == closer)
          refuse_data(Code::E001, comma, "JSON has no comma after the last element", "remove the comma");
      }
    }
    if (peek() != closer) refuse_here(fmt::format("a comma or `{}`", closer));
    ++at_;
  }

  void check_key() {
    if (next() != '"') refuse_here("a key in double quotes");
    check_string();
    if (next() != ':') refuse_here("`:`");
    ++at_;
  }

  void check_string() {
    const std::size_t opening = at_++;
    while (!take("\"")) {
      if (at_ == text_.size() || peek() == '\n')
        refuse_data(Code::E001, opening, "this JSON string does not end on its line",
                    "add the closing quote, or write a line end as `\\n`");
      if (static_cast<unsigned char>(peek()) < ' ')
        refuse_data(Code::E001, at_,
                    fmt::format("a JSON string cannot hold {}", describe_character(text_, at_)),
                    "write it as an escape, such as `\\t`");
      peek() == '\\' ? check_escape() : void(++at_);
    }
  }

  std::optional<char32_t> take_unicode_escape() {
    const std::optional<char32_t> code = take("\\u") ? hexadecimal_code(text_.substr(at_), 4) : std::nullopt;
    if (code) at_ += 4;
    return code;
  }

  void check_escape() {
    const std::size_t begin = at_;
    if (at_ + 1 < text_.size() &&
        std::string_view("\"\\/bfnrt").find(text_[at_ + 1]) != std::string_view::npos) {
      at_ += 2;
      return;
    }
    const std::optional<char32_t> code = take_unicode_escape();
    if (!code) refuse_data(Code::E001, begin, "JSON has no such escape", "write a backslash as `\\\\`");
    if ((*code & 0xF800) == 0xD800 &&
        (*code >= 0xDC00 || (take_unicode_escape().value_or(0) & 0xFC00) != 0xDC00))
      refuse_data(Code::E001, begin, "this escape is half of a surrogate pair");
  }

  std::string_view take_digits() {
    const std::size_t begin = at_;
    while (absl::ascii_isdigit(static_cast<unsigned char>(peek()))) ++at_;
    if (at_ == begin) refuse_here("a digit");
    return text_.substr(begin, at_ - begin);
  }

  void check_number() {
    const std::size_t begin = at_;
    const bool is_negative = take("-");
    const std::string_view whole = take_digits();
    if (whole.size() > 1 && whole[0] == '0')
      refuse_data(Code::E001, begin, "a JSON number cannot start with a zero",
                  "remove the zero, or write a string");
    const std::size_t end_of_whole = at_;
    if (take(".")) take_digits();
    if (take("e") || take("E")) {
      if (!take("+")) take("-");
      take_digits();
    }
    const std::string_view number = text_.substr(begin, at_ - begin);
    if (!(at_ == end_of_whole ? int_from_digits(whole, 10, is_negative) : float_from_text(number)))
      refuse_number(begin, number);
  }

  std::string_view text_;
  std::size_t at_ = 0;
};

}  // namespace

std::optional<Fault> find_json_fault(std::string_view text) {
  try {
    JsonChecker(text).check_document();
  } catch (Fault& fault) {
    return std::move(fault);
  }
  return std::nullopt;
}

}  // namespace wcl::core
