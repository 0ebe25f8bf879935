// Common slips and the habits of other languages: what the text most likely meant.
#include "frontend/syntax/parser/parser.h"
#include "runtime/fault/suggest.h"

namespace wcl::core {
namespace {

std::string_view remedy_for_operator(std::string_view word) {
  if (word == "and") return "write `&&` for `and`";
  if (word == "or") return "write `||` for `or`";
  if (word == "not") return "write `!` for `not`";
  return word == "in" ? "write `contains(list, x)` for `x in list`" : "";
}

std::string nearest(std::string_view typed, std::initializer_list<std::string_view> keywords) {
  Suggestion suggestion(typed);
  for (const std::string_view keyword : keywords) suggestion.consider(keyword);
  return suggestion.note();
}

bool is_typed_like_a_field(const DraftItem& draft) {
  const Node value = draft.slot;
  if (draft.item.kind != ItemKind::Attribute || !value.is(Syntax::Name)) return false;
  const std::string_view name = value.as_name()->text;
  return name == "string" || name == "int" || name == "float" || name == "bool";
}

}  // namespace

std::string_view Parser::line_before(const char* at) const {
  const std::string_view line(at - column(at), at);
  return line.substr(0, line.find_last_not_of(" \t") + 1);
}

std::string_view Parser::operator_remedy(const char* at) const {
  if (const std::string_view remedy = remedy_for_operator({at, skip_word(at)}); !remedy.empty())
    return remedy;
  const std::string_view before = line_before(at);
  const bool follows_not =
      before.ends_with("not") && (before.size() == 3 || !is_word_byte(before[before.size() - 4]));
  return follows_not ? remedy_for_operator("not") : "";
}

void Parser::refuse_header(const char* kind, std::string note) {
  const std::string_view word(kind, skip_word(kind));
  if (const std::string_view remedy = operator_remedy(kind); !remedy.empty())
    refuse(Code::E002, kind, fmt::format("expected an operator, found `{}`", word), std::string(remedy));
  const std::string keyword = nearest(word, {"let", "partial", "export", "import", "table", "for", "macro",
                                             "schema", "symbol_set", "declare", "validation", "assert"});
  unexpected("`{`", keyword.empty() ? std::move(note) : fmt::format("{}; or {}", note, keyword));
}

void Parser::doubt_text_block(const char* kind, Value text) {
  const std::string_view word(kind, skip_word(kind));
  std::string note(remedy_for_operator(word));
  if (!note.empty() && line_before(kind).empty()) return;
  if (text.is_text() && text.text().ends_with(".wcl")) note = nearest(word, {"import"});
  if (!note.empty()) warn(kind, fmt::format("this starts a block of the kind `{}`", word), std::move(note));
}

void Parser::doubt_fields(const char* kind, std::span<const DraftItem> items) {
  if (std::ranges::none_of(items, is_typed_like_a_field)) return;
  const std::string_view word(kind, skip_word(kind));
  if (std::string note = nearest(word, {"schema", "table", "decorator_schema"}); !note.empty())
    warn(kind, fmt::format("this starts a block of the kind `{}`", word), std::move(note));
}

void Parser::doubt_branch() {
  if ((at_word("elif") || at_word("elsif") || at_word("elseif")) &&
      !is_attribute_sign(look_past(skip_word(at_))))
    warn(at_, "this starts a block, not a branch of the `if`", "write `else if`");
}

void Parser::refuse_if_next_item(std::string_view wanted) {
  if (lines_ != Lines::EndUnlessContinued || last_end_[-1] == '{') return;
  const char* sign = look_past(skip_word(at_));
  const bool follows_assign =
      last_end_[-1] == '=' && std::string_view("=!<>").find(last_end_[-2]) == std::string_view::npos;
  const bool starts_item = is_word_start(*at_) ? (is_assign(sign) && (*sign == '=' || open_choices_ == 0)) ||
                                                     (*sign == '{' && follows_assign && !at_word("if"))
                                               : *at_ == '}' || *at_ == '@';
  if (starts_item) refuse(Code::E002, last_end_, fmt::format("expected {}, but the line ends", wanted));
}

void Parser::refuse_member() {
  const char* note = "";
  if (*at_ == '.') note = "for the numbers from `a` up to `b`, write `range(a, b)`";
  if (is_digit(*at_)) {
    note = is_digit(last_end_[-2]) ? "an address or a version needs quotes"
                                   : "an element is picked with brackets, as in `list[0]`";
  }
  if (starts_line_) refuse_if_next_item("a member's name");
  unexpected("a member's name", note);
}

// An identifier cannot go on with a dot and digits, so `n-1.5` is an error whatever `n` is.
void Parser::refuse_if_fraction(const char* begin) {
  const std::string_view word(begin, last_end_);
  if (!touches() || !is_digit(at_[1]) || word[word.find_last_not_of("0123456789")] != '-') return;
  const char* end = skip_word(at_ + 1);
  if (*end == '.' || *end == '-') return;
  const std::string_view whole(begin, end);
  std::string spaced;
  for (const char byte : whole) spaced += byte == '-' ? std::string(" - ") : std::string(1, byte);
  refuse(Code::E042, begin, "this starts as one identifier, but looks like a subtraction",
         fmt::format("write `{}` to subtract, or `\"{}\"` for the text", spaced, whole));
}

void Parser::report_stray_decorator(const char* at) {
  report(Code::E001, at, "this decorator ends the line of one item, but would belong to the next",
         "put it before the item that it is for, or before that item's `{`");
}

}  // namespace wcl::core
