// The tokens of WCL that tree-sitter's own lexer cannot find: those that nest, those that depend on a line
// end or on touching the token before, and words whose meaning depends on what follows them.
//
// The lexer cannot step back. So a function that looks ahead first fixes the token's end with `mark_end`, and
// a token that holds no text is marked before the white space is skipped. To stay linear, nothing looks
// further than the token after next.
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "tree_sitter/parser.h"

// In the order of `externals` in grammar.js.
typedef enum {
  BLOCK_COMMENT,
  STRING_TEXT,
  HEREDOC_TEXT,
  HEREDOC_MARKER,
  RAW_HEREDOC_MARKER,
  HEREDOC_END,
  DOUBTFUL_DOLLAR,  // Empty. It stands before a `${` in `@doc`, which may be text.
  KEY,              // A word before `=` or `:`, even a keyword.
  KIND,             // A word that starts a block although it may be a keyword, as in `table { }`.
  QUERY_KIND,       // The word after a `query` that has no parentheses.
  MEMBER_NAME,
  METHOD_NAME,  // The name of a member before `(`.
  ELSE,
  WHERE,
  // An ID is a first piece, which is empty if `${` comes first, and then interpolations and further pieces.
  VALUE_ID,        // In an expression, where it needs a `#`, a hyphen or `${` to be more than a name.
  BARE_ID,         // A table's name, or a part of a selector.
  SELECTED_ID,     // A `#id` that touches a kind.
  ID_REST,         // A piece after an interpolation.
  HEADER_ID,       // In a block's header, where it may also hold dots.
  HEADER_ID_REST,  // A piece of that after an interpolation.
  HASH,            // A `#` that touches a kind, before `*` or a string.
  DECORATOR_NAME,
  EXAMPLE_NAME,  // `@example`, which may have a body.
  LOOSE_TYPE,    // A type in `fn` or `declare`, which nothing checks.
  SAME_LINE,     // Empty. It stands before a decorator on the line of the token before.
  INDENTED,      // Empty. It stands before a decorator that is indented deeper than the field above.
  HEADER_END,    // Empty.
  ROW_END,       // Empty.
  LET_END,       // Empty. It keeps a `-` that starts a line from continuing a `let`.
  RECOVERING,    // No rule has this one, so it is valid only while the parser recovers from an error.
} Token;

enum {
  MAX_HEREDOCS = 100,
  MAX_SYMBOLS = 32,  // So many symbols after a word are taken for a header without looking for its brace.
};

// The state is saved with each token as plain bytes, without the unused part of `heredocs`.
typedef struct {
  uint32_t indent;                  // Of the latest field or other item that started a line.
  uint8_t heredoc_count;            // More than one is open if a heredoc stands in an interpolation.
  bool at_closing_line;             // The last token was a heredoc's text, and its marker is next.
  bool in_doc;                      // The last decorator was `@doc`, and no item has started since.
  bool line_end_is_behind;          // The last token was a block comment, with a line end in it or before it.
  uint64_t heredocs[MAX_HEREDOCS];  // The hash of each marker. The lowest bit is set for a raw heredoc.
} Scanner;

// What was skipped before the token.
typedef struct {
  bool touches;
  bool starts_line;
  uint32_t indent;
} Gap;

// A word that was read. Only short words are compared, so `text` holds just the start of a long one.
typedef struct {
  char text[12];
  uint64_t hash;
} Word;

