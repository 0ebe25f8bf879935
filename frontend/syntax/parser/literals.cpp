// Numbers, strings, heredocs, IDs and symbols.
#include <charconv>
#include <cmath>
#include <cstdlib>

#include "frontend/syntax/parser/parser.h"
#include "runtime/platform/float_text.h"

namespace wcl::core {
namespace {

constexpr double kPowersOfTen[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                   1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

const char* read_digits(const char* at, std::uint64_t& number) {
  for (; is_digit(*at); ++at) number = number * 10 + static_cast<unsigned>(*at - '0');
  return at;
}

std::optional<char32_t> read_hex(const char* at, int count) {
  std::uint32_t number = 0;
  if (std::from_chars(at, at + count, number, 16).ptr != at + count) return std::nullopt;
  return number;
}

const char* skip_blanks(const char* at) {
  while (*at == ' ' || *at == '\t') ++at;
  return at;
}

}  // namespace

// Up to 15 digits and their power of ten are both exact as doubles, so their quotient is rounded rightly.
Value Parser::number() {
  const bool is_negative = *at_ == '-';
  const char* digits = at_ + (is_negative ? 1 : 0);
  std::uint64_t whole = 0;
  const char* end = read_digits(digits, whole);
  const char* point = end;
  if (*end == '.' && is_digit(end[1])) end = read_digits(end + 1, whole);
  if (is_word_byte(*end) || end - digits > 15 || (*digits == '0' && point - digits > 1)) [[unlikely]]
    return unusual_number(digits);
  take(end, TokenRole::Number);
  if (point == end) return Value::integer(static_cast<std::int64_t>(is_negative ? -whole : whole));
  const double magnitude =
      static_cast<double>(static_cast<std::int64_t>(whole)) / kPowersOfTen[end - point - 1];
  return Value::floating(is_negative ? -magnitude : magnitude);
}

Value Parser::unusual_number(const char* digits) {
  const char prefix = digits[0] == '0' ? static_cast<char>(digits[1] | 32) : '\0';
  const int base = prefix == 'x' ? 16 : prefix == 'o' ? 8 : prefix == 'b' ? 2 : 10;
  const char* end = skip_word(digits);
  if (base == 10) {
    if (*end == '.' && is_digit(end[1])) end = skip_word(end + 1);
    if ((end[-1] | 32) == 'e' && (*end == '+' || *end == '-') && is_digit(end[1])) end = skip_word(end + 1);
  }
  text_.assign(at_, digits);
  std::copy_if(digits + (base == 10 ? 0 : 2), end, std::back_inserter(text_),
               [](char byte) { return byte != '_'; });
  const char* last = text_.data() + text_.size();
  const bool is_float = base == 10 && text_.find_first_of(".eE") != std::string::npos;
  std::int64_t integer = 0;
  double real = 0;
  const auto read = is_float ? number_from_chars(text_.data(), last, real)
                             : std::from_chars(text_.data(), last, integer, base);
  if (read.ptr != last || read.ec == std::errc::invalid_argument) {
    refuse(Code::E001, at_, "this number is malformed", "text that starts with a digit needs quotes");
  }
  if (read.ec != std::errc()) {
    refuse(Code::E001, at_,
           is_float ? "this number does not fit a float" : "this number does not fit a 64-bit integer");
  }
  if (digits[0] == '0' && is_digit(digits[1])) {
    warn(digits, "this number is decimal, and loses its leading zero",
         "an octal number starts with `0o`; a date or a code needs quotes");
  }
  take(end, TokenRole::Number);
  return is_float ? Value::floating(real) : Value::integer(integer);
}

// Appends what the escape at `at` stands for, and gives its end.
const char* Parser::escape(const char* at) {
  constexpr std::string_view kLetters = "ntr\\\"0$";
  constexpr std::string_view kMeanings("\n\t\r\\\"\0$", 7);
  if (const std::size_t simple = kLetters.find(at[1]); simple != std::string_view::npos) {
    text_ += kMeanings[simple];
    return at + 2;
  }
  if (at[1] != 'u' && at[1] != 'U') {
    if (at + 1 != end_) report(Code::E001, at, "this escape is unknown", "write `\\\\` for a backslash");
    return at + 1;
  }
  const int count = at[1] == 'u' ? 4 : 8;
  const std::optional<char32_t> first = read_hex(at + 2, count);
  if (!first) {
    report(Code::E001, at, fmt::format("`\\{}` needs {} hexadecimal digits", at[1], count),
           "write `\\\\` for a backslash");
    return at + 2;
  }
  char32_t code_point = *first;
  const char* end = at + 2 + count;
  if (code_point >= 0xD800 && code_point < 0xDC00 && end[0] == '\\' && end[1] == 'u') {
    if (const char32_t second = read_hex(end + 2, 4).value_or(0); (second & 0xFC00) == 0xDC00) {
      code_point = 0x10000 + ((code_point & 0x3FF) << 10) + (second & 0x3FF);
      end += 6;
    }
  }
  if (code_point > 0x10FFFF || (code_point >= 0xD800 && code_point < 0xE000)) {
    report(Code::E001, at,
           code_point > 0x10FFFF ? "no character has this number" : "this is half of a surrogate pair");
    return end;
  }
  char bytes[4];
  text_.append(bytes, write_utf8(bytes, code_point));
  return end;
}

void Parser::flush_text() {
  if (!text_.empty()) space_.nodes.push_back(make_string(space_.heap, text_));
  text_.clear();
}

const char* Parser::interpolation(const char* dollar, TokenRole role) {
  const auto deeper = nest();
  const Setting lines(lines_, Lines::Ignored);
  const Setting choices(open_choices_, 0U);
  const Setting prose(in_prose_, false);
  take(dollar + 2, role);
  const Node part = expression();
  if (*at_ != '}') unexpected("`}` to end the interpolation", "write `\\${` for the text `${`");
  space_.nodes.push_back(part);
  text_.clear();
  return at_ + 1;
}

bool Parser::opens_interpolation(const char* at) {
  if (at[0] != '$' || at[1] != '{') return false;
  if (!in_prose_) return true;
  ParsedFile ignored(space_.heap.budget());
  const ParseOptions plain;
  Parser trial(space_, file_, plain, ignored);
  trial.at_ = at;
  trial.depth_ = depth_;
  const std::size_t node_count = space_.nodes.size();
  try {
    trial.interpolation(at, TokenRole::String);
  } catch (const Abandon&) {  // Reported, as is the next.
  } catch (const GiveUp&) {
  }
  space_.nodes.truncate(node_count);
  return !ignored.reports.has_errors();
}

Node Parser::finish_text(std::size_t first, const char* begin, Spelling spelling) {
  extent(Construct::Text, begin);
  return reduce(Syntax::Interpolation, loc(begin), first, spelling);
}

Node Parser::unusual_string(TokenRole role) {
  const char* begin = at_;
  const std::size_t first = space_.nodes.size();
  // Text with no escape stays in the source; `piece` is where the part that is not yet in `text_` starts.
  const char* piece = begin + 1;
  const auto piece_until = [&](const char* end) {
    return text_.empty() ? Value::string({piece, end}) : make_string(space_.heap, text_.append(piece, end));
  };
  text_.clear();
  for (const char* at = piece;;) {
    at = find_any<'"', '\\', '$'>(at);
    if (at == end_) {
      report(Code::E003, begin, "this string never ends");
      throw GiveUp{};
    }
    if (*at == '\\') {
      text_.append(piece, at);
      piece = at = escape(at);
    } else if (*at == '"' || opens_interpolation(at)) {
      const Value text = piece_until(at);
      const bool is_whole = *at == '"' && space_.nodes.size() == first;
      if (!is_whole && text.size() > 0) space_.nodes.push_back(text);
      if (*at == '"') {
        take(at + 1, role);
        return is_whole ? Node(text) : finish_text(first, begin, Spelling::String);
      }
      piece = at = interpolation(at, role);
    } else {
      ++at;
    }
  }
}

const char* Parser::closing_line(const char* from, std::string_view marker) const {
  for (const char* line = from; line < end_; line = std::find(line, end_, '\n') + 1) {
    const char* word = skip_blanks(line);
    if (!std::string_view(word, end_).starts_with(marker)) continue;
    if (const char* after = skip_blanks(word + marker.size()); *after == '\n' || after == end_) return line;
  }
  return nullptr;
}

Node Parser::heredoc() {
  const char* begin = at_;
  const bool strips = begin[2] == '-';
  const char* marker_at = begin + (strips ? 3 : 2);
  const bool is_raw = *marker_at == '\'';
  if (is_raw) ++marker_at;
  const std::string_view marker(marker_at, skip_word(marker_at));
  const char* at = marker.data() + marker.size();
  if (marker.empty() || (is_raw && *at++ != '\'') || *(at = skip_blanks(at)) != '\n') {
    refuse(Code::E001, begin,
           "a heredoc starts with `<<MARKER`, `<<-MARKER` or `<<'MARKER'`, and then a line end");
  }
  ++at;

  const char* last_line = closing_line(at, marker);
  if (!last_line) {
    report(Code::E003, begin, "this heredoc never ends",
           fmt::format("close it with `{}` on a line of its own", marker));
    throw GiveUp{};
  }
  const std::ptrdiff_t indent = strips ? skip_blanks(last_line) - last_line : 0;

  const std::size_t first = space_.nodes.size();
  text_.clear();
  bool starts_line = true;
  while (at < last_line) {
    if (starts_line) at += std::min(indent, skip_blanks(at) - at);
    const char* stop = is_raw ? find_any<'\n'>(at) : find_any<'\n', '$'>(at);
    starts_line = *stop == '\n';
    const bool is_escaped = stop[0] == '$' && stop[1] == '{' && stop > at && stop[-1] == '\\';
    text_.append(at, stop - (is_escaped ? 1 : 0));
    if (!is_escaped && opens_interpolation(stop)) {
      flush_text();
      at = interpolation(stop, TokenRole::String);
      if (at > last_line) refuse(Code::E003, stop, "this interpolation does not end inside its heredoc");
    } else {
      text_ += *stop;
      at = stop + 1;
    }
  }
  const bool is_whole = space_.nodes.size() == first;
  const Value text = make_string(space_.heap, text_);
  if (!is_whole) space_.nodes.push_back(text);
  take(skip_blanks(last_line) + marker.size(), TokenRole::String);
  after_heredoc_ = true;
  return is_whole ? Node(text) : finish_text(first, begin, Spelling::String);
}

Node Parser::id(TokenRole role) {
  const char* begin = at_;
  const std::size_t first = space_.nodes.size();
  // In an expression or a selector, a dot starts a member.
  const bool takes_dots = role == TokenRole::Id;
  const char* piece = begin + (*begin == '#' ? 1 : 0);
  for (const char* at = piece;;) {
    at = skip_word(at);
    const char* next = at;
    while (*next == '-' || (*next == '.' && takes_dots)) ++next;
    if (next != at && (is_word_byte(*next) || starts_id(next))) {
      at = next;
      continue;
    }
    const bool opens = at[0] == '$' && at[1] == '{';
    const Value text = Value::identifier({piece, at});
    if (!opens && space_.nodes.size() == first) {
      if (at == piece) unexpected("an ID");
      take(at, role);
      return text;
    }
    if (at != piece) space_.nodes.push_back(text);
    if (!opens) {
      take(at, role);
      return finish_text(first, begin, Spelling::Identifier);
    }
    piece = at = interpolation(at, role);
  }
}

Value Parser::symbol() {
  if (*at_ != ':' || !is_word_start(at_[1])) unexpected("a symbol, such as `:name`");
  const char* end = skip_word(at_ + 1);
  while (*end == '-' && is_word_byte(end[1])) end = skip_word(end + 1);
  const Name* name = space_.names.intern({at_ + 1, end});
  take(end, TokenRole::Symbol);
  return Value::symbol(name);
}

}  // namespace wcl::core
