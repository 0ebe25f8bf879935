// White space, comments and words; and the parser's entry points.
#include "frontend/syntax/parser/parser.h"

namespace wcl::core {

constinit const std::array<bool, 256> Parser::kMayBeTrivia = byte_set(" \t\n\f/#");
constinit const std::array<bool, 256> Parser::kMayContinue = byte_set("+-*/%<>=!&|?");

Parser::Parser(Workspace& workspace, const SourceFile& file, const ParseOptions& options, ParsedFile& parsed)
    : space_(workspace),
      file_(file),
      options_(options),
      parsed_(parsed),
      outline_(options.outline),
      begin_(file.text.data()),
      end_(begin_ + file.text.size()),
      at_(begin_ + options.begin),
      last_end_(at_),
      base_(file.base),
      starts_line_(at_ == begin_ || at_[-1] == '\n' || at_[-1] == ' ' || at_[-1] == '\t') {}

Keyword Parser::keyword_of(std::string_view word) {
#define WCL_TEST(keyword, text) \
  if (word == (text)) return Keyword::keyword;
  WCL_KEYWORDS(WCL_TEST)
#undef WCL_TEST
  return Keyword::None;
}

void Parser::learn_word(Workspace::Word& seen, std::uint64_t head, std::uint64_t tail, std::size_t size) {
  seen = {head, tail, space_.names.intern({at_, size}), static_cast<std::uint8_t>(keyword_of({at_, size}))};
}

void Parser::record_extent(Construct construct, const char* begin) {
  outline_->extents.push_back({{offset(begin), offset(last_end_)}, construct});
}

void Parser::record(const char* end, TokenRole role) {
  outline_->tokens.push_back({{offset(at_), offset(end)}, role, at_ == item_at_, at_ == items_at_});
}

const char* Parser::past_block_comment(const char* from) {
  const char* at = from + 2;
  for (std::size_t open = 1; open > 0;) {
    at = find_any<'*', '/'>(at);
    if (at == end_) {
      report(Code::E003, from, "this comment never ends", "each `/*` needs its own `*/`");
      throw GiveUp{};
    }
    const bool opens = at[0] == '/' && at[1] == '*';
    const bool closes = at[0] == '*' && at[1] == '/';
    open = open + (opens ? 1 : 0) - (closes ? 1 : 0);
    at += opens || closes ? 2 : 1;
  }
  return at;
}

const char* Parser::look_past(const char* from, bool* crossed) {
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

bool Parser::spells(const char* at, std::string_view word) {
  return *at == word[0] && std::string_view(at, word.size()) == word && !is_word_byte(at[word.size()]);
}

bool Parser::accept_word(std::string_view word) {
  if (!at_word(word)) return false;
  take(at_ + word.size(), TokenRole::Keyword);
  return true;
}

const Name* Parser::expect_name(TokenRole role, std::string_view what) {
  if (!is_word_start(*at_)) unexpected(what);
  const Word word = peek_word();
  take(word.end, role);
  return word.name;
}

const Name* Parser::expect_label(TokenRole role, std::string_view what) {
  if (*at_ != '"') return expect_name(role, what);
  const char* begin = at_;
  const Node label = string(role);
  if (!label.is_constant()) refuse(Code::E001, begin, fmt::format("{} cannot have an interpolation", what));
  return space_.names.intern(label.value().text());
}

Node Parser::name_node(TokenRole role, std::string_view what) {
  const Loc at = loc();
  return Node::name(expect_name(role, what), at);
}

std::size_t Parser::column(const char* at) const {
  const std::string_view before(begin_, at);
  return before.size() - (before.rfind('\n') + 1);
}

std::size_t Parser::parse_file() {
  space_.nodes.clear();
  space_.items.clear();
  try {
    skip_trivia();
    while (!at_end() && offset(at_) < options_.end) {
      recovering([this] { item(); });
      space_.heap.tick();
    }
  } catch (const GiveUp&) {
    space_.items.clear();
    at_ = end_;
  }
  // A long list is handed over whole; a short one is copied, so that the next file finds the room again.
  if (constexpr std::size_t kLong = 1024; space_.items.size() > kLong) {
    parsed_.long_items.swap(space_.items);
    parsed_.items = parsed_.long_items;
  } else {
    parsed_.items = space_.syntax.copy(space_.items);
  }
  return offset(at_);
}

Node Parser::parse_fragment(Snippet what, Loc loc) {
  base_ = static_cast<std::uint32_t>(loc);
  loc_step_ = 0;
  lines_ = Lines::Ignored;
  space_.nodes.clear();
  Node node;
  try {
    skip_trivia();
    node = what == Snippet::Pipeline ? pipeline(true) : expression();
    if (!at_end()) unexpected("the end of the text");
  } catch (const Abandon&) {  // Reported, as is the next.
  } catch (const GiveUp&) {
  }
  if (!parsed_.reports.has_errors()) return node;
  const Report& first = parsed_.reports.all().front();
  const std::size_t column = count_code_points(file_.text.substr(0, offset(at_))) + 1;
  throw Fault{first.code, fmt::format("{}, at character {}", first.message, column),
              first.notes.empty() ? "" : first.notes[0].text};
}

std::size_t parse_file(Workspace& workspace, const SourceFile& file, const ParseOptions& options,
                       ParsedFile& parsed) {
  return Parser(workspace, file, options, parsed).parse_file();
}

Node parse_fragment(Workspace& workspace, std::string_view text, Snippet what, Loc loc) {
  SourceFile file;
  file.text = text;
  ParsedFile parsed(workspace.heap.budget());
  const ParseOptions options;
  return Parser(workspace, file, options, parsed).parse_fragment(what, loc);
}

}  // namespace wcl::core