static bool is_line_end(int32_t c) { return c == '\n' || c == '\r'; }
static bool is_blank(int32_t c) { return c == ' ' || c == '\t' || c == '\f'; }
static bool is_word_start(int32_t c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_'; }
static bool is_word_part(int32_t c) { return is_word_start(c) || (c >= '0' && c <= '9'); }
static bool is(const Word* word, const char* text) { return strcmp(word->text, text) == 0; }

static void advance(TSLexer* lexer) { lexer->advance(lexer, false); }

static bool accept(TSLexer* lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  advance(lexer);
  return true;
}

// Gives a token that ends where `mark_end` was last called.
static bool marked(TSLexer* lexer, Token token) {
  lexer->result_symbol = (TSSymbol)token;
  return true;
}

// Gives a token that ends here.
static bool finished(TSLexer* lexer, Token token) {
  lexer->mark_end(lexer);
  return marked(lexer, token);
}

static Word read_word(TSLexer* lexer) {
  Word word = {.hash = 0xCBF29CE484222325U};
  for (size_t size = 0; is_word_part(lexer->lookahead); advance(lexer)) {
    if (size + 1 < sizeof word.text) word.text[size++] = (char)lexer->lookahead;
    word.hash = (word.hash ^ (uint64_t)lexer->lookahead) * 0x100000001B3U;
  }
  return word;
}

// Reads what follows a `/*`, and tells whether it holds a line end. One that is never closed takes the rest
// of the file.
static bool read_block_comment(TSLexer* lexer) {
  bool has_line_end = false;
  for (size_t open = 1; open > 0 && !lexer->eof(lexer);) {
    const int32_t c = lexer->lookahead;
    advance(lexer);
    has_line_end |= is_line_end(c);
    if (c == '/' && accept(lexer, '*')) ++open;
    if (c == '*' && accept(lexer, '/')) --open;
  }
  return has_line_end;
}

// Passes white space and comments, and gives the first character of the next token. That character is still
// ahead, unless it is a `/` or `#`.
static int32_t look_past_trivia(TSLexer* lexer) {
  for (;;) {
    const int32_t c = lexer->lookahead;
    if (!is_blank(c) && !is_line_end(c) && c != '/' && c != '#') return c;
    advance(lexer);
    if (c == '/' && accept(lexer, '*')) {
      read_block_comment(lexer);
    } else if (c == '/' || c == '#') {
      if (c == '/' ? lexer->lookahead != '/' : is_word_start(lexer->lookahead)) return c;
      if (c == '#' && accept(lexer, '$') && lexer->lookahead == '{') return c;
      while (!is_line_end(lexer->lookahead) && !lexer->eof(lexer)) advance(lexer);
    }
  }
}

// Strings and heredocs.

static bool scan_string_text(const Scanner* scanner, TSLexer* lexer) {
  for (bool is_empty = true;; is_empty = false) {
    lexer->mark_end(lexer);
    const int32_t c = lexer->lookahead;
    if (c == '"' || c == '\\' || lexer->eof(lexer)) return !is_empty && marked(lexer, STRING_TEXT);
    advance(lexer);
    if (c == '$' && lexer->lookahead == '{')
      return is_empty ? scanner->in_doc && marked(lexer, DOUBTFUL_DOLLAR) : marked(lexer, STRING_TEXT);
  }
}

static bool scan_heredoc_marker(Scanner* scanner, TSLexer* lexer, bool is_raw) {
  if (!is_word_part(lexer->lookahead) || scanner->heredoc_count == MAX_HEREDOCS) return false;
  scanner->heredocs[scanner->heredoc_count++] = read_word(lexer).hash << 1 | (is_raw ? 1 : 0);
  return finished(lexer, is_raw ? RAW_HEREDOC_MARKER : HEREDOC_MARKER);
}

// Reads the start of a line, and tells whether the line holds only the heredoc's marker.
static bool read_closing_line(TSLexer* lexer, uint64_t heredoc) {
  while (is_blank(lexer->lookahead)) advance(lexer);
  if (read_word(lexer).hash << 1 != (heredoc & ~(uint64_t)1)) return false;
  while (is_blank(lexer->lookahead)) advance(lexer);
  return is_line_end(lexer->lookahead) || lexer->eof(lexer);
}

static bool scan_heredoc_end(Scanner* scanner, TSLexer* lexer) {
  while (is_blank(lexer->lookahead)) lexer->advance(lexer, true);
  read_word(lexer);
  scanner->at_closing_line = false;
  --scanner->heredoc_count;
  return finished(lexer, HEREDOC_END);
}

static bool scan_heredoc_text(Scanner* scanner, TSLexer* lexer) {
  if (scanner->heredoc_count == 0) return false;
  if (scanner->at_closing_line) return scan_heredoc_end(scanner, lexer);
  const uint64_t heredoc = scanner->heredocs[scanner->heredoc_count - 1];
  const bool is_raw = (heredoc & 1) != 0;
  for (bool is_empty = true;; is_empty = false) {
    lexer->mark_end(lexer);
    if (lexer->eof(lexer)) return !is_empty && marked(lexer, HEREDOC_TEXT);
    const int32_t c = lexer->lookahead;
    advance(lexer);
    if (is_line_end(c)) {
      lexer->mark_end(lexer);
      scanner->at_closing_line = read_closing_line(lexer, heredoc);
      if (scanner->at_closing_line) return marked(lexer, HEREDOC_TEXT);
    } else if (!is_raw && (c == '$' || (c == '\\' && accept(lexer, '$'))) && lexer->lookahead == '{') {
      return is_empty ? c == '$' && scanner->in_doc && marked(lexer, DOUBTFUL_DOLLAR)
                      : marked(lexer, HEREDOC_TEXT);
    }
  }
}

// IDs and types.

// Moves the token's end over what continues an ID, up to any `${`. Tells whether there is such text, or that
// `${`.
static bool extend_id(TSLexer* lexer, bool takes_dots) {
  for (bool goes_on = false;; goes_on = true) {
    bool has_joint = false;
    while (accept(lexer, '-') || (takes_dots && accept(lexer, '.'))) has_joint = true;
    if (lexer->lookahead == '$') {
      // The hyphens before a `${` belong to the ID. No other `$` is valid here.
      if (has_joint) lexer->mark_end(lexer);
      return true;
    }
    if (!is_word_part(lexer->lookahead)) return goes_on;
    read_word(lexer);
    lexer->mark_end(lexer);
  }
}

static bool scan_id(TSLexer* lexer, Token token) {
  lexer->mark_end(lexer);
  return extend_id(lexer, token == HEADER_ID || token == HEADER_ID_REST) && marked(lexer, token);
}

// A word or brackets, and any brackets that touch it.
static bool scan_loose_type(TSLexer* lexer) {
  accept(lexer, '&');
  if (!is_word_part(lexer->lookahead) && lexer->lookahead != '(' && lexer->lookahead != '[') return false;
  read_word(lexer);
  for (size_t open = 0; !lexer->eof(lexer);) {
    const int32_t c = lexer->lookahead;
    const bool opens = c == '(' || c == '[' || c == '<';
    if (open == 0 && !opens) break;
    advance(lexer);
    if (opens) ++open;
    if (c == ')' || c == ']' || c == '>') --open;
    if (c == '-') accept(lexer, '>');
  }
  accept(lexer, '?');
  return finished(lexer, LOOSE_TYPE);
}

// Words.

// What stands after a word.
typedef enum { NEXT_EQUALS, NEXT_COLON, NEXT_BRACE, NEXT_BRANCH, NEXT_OTHER } Next;

// Where a block may start, `word :a :b {` counts as a word before a brace, and `word :a` as one before a
// colon.
static Next look_after_word(TSLexer* lexer, bool may_start_block) {
  const bool is_spaced = is_blank(lexer->lookahead);
  if (accept(lexer, '#') && (is_word_part(lexer->lookahead) || lexer->lookahead == '"')) return NEXT_OTHER;
  int32_t c = look_past_trivia(lexer);
  if (c == '{') return NEXT_BRACE;
  if (is_word_start(c)) {
    const Word word = read_word(lexer);
    return is(&word, "if") || is(&word, "when") ? NEXT_BRANCH : NEXT_OTHER;
  }
  if (c == '=') {
    advance(lexer);
    c = lexer->lookahead;
    return c == '=' || c == '>' || c == '~' ? NEXT_OTHER : NEXT_EQUALS;
  }
  if (c != ':') return NEXT_OTHER;
  if (!may_start_block || !is_spaced) return NEXT_COLON;
  for (int count = 0; c == ':' && accept(lexer, ':') && is_word_start(lexer->lookahead); ++count) {
    if (count == MAX_SYMBOLS) return NEXT_BRACE;
    read_word(lexer);
    c = look_past_trivia(lexer);
  }
  return c == '{' ? NEXT_BRACE : NEXT_COLON;
}

// While the parser recovers, only a word that clearly starts an item is of use to it.
static bool scan_item_start(TSLexer* lexer) {
  const Word word = read_word(lexer);
  lexer->mark_end(lexer);
  const Next next = look_after_word(lexer, true);
  return next == NEXT_EQUALS || next == NEXT_COLON
             ? marked(lexer, KEY)
             : next == NEXT_BRACE && !is(&word, "else") && marked(lexer, KIND);
}

static bool scan_word(Scanner* scanner, TSLexer* lexer, const bool* valid, Gap gap) {
  const Word word = read_word(lexer);
  lexer->mark_end(lexer);
  if (valid[METHOD_NAME] && lexer->lookahead == '(') return marked(lexer, METHOD_NAME);
  if (valid[HEADER_ID]) {
    const bool is_constant = is(&word, "true") || is(&word, "false") || is(&word, "null");
    return (extend_id(lexer, true) || !is_constant) && marked(lexer, HEADER_ID);
  }
  if (valid[VALUE_ID] && (lexer->lookahead == '-' || lexer->lookahead == '$'))
    return extend_id(lexer, false) && marked(lexer, VALUE_ID);

  const bool is_else = valid[ELSE] && is(&word, "else");
  const bool is_where = valid[WHERE] && is(&word, "where");
  const bool may_be_query_kind = valid[QUERY_KIND] && !gap.starts_line;
  // In `a =` or `a.` with nothing after it, the next line's name is no operand. The parser then notes what is
  // missing.
  const bool may_be_next_item = gap.starts_line && (valid[VALUE_ID] || valid[MEMBER_NAME]);
  const bool next_matters = valid[KEY] || valid[KIND] || may_be_query_kind || may_be_next_item;
  const Next next = next_matters ? look_after_word(lexer, valid[KIND] && !may_be_query_kind) : NEXT_OTHER;

  if (next == NEXT_EQUALS ? valid[KEY] || may_be_next_item : next == NEXT_COLON && valid[KEY]) {
    // Where a value is valid too, this is the name of an argument.
    if (!valid[VALUE_ID]) {
      scanner->in_doc = false;
      if (gap.starts_line) scanner->indent = gap.indent;
    }
    return marked(lexer, KEY);
  }
  if (may_be_query_kind) return marked(lexer, QUERY_KIND);
  if (valid[MEMBER_NAME]) return marked(lexer, MEMBER_NAME);
  if (is_where) return marked(lexer, WHERE);
  if (is_else && (!valid[KIND] || next == NEXT_BRACE || next == NEXT_BRANCH)) return marked(lexer, ELSE);
  if (!valid[KIND] || (next != NEXT_BRACE && !is_else)) return false;
  scanner->in_doc = false;
  return marked(lexer, KIND);
}

// Signs.

// Gives the empty token that ends a header or a row, if one of them is being read.
static bool end_of_line(TSLexer* lexer, const bool* valid) {
  return valid[HEADER_END] ? marked(lexer, HEADER_END) : valid[ROW_END] && marked(lexer, ROW_END);
}

static bool scan_decorator(Scanner* scanner, TSLexer* lexer, const bool* valid, Gap gap) {
  if (!valid[RECOVERING]) {
    if (valid[SAME_LINE] && !gap.starts_line) return marked(lexer, SAME_LINE);
    if (valid[INDENTED] && gap.indent > scanner->indent) return marked(lexer, INDENTED);
  }
  advance(lexer);
  if (!valid[DECORATOR_NAME] || !is_word_start(lexer->lookahead)) return false;
  const Word name = read_word(lexer);
  lexer->mark_end(lexer);
  scanner->in_doc = is(&name, "doc");
  const bool is_example = valid[EXAMPLE_NAME] && is(&name, "example") &&
                          (lexer->lookahead == '(' || look_past_trivia(lexer) == '{');
  return marked(lexer, is_example ? EXAMPLE_NAME : DECORATOR_NAME);
}

static bool scan_slash(Scanner* scanner, TSLexer* lexer, const bool* valid, Gap gap) {
  advance(lexer);
  if (lexer->lookahead == '/') return end_of_line(lexer, valid);
  if (!accept(lexer, '*')) return false;
  const bool has_line_end = read_block_comment(lexer);
  if (has_line_end && end_of_line(lexer, valid)) return true;
  lexer->mark_end(lexer);
  // The note is kept only for tokens that this scanner reads, as no other token would clear it.
  while (is_blank(lexer->lookahead)) advance(lexer);
  const bool is_ours = lexer->lookahead == '@' || (lexer->lookahead == '-' && valid[LET_END]) ||
                       (accept(lexer, '/') && lexer->lookahead == '*');
  scanner->line_end_is_behind = is_ours && (gap.starts_line || has_line_end);
  return marked(lexer, BLOCK_COMMENT);
}

static bool scan_hash(TSLexer* lexer, const bool* valid, Gap gap) {
  advance(lexer);
  const int32_t c = lexer->lookahead;
  const bool may_select = gap.touches && (valid[HASH] || valid[SELECTED_ID] || valid[BARE_ID]);
  if (may_select && valid[HASH] && (c == '*' || c == '"')) return finished(lexer, HASH);
  const Token token = valid[HEADER_ID]                    ? HEADER_ID
                      : valid[BARE_ID]                    ? BARE_ID
                      : valid[SELECTED_ID] && gap.touches ? SELECTED_ID
                                                          : VALUE_ID;
  if (is_word_start(c) || (may_select && is_word_part(c))) return valid[token] && scan_id(lexer, token);
  if (c != '$') return end_of_line(lexer, valid);
  lexer->mark_end(lexer);
  advance(lexer);
  if (lexer->lookahead == '{') return valid[token] && marked(lexer, token);
  return false;
}

static Gap skip_white_space(Scanner* scanner, TSLexer* lexer) {
  Gap gap = {.touches = true, .starts_line = scanner->line_end_is_behind};
  scanner->line_end_is_behind = false;
  for (; is_blank(lexer->lookahead) || is_line_end(lexer->lookahead); lexer->advance(lexer, true)) {
    gap.touches = false;
    gap.starts_line |= is_line_end(lexer->lookahead);
    gap.indent = is_line_end(lexer->lookahead) ? 0 : gap.indent + 1;
  }
  return gap;
}

// Every token is valid now, so this gives only those that need no context.
static bool scan_while_recovering(Scanner* scanner, TSLexer* lexer) {
  static const bool valid[RECOVERING + 1] = {[VALUE_ID] = true, [DECORATOR_NAME] = true, [RECOVERING] = true};
  const Gap gap = skip_white_space(scanner, lexer);
  switch (lexer->lookahead) {
    case '/': return scan_slash(scanner, lexer, valid, gap);
    case '#': return scan_hash(lexer, valid, gap);
    case '@': return scan_decorator(scanner, lexer, valid, gap);
    default: return gap.starts_line && is_word_start(lexer->lookahead) && scan_item_start(lexer);
  }
}

static bool scan(Scanner* scanner, TSLexer* lexer, const bool* valid) {
  if (valid[RECOVERING]) return scan_while_recovering(scanner, lexer);
  if (valid[STRING_TEXT]) return scan_string_text(scanner, lexer);
  if (valid[HEREDOC_TEXT]) return scan_heredoc_text(scanner, lexer);
  if (valid[HEREDOC_MARKER] || valid[RAW_HEREDOC_MARKER])
    return scan_heredoc_marker(scanner, lexer, valid[RAW_HEREDOC_MARKER]);
  if (valid[ID_REST] || valid[HEADER_ID_REST]) {
    const int32_t c = lexer->lookahead;
    if (c == '$') return false;
    if (is_word_part(c) || c == '-' || (c == '.' && valid[HEADER_ID_REST]))
      return scan_id(lexer, valid[HEADER_ID_REST] ? HEADER_ID_REST : ID_REST);
  }

  lexer->mark_end(lexer);
  const Gap gap = skip_white_space(scanner, lexer);
  const int32_t c = lexer->lookahead;
  if ((gap.starts_line || c == '}' || lexer->eof(lexer)) && end_of_line(lexer, valid)) return true;
  if ((c == '{' || c == ',') && valid[HEADER_END]) return marked(lexer, HEADER_END);
  switch (c) {
    case '/': return scan_slash(scanner, lexer, valid, gap);
    case '#': return scan_hash(lexer, valid, gap);
    case '@': return scan_decorator(scanner, lexer, valid, gap);
    case '-': return gap.starts_line && valid[LET_END] && marked(lexer, LET_END);
    case '$': {
      lexer->mark_end(lexer);
      advance(lexer);
      const Token token = valid[HEADER_ID] ? HEADER_ID : VALUE_ID;
      return valid[token] && lexer->lookahead == '{' && marked(lexer, token);
    }
    default: break;
  }
  if (valid[LOOSE_TYPE]) return scan_loose_type(lexer);
  if (valid[BARE_ID]) return is_word_part(c) && scan_id(lexer, BARE_ID);
  return is_word_start(c) && scan_word(scanner, lexer, valid, gap);
}

// What tree-sitter calls.

void* tree_sitter_wcl_external_scanner_create(void) { return calloc(1, sizeof(Scanner)); }

void tree_sitter_wcl_external_scanner_destroy(void* payload) { free(payload); }

unsigned tree_sitter_wcl_external_scanner_serialize(void* payload, char* buffer) {
  _Static_assert(sizeof(Scanner) <= TREE_SITTER_SERIALIZATION_BUFFER_SIZE, "the state must fit its buffer");
  const Scanner* scanner = payload;
  const size_t size = sizeof(Scanner) - (size_t)(MAX_HEREDOCS - scanner->heredoc_count) * sizeof(uint64_t);
  memcpy(buffer, scanner, size);
  return (unsigned)size;
}

void tree_sitter_wcl_external_scanner_deserialize(void* payload, const char* buffer, unsigned size) {
  if (size > 0) {
    memcpy(payload, buffer, size);
  } else {
    memset(payload, 0, sizeof(Scanner));
  }
}

bool tree_sitter_wcl_external_scanner_scan(void* payload, TSLexer* lexer, const bool* valid) {
  return scan(payload, lexer, valid);
}
