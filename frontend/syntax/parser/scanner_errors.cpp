// Reporting syntax errors, and finding the place to go on from.
#include <utf8proc.h>

#include "frontend/syntax/parser/foreign_syntax.h"
#include "frontend/syntax/parser/likely_mistakes.h"
#include "frontend/syntax/parser/scanner.h"

namespace wcl::core {
namespace {

struct Lookalike {
  std::string_view text;
  std::string_view remedy;
};

constexpr std::string_view kCurly = "this is a curly quote, as a word processor makes them; write `\"`";
constexpr std::string_view kSpace =
    "this is a no-break or other special space, often pasted from a web page; write a plain one";
constexpr std::string_view kDash = "this is a dash; write `-`";
constexpr Lookalike kLookalikes[] = {
    {"\u201C", kCurly},
    {"\u201D", kCurly},
    {"\u201E", kCurly},
    {"\u2018", kCurly},
    {"\u2019", kCurly},
    {"\u00A0", kSpace},
    {"\u202F", kSpace},
    {"\u2007", kSpace},
    {"\u2009", kSpace},
    {"\u3000", kSpace},
    {"\u2013", kDash},
    {"\u2014", kDash},
    {"\u2212", kDash},
    {"\u200B", "this is an invisible space; delete it"},
    {"\uFEFF", "this is an invisible byte-order mark; delete it"},
    {"'", "strings take double quotes"},
    {";", "items need no `;`: a line end or a comma separates them"},
};

// The character at the start of `text`: by its number, if it has no look of its own.
std::string name_character(std::string_view text) {
  utf8proc_int32_t code_point = 0;
  const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                     static_cast<utf8proc_ssize_t>(text.size()), &code_point);
  if (size <= 0) return "a byte that is not UTF-8";
  const char category = *utf8proc_category_string(code_point);
  if (category == 'C' || category == 'M' || category == 'Z') return fmt::format("U+{:04X}", code_point);
  return fmt::format("`{}`", text.substr(0, static_cast<std::size_t>(size)));
}

}  // namespace

void Scanner::report(Code code, const char* at, std::string message, std::string note) {
  reports_.add({code, loc(at), std::move(message), {{std::move(note)}}});
  if (reports_.is_crowded()) throw AbandonFile{};
}

// An outline is read only for its errors, and a fragment has no place to point at.
void Scanner::warn(const char* at, std::string message, std::string note, Code code) {
  if (outline_ || loc_step_ == 0) return;
  constexpr std::size_t kReportBytes = 512;
  space_.heap.budget().charge(kReportBytes);
  reports_.add({code, loc(at), std::move(message), {{std::move(note)}}});
}

void Scanner::refuse(Code code, const char* at, std::string message, std::string note) {
  report(code, at, std::move(message), std::move(note));
  at_ = std::max(at_, at);
  throw AbandonItem{};
}

void Scanner::unexpected(std::string_view wanted, std::string note) {
  const std::string_view rest(at_, end_);
  if (const std::string_view foreign = foreign_syntax_note({begin_, last_end_}, rest); !foreign.empty())
    note = foreign;
  if (at_end()) {
    report(Code::E002, last_end_, fmt::format("expected {}, but the text ends", wanted), std::move(note));
    throw AbandonFile{};
  }
  std::string found;
  if (*at_ == '"' || is_digit(*at_)) {
    found = *at_ == '"' ? "a string" : "a number";
  } else if (is_word_start(*at_)) {
    const std::string_view word(at_, skip_word(at_));
    found = word.size() > 40 ? "a long word" : fmt::format("`{}`", word);
  } else {
    found = name_character(rest);
  }
  if (const std::string_view remedy = operator_remedy(*this, at_); !remedy.empty() && note.empty())
    note = remedy;
  if (static_cast<unsigned char>(*at_) >= 0x80)
    note = "a name has only ASCII letters, digits and `_`; other text needs quotes";
  if (*at_ == '#') note = "`#` before a letter starts an identifier; a comment needs a space after it";
  for (const Lookalike& lookalike : kLookalikes) {
    if (rest.starts_with(lookalike.text)) note = lookalike.remedy;
  }
  refuse(Code::E002, at_, fmt::format("expected {}, found {}", wanted, found), std::move(note));
}

void Scanner::refuse_depth() {
  report(Code::E005, at_, fmt::format("the text nests more than {} levels deep", kMaxNesting));
  throw AbandonFile{};
}

void Scanner::refuse_unclosed(const char* open) {
  // After an error within the body, its brace is more likely lost than missing.
  const std::vector<Report>& earlier = reports_.all();
  const auto is_within = [&](const Report& one) {
    return one.severity == Severity::Error && one.place >= loc(open);
  };
  if (std::ranges::none_of(earlier, is_within)) report(Code::E002, open, "this `{` is never closed");
  if (!outline_) throw AbandonFile{};
  throw AbandonItem{};
}

// Goes on at the first line end after the error that is outside the item's brackets, or at a brace that
// closes the body around it. An unclosed `(` or `[` ends at a line that is indented no deeper than the item.
void Scanner::recover(const char* begin) {
  const std::size_t indent = column(begin);
  const char* error = at_;
  const char* at = begin;
  std::size_t braces = 0;
  std::size_t brackets = 0;
  std::string_view marker;  // Of a heredoc that opens on this line.
  bool seeks_heredocs = true;
  for (; at != end_; ++at) {
    if (*at == '\n' && !marker.empty()) {
      const char* close = closing_line(at + 1, std::exchange(marker, {}));
      // A search that fails has read all of the text, so there is no second.
      seeks_heredocs = close != nullptr;
      at = (close ? find_any<'\n'>(close) : at) - 1;
    } else if (at[0] == '<' && at[1] == '<' && seeks_heredocs) {
      const char* word = at + 2 + std::strspn(at + 2, "-~'\" ");
      marker = {word, skip_word(word)};
    } else if (*at == '"') {
      const char* close = at + 1;
      while (close < end_ && *close != '"' && (*close != '\n' || close < error))
        close += *close == '\\' ? 2 : 1;
      at = close < end_ && *close == '"' ? close : std::min(close, end_) - 1;
    } else if ((at[0] == '/' && at[1] == '/') || (at[0] == '#' && at[1] == ' ')) {
      at = find_any<'\n'>(at) - 1;
    } else if (*at == '{') {
      ++braces;
    } else if (*at == '}') {
      if (braces == 0 && at >= error && at > begin && depth_ > 0) break;
      braces -= braces > 0 ? 1 : 0;
    } else if (*at == '(' || *at == '[') {
      ++brackets;
    } else if (*at == ')' || *at == ']') {
      brackets -= brackets > 0 ? 1 : 0;
    } else if (*at == '\n' && braces == 0) {
      const char* next = skip_spaces(at + 1);
      const bool starts_item = is_word_start(*next) || *next == '@' || *next == '"' || *next == '|';
      const bool is_outdented = static_cast<std::size_t>(next - at - 1) <= indent;
      if (next >= error && starts_item && (brackets == 0 || is_outdented)) break;
    }
  }
  at_ = outline_ && !outline_->tokens.empty() ? begin_ + outline_->tokens.back().range.end : begin;
  take(std::max(at, at_), TokenRole::Skipped);
}

}  // namespace wcl::core
