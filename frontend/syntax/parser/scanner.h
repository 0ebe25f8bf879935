// The scanner is the parsers' cursor on the text. There is no array of tokens: a parser looks at the bytes
// under the cursor, and takes a token once it knows its role. The scanner records the outline, reports syntax
// errors, and finds the place to go on from after one.
//
// Between calls the cursor is always at the start of a token, or at the end of the text, which zero bytes
// follow.
#pragma once

#include <cassert>
#include <cstring>
#include <string>

#include "frontend/syntax/parsed.h"
#include "frontend/syntax/parser/plain_literals.h"
#include "runtime/fault/fault.h"
#include "runtime/platform/scan.h"

namespace wcl::core {

// clang-format off
#define WCL_KEYWORDS(X) \
  X(True, "true") X(False, "false") X(Null, "null") X(If, "if") X(Fn, "fn") X(Query, "query") X(Eval, "eval") \
  X(Let, "let") X(Partial, "partial") X(Export, "export") X(Import, "import") X(Table, "table") X(For, "for") \
  X(Macro, "macro") X(Schema, "schema") X(DecoratorSchema, "decorator_schema") X(SymbolSet, "symbol_set") \
  X(Declare, "declare") X(Validation, "validation") X(Assert, "assert") X(Validate, "validate")
// clang-format on

enum class Keyword : std::uint8_t {
  None,
#define WCL_ENUMERATOR(keyword, text) keyword,
  WCL_KEYWORDS(WCL_ENUMERATOR)
#undef WCL_ENUMERATOR
};

inline bool is_word_start(char byte) { return static_cast<unsigned>((byte | 32) - 'a') < 26 || byte == '_'; }

// Whether `word` stands at `at`, and no longer one.
inline bool spells(const char* at, std::string_view word) {
  return *at == word[0] && std::string_view(at, word.size()) == word && !is_word_byte(at[word.size()]);
}
inline bool is_assign(const char* at) {
  return *at == ':' || (*at == '=' && at[1] != '=' && at[1] != '>' && at[1] != '~');
}
inline bool starts_id(const char* at) { return is_word_start(*at) || (at[0] == '$' && at[1] == '{'); }

// Thrown after an error has been reported. The first ends the item that is being parsed, and the second the
// file.
struct AbandonItem {};
struct AbandonFile {};

// What a line end does to an expression.
enum class Lines : std::uint8_t { Ignored, EndUnlessContinued, End };

struct Word {
  const Name* name;
  Keyword keyword;
  const char* end;
};

// Gives a variable another value until the end of the C++ scope.
template <typename T>
class [[nodiscard]] ScopedValue {
 public:
  ScopedValue(T& variable, T value) : variable_(variable), old_(variable) { variable = value; }
  ScopedValue(const ScopedValue&) = delete;
  ~ScopedValue() { variable_ = old_; }

 private:
  T& variable_;
  T old_;
};

class Scanner {
 public:
  // Call `skip_trivia` first. `outline` may be null.
  Scanner(Workspace& workspace, const SourceFile& file, std::size_t offset, Reports& reports,
          Outline* outline);
  // For text that stands in no file: every place in it is `loc`, and line ends mean nothing.
  void read_as_fragment(Loc loc);
  // A second cursor, whose errors go elsewhere.
  Scanner aside(const char* at, Reports& reports, Outline* outline) const;
  // A cursor for another thread, at the start of a line's first token among the same brackets.
  Scanner apart(Workspace& workspace, const char* at, Reports& reports) const;
  // Moves to where that one is, and takes its errors over.
  void resume_after(const Scanner& aside);

  Workspace& workspace() const { return space_; }
  const SourceFile& file() const { return file_; }
  Outline* outline() const { return outline_; }

