// Numbers, strings, heredocs, IDs and symbols.
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "frontend/syntax/parser/expression_parser.h"
#include "frontend/syntax/parser/foreign_syntax.h"
#include "runtime/platform/float_text.h"

namespace wcl::core {
namespace {

std::optional<char32_t> read_hex(const char* at, int count) {
  std::uint32_t number = 0;
  if (std::from_chars(at, at + count, number, 16).ptr != at + count) return std::nullopt;
  return number;
}

}  // namespace

Value ExpressionParser::number() {
  Value value;
  const char* end = read_plain_number(in_.at(), value);
  if (!end || is_word_byte(*end)) [[unlikely]]
    return unusual_number(in_.at() + (in_.peek() == '-' ? 1 : 0));
  in_.take(end, TokenRole::Number);
  return value;
}

Value ExpressionParser::unusual_number(const char* digits) {
  const char prefix = digits[0] == '0' ? static_cast<char>(digits[1] | 32) : '\0';
  const int base = prefix == 'x' ? 16 : prefix == 'o' ? 8 : prefix == 'b' ? 2 : 10;
  const char* end = skip_word(digits);
  if (base == 10) {
    if (*end == '.' && is_digit(end[1])) end = skip_word(end + 1);
    if ((end[-1] | 32) == 'e' && (*end == '+' || *end == '-') && is_digit(end[1])) end = skip_word(end + 1);
  }
  text_.assign(in_.at(), digits);
  std::copy_if(digits + (base == 10 ? 0 : 2), end, std::back_inserter(text_),
               [](char byte) { return byte != '_'; });
  const char* last = text_.data() + text_.size();
  const bool is_float = base == 10 && text_.find_first_of(".eE") != std::string::npos;
  std::int64_t integer = 0;
  double real = 0;
  const auto read = is_float ? number_from_chars(text_.data(), last, real)
                             : std::from_chars(text_.data(), last, integer, base);
  if (read.ptr != last || read.ec == std::errc::invalid_argument) {
    const std::string_view note = number_suffix_note({digits, end});
    in_.refuse(Code::E001, in_.at(), "this number is malformed",
               std::string(note.empty() ? "text that starts with a digit needs quotes" : note));
  }
  if (read.ec != std::errc()) {
    in_.refuse(Code::E001, in_.at(),
               is_float ? "this number does not fit a float" : "this number does not fit a 64-bit integer");
  }
  if (digits[0] == '0' && is_digit(digits[1])) {
    in_.warn(digits, "this number is decimal, and loses its leading zero",
             "an octal number starts with `0o`; a date or a code needs quotes");
  }
  in_.take(end, TokenRole::Number);
  return is_float ? Value::floating(real) : Value::integer(integer);
}

// Appends what the escape at `at` stands for, and gives its end.
const char* ExpressionParser::escape(const char* at) {
  constexpr std::string_view kLetters = "ntr\\\"0$";
  constexpr std::string_view kMeanings("\n\t\r\\\"\0$", 7);
  if (const std::size_t simple = kLetters.find(at[1]); simple != std::string_view::npos) {
    text_ += kMeanings[simple];
    return at + 2;
  }
  if (at[1] != 'u' && at[1] != 'U') {
    if (at + 1 != in_.text_end())
      in_.report(Code::E001, at, "this escape is unknown", "write `\\\\` for a backslash");
    return at + 1;
  }
  const int count = at[1] == 'u' ? 4 : 8;
  const std::optional<char32_t> first = read_hex(at + 2, count);
  if (!first) {
    in_.report(Code::E001, at, fmt::format("`\\{}` needs {} hexadecimal digits", at[1], count),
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
    in_.report(Code::E001, at,
               code_point > 0x10FFFF ? "no character has this number" : "this is half of a surrogate pair");
    return end;
  }
  char bytes[4];
  text_.append(bytes, write_utf8(bytes, code_point));
  return end;
}

void ExpressionParser::flush_text() {
  if (!text_.empty()) space().nodes.push_back(make_string(space().heap, text_));
  text_.clear();
}

const char* ExpressionParser::interpolation(const char* dollar, TokenRole role) {
  const auto deeper = in_.nest();
  const auto lines = in_.with_lines(Lines::Ignored);
  const auto colons = in_.with_awaited_colons(0U);
  const ScopedValue prose(in_prose_, false);
  in_.take(dollar + 2, role);
  const Node part = expression();
  if (in_.peek() != '}') in_.unexpected("`}` to end the interpolation", "write `\\${` for the text `${`");
  space().nodes.push_back(part);
  text_.clear();
  return in_.at() + 1;
}

bool ExpressionParser::opens_interpolation(const char* at) {
  if (at[0] != '$' || at[1] != '{') return false;
  if (!in_prose_) return true;
  ParsedFile ignored(space().heap.budget());
  ExpressionParser trial(in_.aside(at, ignored.reports, nullptr), ignored);
  const std::size_t node_count = space().nodes.size();
  try {
    trial.interpolation(at, TokenRole::String);
  } catch (const AbandonItem&) {  // Reported, as is the next.
  } catch (const AbandonFile&) {
  }
  space().nodes.truncate(node_count);
  return !ignored.reports.has_errors();
}

Node ExpressionParser::finish_text(std::size_t first, const char* begin, Spelling spelling) {
  in_.extent(Construct::Text, begin);
  return space().reduce(Syntax::Interpolation, in_.loc(begin), first, spelling);
}

Node ExpressionParser::unusual_string(TokenRole role) {
  const char* begin = in_.at();
  const std::size_t first = space().nodes.size();
  // Text with no escape stays in the source; `piece` is where the part that is not yet in `text_` starts.
  const char* piece = begin + 1;
  const auto piece_until = [&](const char* end) {
    return text_.empty() ? Value::string({piece, end}) : make_string(space().heap, text_.append(piece, end));
  };
  text_.clear();
  for (const char* at = piece;;) {
    at = find_any<'"', '\\', '$'>(at);
    if (at == in_.text_end()) {
      in_.report(Code::E003, begin, "this string never ends");
      throw AbandonFile{};
    }
    if (*at == '\\') {
      text_.append(piece, at);
      piece = at = escape(at);
    } else if (*at == '"' || opens_interpolation(at)) {
      const Value text = piece_until(at);
      const bool is_whole = *at == '"' && space().nodes.size() == first;
      if (!is_whole && text.size() > 0) space().nodes.push_back(text);
      if (*at == '"') {
        in_.take(at + 1, role);
        return is_whole ? Node(text) : finish_text(first, begin, Spelling::String);
      }
      piece = at = interpolation(at, role);
    } else {
      ++at;
    }
  }
}

Node ExpressionParser::heredoc() {
  const char* begin = in_.at();
  const bool strips = begin[2] == '-';
  const char* marker_at = begin + (strips ? 3 : 2);
  const bool is_raw = *marker_at == '\'';
  if (is_raw) ++marker_at;
  const std::string_view marker(marker_at, skip_word(marker_at));
  const char* at = marker.data() + marker.size();
  if (marker.empty() || (is_raw && *at++ != '\'') || *(at = skip_blanks(at)) != '\n') {
    in_.refuse(Code::E001, begin,
               "a heredoc starts with `<<MARKER`, `<<-MARKER` or `<<'MARKER'`, and then a line end");
  }
  ++at;

  const char* last_line = in_.closing_line(at, marker);
  if (!last_line) {
    in_.report(Code::E003, begin, "this heredoc never ends",
               fmt::format("close it with `{}` on a line of its own", marker));
    throw AbandonFile{};
  }
  const std::ptrdiff_t indent = strips ? skip_blanks(last_line) - last_line : 0;

  const std::size_t first = space().nodes.size();
  text_.clear();
  bool starts_line = true;
  bool has_warned = false;
  while (at < last_line) {
    if (starts_line && indent > 0) {
      const char* text = skip_blanks(at);
      if (text - at < indent && *text != '\n' && !std::exchange(has_warned, true)) {
        in_.warn(text,
                 "this line starts left of the heredoc's closing marker, so it loses less of its indent than "
                 "the others",
                 "indent it at least as far as the marker, or move the marker left", Code::W109);
      }
      at += std::min(indent, text - at);
    }
    const char* stop = is_raw ? find_any<'\n'>(at) : find_any<'\n', '$'>(at);
    starts_line = *stop == '\n';
    const bool is_escaped = stop[0] == '$' && stop[1] == '{' && stop > at && stop[-1] == '\\';
    text_.append(at, stop - (is_escaped ? 1 : 0));
    if (!is_escaped && opens_interpolation(stop)) {
      flush_text();
      at = interpolation(stop, TokenRole::String);
      if (at > last_line) in_.refuse(Code::E003, stop, "this interpolation does not end inside its heredoc");
    } else {
      text_ += *stop;
      at = stop + 1;
    }
  }
  const bool is_whole = space().nodes.size() == first;
  const Value text = make_string(space().heap, text_);
  if (!is_whole) space().nodes.push_back(text);
  in_.take(skip_blanks(last_line) + marker.size(), TokenRole::String);
  has_read_heredoc_ = true;
  return is_whole ? Node(text) : finish_text(first, begin, Spelling::String);
}

Node ExpressionParser::id(TokenRole role) {
  const char* begin = in_.at();
  const std::size_t first = space().nodes.size();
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
    if (!opens && space().nodes.size() == first) {
      if (at == piece) in_.unexpected("an ID");
      in_.take(at, role);
      return text;
    }
    if (at != piece) space().nodes.push_back(text);
    if (!opens) {
      in_.take(at, role);
      return finish_text(first, begin, Spelling::Identifier);
    }
    piece = at = interpolation(at, role);
  }
}

Value ExpressionParser::symbol() {
  if (in_.peek() != ':' || !is_word_start(in_.peek(1))) in_.unexpected("a symbol, such as `:name`");
  const char* end = skip_word(in_.at() + 1);
  while (*end == '-' && is_word_byte(end[1])) end = skip_word(end + 1);
  const Name* name = space().names.intern({in_.at() + 1, end});
  in_.take(end, TokenRole::Symbol);
  return Value::symbol(name);
}

}  // namespace wcl::core
