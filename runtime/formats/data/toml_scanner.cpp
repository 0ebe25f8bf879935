#include "runtime/formats/data/toml_scanner.h"

#include <absl/strings/ascii.h>

#include <algorithm>
#include <chrono>

#include "runtime/formats/data/builder.h"
#include "runtime/formats/data/scalars.h"
#include "runtime/source/source.h"

namespace wcl::core {
namespace {

constexpr std::string_view kDecimal = "0123456789";

bool is_digit(char byte) { return byte >= '0' && byte <= '9'; }
bool is_key_byte(char byte) {
  return absl::ascii_isalnum(static_cast<unsigned char>(byte)) || byte == '_' || byte == '-';
}
bool is_control(char byte) {
  return (static_cast<unsigned char>(byte) < ' ' && byte != '\t') || byte == 0x7F;
}

bool take_any(std::string_view& text, std::string_view bytes) {
  if (text.empty() || bytes.find(text[0]) == std::string_view::npos) return false;
  text.remove_prefix(1);
  return true;
}

// One or more digits, with single underscores between them.
bool take_digits(std::string_view& text, std::string_view alphabet) {
  do {
    if (!take_any(text, alphabet)) return false;
    while (take_any(text, alphabet)) continue;
  } while (take_any(text, "_"));
  return true;
}

// Nothing if the word is no number, and Tag::Empty if no value can hold it.
std::optional<Value> number_of(std::string_view word) {
  struct Base {
    std::string_view prefix;
    std::string_view alphabet;
    int base;
  };
  constexpr Base kBases[] = {{"0x", "0123456789abcdefABCDEF", 16}, {"0o", "01234567", 8}, {"0b", "01", 2}};
  for (const Base& base : kBases) {
    if (!word.starts_with(base.prefix)) continue;
    std::string_view rest = word.substr(2);
    if (!take_digits(rest, base.alphabet) || !rest.empty()) return std::nullopt;
    return int_from_digits(word.substr(2), base.base, false).value_or(Value(Tag::Empty));
  }
  std::string_view rest = word;
  take_any(rest, "+-");
  const std::string_view magnitude = rest;
  if (rest == "inf" || rest == "nan") return Value(Tag::Empty);
  if (!take_any(rest, "0") && !take_digits(rest, kDecimal)) return std::nullopt;
  if (rest.empty()) return int_from_digits(magnitude, 10, word[0] == '-').value_or(Value(Tag::Empty));
  if (take_any(rest, ".") && !take_digits(rest, kDecimal)) return std::nullopt;
  if (take_any(rest, "eE") && (take_any(rest, "+-"), !take_digits(rest, kDecimal))) return std::nullopt;
  if (!rest.empty()) return std::nullopt;
  return float_from_text(word).value_or(Value(Tag::Empty));
}

// Exactly `count` digits, whose number is at most `most`.
std::optional<unsigned> take_field(std::string_view& text, std::size_t count, unsigned most) {
  if (text.size() < count || !std::ranges::all_of(text.substr(0, count), is_digit)) return std::nullopt;
  unsigned number = 0;
  for (const char digit : text.substr(0, count)) number = number * 10 + static_cast<unsigned>(digit - '0');
  text.remove_prefix(count);
  return number <= most ? std::optional(number) : std::nullopt;
}

bool take_date(std::string_view& text) {
  const auto year = take_field(text, 4, 9999);
  const auto month = year && take_any(text, "-") ? take_field(text, 2, 12) : std::nullopt;
  const auto day = month && take_any(text, "-") ? take_field(text, 2, 31) : std::nullopt;
  return year && month && day &&
         (std::chrono::year(static_cast<int>(*year)) / std::chrono::month(*month) / std::chrono::day(*day))
             .ok();
}

bool take_hour_and_minute(std::string_view& text) {
  return take_field(text, 2, 23) && take_any(text, ":") && take_field(text, 2, 59);
}

bool take_time(std::string_view& text) {
  if (!take_hour_and_minute(text) || !take_any(text, ":") || !take_field(text, 2, 60)) return false;
  if (!take_any(text, ".")) return true;
  const std::size_t digits = std::min(text.find_first_not_of(kDecimal), text.size());
  text.remove_prefix(digits);
  return digits > 0;
}

bool is_date(std::string_view word) { return take_date(word) && word.empty(); }

bool is_date_or_time(std::string_view word) {
  if (std::string_view rest = word; take_time(rest)) return rest.empty();
  if (!take_date(word)) return false;
  if (word.empty()) return true;
  if (!take_any(word, "Tt ") || !take_time(word)) return false;
  return (word.empty() || take_any(word, "Zz") || (take_any(word, "+-") && take_hour_and_minute(word))) &&
         word.empty();
}

}  // namespace

bool TomlScanner::take(std::string_view word) {
  if (!text_.substr(at_).starts_with(word)) return false;
  at_ += word.size();
  return true;
}

void TomlScanner::expect(std::string_view word) {
  if (!take(word)) refuse_here(fmt::format("`{}`", word));
}

void TomlScanner::refuse_here(std::string_view expected, std::string note) const {
  refuse_data(
      Code::E019, at_,
      fmt::format("the TOML is malformed: expected {}, found {}", expected, describe_character(text_, at_)),
      std::move(note));
}

void TomlScanner::skip_blanks() {
  while (peek() == ' ' || peek() == '\t') ++at_;
}

void TomlScanner::skip_comment() {
  skip_blanks();
  if (peek() != '#') return;
  while (!is_control(peek())) ++at_;
}

void TomlScanner::skip_lines() {
  do {
    heap_.tick();
    skip_comment();
  } while (take("\n"));
}

void TomlScanner::finish_line() {
  skip_comment();
  if (!at_end() && !take("\n")) refuse_here("the end of the line");
}

std::string_view TomlScanner::key() {
  if (peek() == '"' || peek() == '\'') return string(false);
  const std::size_t begin = at_;
  while (is_key_byte(peek())) ++at_;
  if (at_ == begin) refuse_here("a key");
  return text_.substr(begin, at_ - begin);
}

Value TomlScanner::scalar() { return peek() == '"' || peek() == '\'' ? Value::string(string(true)) : word(); }

std::string_view TomlScanner::string(bool may_span_lines) {
  const std::size_t opening = at_;
  const char mark = peek();
  const std::string_view triple = mark == '"' ? R"(""")" : "'''";
  const bool spans_lines = may_span_lines && take(triple);
  const std::string_view closer = triple.substr(0, spans_lines ? 3 : 1);
  take(spans_lines ? "\n" : closer);
  unescaped_.clear();
  std::size_t begin = at_;  // Of the text after the latest escape.
  while (peek() != mark || !text_.substr(at_).starts_with(closer)) {
    if (at_end() || (peek() == '\n' && !spans_lines))
      refuse_data(Code::E019, opening, "this TOML string never ends", "add the closing quote");
    if (is_control(peek()) && peek() != '\n')
      refuse_data(Code::E019, at_,
                  fmt::format("a TOML string cannot hold {}", describe_character(text_, at_)));
    if (peek() == '\\' && mark == '"') {
      unescaped_ += text_.substr(begin, at_ - begin);
      take_escape(spans_lines);
      begin = at_;
    } else {
      ++at_;
    }
  }
  at_ += closer.size();
  // Up to two quotes may stand just inside the closing three.
  for (int extra = 0; spans_lines && extra < 2 && peek() == mark; ++extra) ++at_;
  const std::string_view rest = text_.substr(begin, at_ - closer.size() - begin);
  heap_.tick_bytes(at_ - opening);
  return unescaped_.empty() ? rest : heap_.text(unescaped_ += rest);
}

void TomlScanner::take_escape(bool spans_lines) {
  constexpr std::string_view kLetters = "btnfr\"\\";
  constexpr std::string_view kMeanings = "\b\t\n\f\r\"\\";
  const std::size_t begin = at_++;
  const char letter = peek();
  if (const std::size_t escape = kLetters.find(letter); escape != std::string_view::npos) {
    unescaped_ += kMeanings[escape];
    ++at_;
    return;
  }
  if (letter == 'u' || letter == 'U') {
    const std::size_t count = letter == 'u' ? 4 : 8;
    const std::optional<char32_t> code = hexadecimal_code(text_.substr(at_ + 1), count);
    if (code && *code <= 0x10FFFF && (*code < 0xD800 || *code > 0xDFFF)) {
      char bytes[4];
      unescaped_.append(bytes, write_utf8(bytes, *code));
      at_ += count + 1;
      return;
    }
  }
  skip_blanks();
  if (!spans_lines || peek() != '\n')
    refuse_data(Code::E019, begin, "TOML has no such escape",
                "write a backslash as `\\\\`, or put the string in single quotes");
  while (take("\n")) skip_blanks();
}

Value TomlScanner::word() {
  const std::size_t begin = at_;
  const auto extend = [&] {
    while (is_key_byte(peek()) || peek() == '+' || peek() == '.' || peek() == ':') ++at_;
    return text_.substr(begin, at_ - begin);
  };
  std::string_view text = extend();
  if (text.empty()) refuse_here("a value");
  if (text == "true" || text == "false") return Value::boolean(text == "true");
  if (const std::optional<Value> number = number_of(text)) {
    if (number->is(Tag::Empty)) refuse_number(begin, text);
    return *number;
  }
  if (is_date(text) && peek() == ' ' && at_ + 1 < text_.size() && is_digit(text_[at_ + 1]))
    text = (++at_, extend());
  if (!is_date_or_time(text))
    refuse_data(Code::E019, begin, "the TOML is malformed: this is no number, bool, date or time",
                "a string needs quotes");
  const std::span<char> copy = heap_.copy(text);
  for (char& byte : copy) byte = byte == ' ' ? 'T' : absl::ascii_toupper(static_cast<unsigned char>(byte));
  return Value::string({copy.data(), copy.size()});
}

}  // namespace wcl::core