  // Where the cursor is.
  const char* at() const { return at_; }
  char peek(std::ptrdiff_t ahead = 0) const { return at_[ahead]; }
  const char* last_end() const { return last_end_; }
  const char* text_end() const { return end_; }
  bool at_end() const { return at_ == end_; }
  // Whether a line end lies between the last token and the cursor.
  bool starts_line() const { return starts_line_; }
  bool touches() const { return at_ == last_end_; }
  bool at_word(std::string_view word) const { return spells(at_, word); }
  bool at_string() const { return *at_ == '"' || (at_[0] == '<' && at_[1] == '<'); }
  std::uint32_t offset(const char* at) const { return static_cast<std::uint32_t>(at - begin_); }
  Loc loc(const char* at) const { return static_cast<Loc>(base_ + offset(at) * loc_step_); }
  Loc loc() const { return loc(at_); }
  const char* text_at(Loc place) const {
    assert(loc_step_ == 1 && file_.holds(place));
    return begin_ + file_.offset(place);
  }
  std::size_t column(const char* at) const;

  // Looking ahead, without moving.
  // The word that starts at the cursor.
  [[gnu::always_inline]] Word peek_word() {
    assert(is_word_start(*at_));
    const char* end = skip_word(at_);
    const auto size = static_cast<std::size_t>(end - at_);
    std::uint64_t head = 0;
    std::uint64_t tail = 0;
    std::memcpy(&head, at_, 8);
    if (size < 8) {
      head &= ~(~std::uint64_t{0} << size * 8);
    } else {
      std::memcpy(&tail, end - 8, 8);
    }
    Workspace::Word& seen = space_.word_for((head + tail * 31) * 0x9E3779B97F4A7C15U);
    if (seen.head != head || seen.tail != tail || seen.name->text.size() != size ||
        (size > 16 && seen.name->text != std::string_view(at_, size))) [[unlikely]]
      learn_word(seen, head, tail, size);
    return {seen.name, static_cast<Keyword>(seen.keyword), end};
  }
  // The start of the first token from `from` on. `crossed` is set by a line end.
  const char* look_past(const char* from, bool* crossed = nullptr);
  // The start of the token after the word that ends at `end`.
  const char* look_past_word(const char* end) {
    const char* next = end + (*end == ' ' ? 1 : 0);
    return kMayBeTrivia[static_cast<unsigned char>(*next)] ? look_past(end) : next;
  }
  // Whether the sign after an item's first word makes it an attribute.
  bool is_attribute_sign(const char* after) {
    return *after == ':' ? colon_assigns(after) : is_assign(after);
  }
  // The start of the first line from `from` on that holds only a heredoc's `marker`, or null.
  const char* closing_line(const char* from, std::string_view marker) const;

  // Taking tokens. The token reaches from the cursor to `end`.
  void take(const char* end, TokenRole role) {
    assert(at_ <= end && end <= end_);
    if (outline_) [[unlikely]]
      record(end, role);
    last_end_ = end;
    starts_line_ = false;
    if (*end == ' ') ++end;
    at_ = end;
    if (kMayBeTrivia[static_cast<unsigned char>(*end)]) skip_trivia();
  }
  // Takes all tokens up to `end` at once, and moves to the token at `next`. There must be no outline.
  void take_many(const char* end, const char* next, bool starts_line) {
    assert(!outline_ && at_ <= end && end <= next && next <= end_);
    last_end_ = end;
    at_ = next;
    starts_line_ = starts_line;
  }
  bool accept(char sign, TokenRole role) {
    if (*at_ != sign) return false;
    take(at_ + 1, role);
    return true;
  }
  void expect(char sign, TokenRole role) {
    if (!accept(sign, role)) [[unlikely]]
      unexpected(fmt::format("`{}`", sign));
  }
  bool accept_word(std::string_view word);
  const Name* expect_name(TokenRole role, std::string_view what);
  void skip_trivia() {
    // Most often it is a line end and an indent.
    if (*at_ == '\n') {
      starts_line_ = true;
      at_ = skip_spaces(at_ + 1);
      if (!kMayBeTrivia[static_cast<unsigned char>(*at_)]) return;
    }
    at_ = look_past(at_, &starts_line_);
  }

  // For the outline. A construct reaches from `begin` to the end of the last token.
  void extent(Construct construct, const char* begin) {
    if (outline_) [[unlikely]]
      record_extent(construct, begin);
  }
  // Says where an item, an entry or a `let` starts; null takes that back.
  void mark_item_start(const char* at) { item_at_ = at; }

