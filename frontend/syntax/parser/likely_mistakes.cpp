#include "frontend/syntax/parser/likely_mistakes.h"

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

// What stands before `at` on its line, without the spaces at its end.
std::string_view line_before(const Scanner& in, const char* at) {
  const std::string_view line(at - in.column(at), at);
  return line.substr(0, line.find_last_not_of(" \t") + 1);
}

}  // namespace

std::string_view operator_remedy(const Scanner& in, const char* at) {
  if (const std::string_view remedy = remedy_for_operator({at, skip_word(at)}); !remedy.empty())
    return remedy;
  const std::string_view before = line_before(in, at);
  const bool follows_not =
      before.ends_with("not") && (before.size() == 3 || !is_word_byte(before[before.size() - 4]));
  return follows_not ? remedy_for_operator("not") : "";
}

void refuse_header(Scanner& in, const char* kind, std::string note) {
  const std::string_view word(kind, skip_word(kind));
  if (const std::string_view remedy = operator_remedy(in, kind); !remedy.empty())
    in.refuse(Code::E002, kind, fmt::format("expected an operator, found `{}`", word), std::string(remedy));
  const std::string keyword = nearest(word, {"let", "partial", "export", "import", "table", "for", "macro",
                                             "schema", "symbol_set", "declare", "validation", "assert"});
  in.unexpected("`{`", keyword.empty() ? std::move(note) : fmt::format("{}; or {}", note, keyword));
}

void warn_of_odd_text_block(Scanner& in, const char* kind, Value text) {
  const std::string_view word(kind, skip_word(kind));
  std::string note(remedy_for_operator(word));
  if (!note.empty() && line_before(in, kind).empty()) return;
  if (text.is_text() && text.text().ends_with(".wcl")) note = nearest(word, {"import"});
  if (!note.empty())
    in.warn(kind, fmt::format("this starts a block of the kind `{}`", word), std::move(note));
}

void warn_of_fields_in_block(Scanner& in, const char* kind, std::span<const DraftItem> items) {
  if (std::ranges::none_of(items, is_typed_like_a_field)) return;
  const std::string_view word(kind, skip_word(kind));
  if (std::string note = nearest(word, {"schema", "table", "decorator_schema"}); !note.empty())
    in.warn(kind, fmt::format("this starts a block of the kind `{}`", word), std::move(note));
}

void warn_of_elif(Scanner& in) {
  if ((in.at_word("elif") || in.at_word("elsif") || in.at_word("elseif")) &&
      !in.is_attribute_sign(in.look_past(skip_word(in.at()))))
    in.warn(in.at(), "this starts a block, not a branch of the `if`", "write `else if`");
}

void refuse_if_next_item(Scanner& in, std::string_view wanted) {
  if (in.lines() != Lines::EndUnlessContinued || in.last_end()[-1] == '{') return;
  const char* sign = in.look_past(skip_word(in.at()));
  const bool follows_assign =
      in.last_end()[-1] == '=' && std::string_view("=!<>").find(in.last_end()[-2]) == std::string_view::npos;
  const bool starts_item = is_word_start(in.peek())
                               ? (is_assign(sign) && (*sign == '=' || in.awaited_colons() == 0)) ||
                                     (*sign == '{' && follows_assign && !in.at_word("if"))
                               : in.peek() == '}' || in.peek() == '@';
  if (starts_item)
    in.refuse(Code::E002, in.last_end(), fmt::format("expected {}, but the line ends", wanted));
}

void refuse_member(Scanner& in) {
  const char* note = "";
  if (in.peek() == '.') note = "for the numbers from `a` up to `b`, write `range(a, b)`";
  if (is_digit(in.peek())) {
    note = is_digit(in.last_end()[-2]) ? "an address or a version needs quotes"
                                       : "an element is picked with brackets, as in `list[0]`";
  }
  if (in.starts_line()) refuse_if_next_item(in, "a member's name");
  in.unexpected("a member's name", note);
}

// An identifier cannot go on with a dot and digits, so `n-1.5` is an error whatever `n` is.
void refuse_if_fraction(Scanner& in, const char* begin) {
  const std::string_view word(begin, in.last_end());
  if (!in.touches() || !is_digit(in.peek(1)) || word[word.find_last_not_of("0123456789")] != '-') return;
  const char* end = skip_word(in.at() + 1);
  if (*end == '.' || *end == '-') return;
  const std::string_view whole(begin, end);
  std::string spaced;
  for (const char byte : whole) spaced += byte == '-' ? std::string(" - ") : std::string(1, byte);
  in.refuse(Code::E042, begin, "this starts as one identifier, but looks like a subtraction",
            fmt::format("write `{}` to subtract, or `\"{}\"` for the text", spaced, whole));
}

void report_stray_decorator(Scanner& in, const char* at) {
  in.report(Code::E001, at, "this decorator ends the line of one item, but would belong to the next",
            "put it before the item that it is for, or before that item's `{`");
}

}  // namespace wcl::core
