// White space, comments and words.
#include "frontend/syntax/parser/scanner.h"

namespace wcl::core {
namespace {

Keyword keyword_of(std::string_view word) {
#define WCL_TEST(keyword, text) \
  if (word == (text)) return Keyword::keyword;
  WCL_KEYWORDS(WCL_TEST)
#undef WCL_TEST
  return Keyword::None;
}

}  // namespace

constinit const std::array<bool, 256> Scanner::kMayBeTrivia = byte_set(" \t\n\f/#");

Scanner::Scanner(Workspace& workspace, const SourceFile& file, std::size_t offset, Reports& reports,
                 Outline* outline)
    : space_(workspace),
      file_(file),
      reports_(reports),
      outline_(outline),
      begin_(file.text.data()),
      end_(begin_ + file.text.size()),
      at_(begin_ + offset),
      last_end_(at_),
      base_(file.base),
      starts_line_(at_ == begin_ || at_[-1] == '\n' || at_[-1] == ' ' || at_[-1] == '\t') {
  workspace.expect_text(file.text.size());
  assert(at_ <= end_ && *end_ == '\0');
}

void Scanner::read_as_fragment(Loc loc) {
  base_ = static_cast<std::uint32_t>(loc);
  loc_step_ = 0;
  lines_ = Lines::Ignored;
}

Scanner Scanner::aside(const char* at, Reports& reports, Outline* outline) const {
  Scanner other(space_, file_, offset(at), reports, outline);
  other.depth_ = depth_;
  return other;
}

Scanner Scanner::apart(Workspace& workspace, const char* at, Reports& reports) const {
  Scanner other(workspace, file_, offset(at), reports, nullptr);
  other.depth_ = depth_;
  other.awaited_colons_ = awaited_colons_;
  return other;
}

void Scanner::resume_after(const Scanner& aside) {
  assert(aside.begin_ == begin_ && aside.at_ >= at_);
  reports_.append(aside.reports_);
  at_ = aside.at_;
  last_end_ = aside.last_end_;
  starts_line_ = aside.starts_line_;
}

void Scanner::learn_word(Workspace::Word& seen, std::uint64_t head, std::uint64_t tail, std::size_t size) {
  seen = {head, tail, space_.names.intern({at_, size}), static_cast<std::uint8_t>(keyword_of({at_, size}))};
}

void Scanner::record_extent(Construct construct, const char* begin) {
  outline_->extents.push_back({{offset(begin), offset(last_end_)}, construct});
}

void Scanner::record(const char* end, TokenRole role) {
  outline_->tokens.push_back({{offset(at_), offset(end)}, role, at_ == item_at_, at_ == items_at_});
}

const char* Scanner::past_block_comment(const char* from) {
  const char* at = from + 2;
  for (std::size_t open = 1; open > 0;) {
    at = find_any<'*', '/'>(at);
    if (at == end_) {
      report(Code::E003, from, "this comment never ends", "each `/*` needs its own `*/`");
      throw AbandonFile{};
    }
    const bool opens = at[0] == '/' && at[1] == '*';
    const bool closes = at[0] == '*' && at[1] == '/';
    open = open + (opens ? 1 : 0) - (closes ? 1 : 0);
    at += opens || closes ? 2 : 1;
  }
  return at;
}

const char* Scanner::look_past(const char* from, bool* crossed) {
  for (const char* at = from;;) {
    if (*at == '\n') {
      if (crossed) *crossed = true;
      at = skip_spaces(at + 1);
      if (!kMayBeTrivia[static_cast<unsigned char>(*at)]) return at;
    } else if (*at == ' ' || *at == '\t' || *at == '\f') {
      at = skip_spaces(at + 1);
    } else if (at[0] == '/' && at[1] == '*') {
      const char* end = past_block_comment(at);
      if (crossed && std::find(at, end, '\n') != end) *crossed = true;
      at = end;
    } else if (*at == '#') {
      const bool selects = at == from && at > begin_ && is_word_byte(at[-1]) &&
                           (is_word_byte(at[1]) || at[1] == '*' || at[1] == '"');
      if (selects || starts_id(at + 1)) return at;
      at = find_any<'\n'>(at);
    } else if (at[0] == '/' && at[1] == '/') {
      at = find_any<'\n'>(at);
    } else {
      return at;
    }
  }
}

bool Scanner::accept_word(std::string_view word) {
  if (!at_word(word)) return false;
  take(at_ + word.size(), TokenRole::Keyword);
  return true;
}

const Name* Scanner::expect_name(TokenRole role, std::string_view what) {
  if (!is_word_start(*at_)) unexpected(what);
  const Word word = peek_word();
  take(word.end, role);
  return word.name;
}

std::size_t Scanner::column(const char* at) const {
  const std::string_view before(begin_, at);
  return before.size() - (before.rfind('\n') + 1);
}

const char* Scanner::closing_line(const char* from, std::string_view marker) const {
  for (const char* line = from; line < end_; line = std::find(line, end_, '\n') + 1) {
    const char* word = skip_blanks(line);
    if (!std::string_view(word, end_).starts_with(marker)) continue;
    if (const char* after = skip_blanks(word + marker.size()); *after == '\n' || after == end_) return line;
  }
  return nullptr;
}

// `word :name` starts a block only if a brace follows the symbols.
bool Scanner::colon_assigns(const char* colon) {
  if (colon[-1] != ' ' && colon[-1] != '\t') return true;
  const char* at = colon;
  while (*at == ':' && is_word_start(at[1])) at = look_past(skip_word(at + 1));
  return at == colon || *at != '{';
}

}  // namespace wcl::core