  // What the brackets and operators around the cursor make of line ends and colons.
  Lines lines() const { return lines_; }
  ScopedValue<Lines> with_lines(Lines lines) { return {lines_, lines}; }
  // Whether an expression may go on with the token at the cursor.
  bool goes_on() const { return !starts_line_ || lines_ != Lines::End; }
  // The `?`s and `assert`s that wait for their `:`.
  std::uint32_t awaited_colons() const { return awaited_colons_; }
  ScopedValue<std::uint32_t> with_awaited_colons(std::uint32_t count) { return {awaited_colons_, count}; }
  bool is_at_top_level() const { return depth_ == 0; }
  // Each recursion of a parser goes through this, which bounds the C++ stack.
  ScopedValue<std::uint32_t> nest() {
    if (depth_ >= kMaxNesting) [[unlikely]]
      refuse_depth();
    return {depth_, depth_ + 1};
  }

  // Parses what stands between braces with `one`, again and again, and recovers from its errors.
  template <typename One>
  void each_in_braces(One one) {
    const char* open = at_;
    const auto deeper = nest();
    const ScopedValue lines(lines_, Lines::EndUnlessContinued);
    items_at_ = at_;
    expect('{', TokenRole::OpenBody);
    while (*at_ != '}') {
      if (at_end()) refuse_unclosed(open);
      recovering(one);
    }
    take(at_ + 1, TokenRole::CloseBody);
  }
  // Parses one item and any comma after it. After an error, drops what the item made and moves past it.
  template <typename One>
  void recovering(One one) {
    const char* begin = at_;
    const std::size_t node_count = space_.nodes.size();
    const std::size_t item_count = space_.items.size();
    item_at_ = at_;
    try {
      one();
      accept(',', TokenRole::Comma);
    } catch (const AbandonItem&) {
      space_.nodes.truncate(node_count);
      space_.items.truncate(item_count);
      recover(begin);
    }
  }
  // Parses `one` between commas up to `close`, after the opening bracket at the cursor.
  template <typename One>
  void each_in_brackets(TokenRole opening, char close, One one) {
    const auto deeper = nest();
    const ScopedValue lines(lines_, Lines::Ignored);
    const ScopedValue colons(awaited_colons_, 0U);
    take(at_ + 1, opening);
    while (*at_ != close) {
      one();
      if (!accept(',', TokenRole::Comma) && *at_ != close) unexpected(fmt::format("`,` or `{}`", close));
    }
    take(at_ + 1, TokenRole::CloseGroup);
  }

  // Errors. After `report` the parser goes on; `refuse` and `unexpected` throw.
  void report(Code code, const char* at, std::string message, std::string note = {});
  [[noreturn]] void refuse(Code code, const char* at, std::string message, std::string note = {});
  [[noreturn]] void unexpected(std::string_view wanted, std::string note = {});
  void warn(const char* at, std::string message, std::string note, Code code = Code::W008);

 private:
  static const std::array<bool, 256> kMayBeTrivia;

  void learn_word(Workspace::Word& seen, std::uint64_t head, std::uint64_t tail, std::size_t size);
  bool colon_assigns(const char* colon);
  const char* past_block_comment(const char* from);
  void record(const char* end, TokenRole role);
  void record_extent(Construct construct, const char* begin);
  // Moves past the item that starts at `begin`.
  void recover(const char* begin);
  [[noreturn]] void refuse_depth();
  [[noreturn]] void refuse_unclosed(const char* open);

  Workspace& space_;
  const SourceFile& file_;
  Reports& reports_;
  Outline* outline_;
  const char* begin_;
  const char* end_;
  const char* at_;
  const char* last_end_;
  // For the outline: where the latest item starts, and the latest brace around items.
  const char* item_at_ = nullptr;
  const char* items_at_ = nullptr;
  std::uint32_t base_;
  std::uint32_t loc_step_ = 1;  // 0 in a fragment.
  bool starts_line_;
  Lines lines_ = Lines::EndUnlessContinued;
  std::uint32_t depth_ = 0;
  std::uint32_t awaited_colons_ = 0;
};

inline const char* skip_blanks(const char* at) {
  while (*at == ' ' || *at == '\t') ++at;
  return at;
}

}  // namespace wcl::core
