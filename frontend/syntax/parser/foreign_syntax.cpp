#include "frontend/syntax/parser/foreign_syntax.h"

#include <algorithm>
#include <initializer_list>

#include "runtime/platform/scan.h"

namespace wcl::core {
namespace {

constexpr std::string_view kNamespaces =
    "there is no `use` and no namespace; write `import \"file.wcl\"`, and then its names by themselves";
constexpr std::string_view kImports =
    "an import is only `import \"file.wcl\"`, which makes the file's exports visible; to group them, `export "
    "let` a map";
constexpr std::string_view kFallback =
    "for a fallback where a value is null, write `coalesce(value, fallback)`";
constexpr std::string_view kOptionalMember =
    "for a member that may be absent, write `get(value, \"key\")` or `get(value, [\"a\", \"b\"], fallback)`";
constexpr std::string_view kSpread =
    "there is no `...`; write `merge(a, b)` for maps and `concat(a, b)` for lists";
constexpr std::string_view kComprehension =
    "a `for` cannot stand in an expression; write `map(list, x => ...)` and `filter(list, x => ...)`, and "
    "`map(pairs)` for a map";
constexpr std::string_view kPrefixedString =
    "a string takes no prefix; every string interpolates, as in `\"${name}\"`";

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

std::string_view first_word(std::string_view text) {
  return {text.begin(), std::ranges::find_if_not(text, is_word_byte)};
}

std::string_view last_word(std::string_view text) {
  return {std::find_if_not(text.rbegin(), text.rend(), is_word_byte).base(), text.end()};
}

std::string_view without_indent(std::string_view line) {
  return line.substr(std::min(line.find_first_not_of(" \t"), line.size()));
}

// The line starts with a word that WCL took for the kind of a block, or with `import`.
std::string_view note_for_statement(std::string_view line, std::string_view rest) {
  const std::string_view word = first_word(line);
  const std::string_view after = without_indent(line.substr(word.size()));
  const auto has = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  const bool names_source = rest.substr(0, rest.find('\n')).find(" from \"") != std::string_view::npos;
  if (word == "import") return has(" as ") || names_source ? kImports : "";
  if (first_word(after).empty() || has("=") || has("{")) return "";
  if (word == "use" || word == "namespace") return kNamespaces;
  if (word == "from" && has(" import")) return kImports;
  const bool declares = is_one_of(word, {"local", "var", "const", "val"}) && rest.starts_with('=');
  return declares ? "a variable is declared with `let name = value`" : "";
}

}  // namespace

std::string_view foreign_syntax_note(std::string_view before, std::string_view rest) {
  const bool touches = before.data() + before.size() == rest.data();
  const std::string_view line = without_indent(before.substr(before.rfind('\n') + 1));
  if (touches && before.ends_with('?')) {
    if (rest.starts_with('?') || rest.starts_with(':')) return kFallback;
    if (rest.starts_with('.')) return kOptionalMember;
  }
  if (rest.starts_with("...") || (touches && before.ends_with('.') && rest.starts_with(".."))) return kSpread;
  if (rest.starts_with("::") || (touches && before.ends_with(':') && rest.starts_with(':')))
    return kNamespaces;
  if (rest.starts_with("$\"") || rest.starts_with("$<<")) return kPrefixedString;
  if (last_word(before) == "for" ? !first_word(rest).empty()
                                 : first_word(rest) == "for" && !line.ends_with(':'))
    return first_word(line) == "for" && line != "for" ? "" : kComprehension;
  if (rest.starts_with('*') && touches && before.ends_with('*'))
    return "for a power, write `pow(base, exponent)`";
  if (rest.starts_with("|>")) return "there is no `|>`; `x.f(a)` calls `f(x, a)`";
  if (rest.starts_with('=') && touches && (before.ends_with("==") || before.ends_with("!=")))
    return "write `==` or `!=`, which never convert a type";
  return note_for_statement(line, rest);
}

std::string_view number_suffix_note(std::string_view number) {
  const std::string_view suffix =
      number.substr(std::min(number.find_first_not_of("-0123456789._"), number.size()));
  if (is_one_of(suffix, {"i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64", "f32", "f64"}))
    return "a number takes no type; write `5` for an int and `5.0` for a float";
  if (suffix == "m")
    return "a number takes no unit; write `parse_duration(\"5m\")` for seconds, `parse_quantity(\"100m\")` "
           "for thousandths, or quote the text";
  const std::string_view unit = suffix.substr(0, suffix.find_first_of("0123456789"));
  if (is_one_of(unit, {"ns", "us", "ms", "s", "m", "min", "h", "d"}))
    return "a number takes no unit; write `parse_duration(\"1h30m\")` for seconds, or quote the text";
  const bool has_factor =
      !suffix.empty() && std::string_view("kKMGTP").find(suffix[0]) != std::string_view::npos;
  if (suffix == "B" || (has_factor && is_one_of(suffix.substr(1), {"", "i", "B", "b", "iB"})))
    return "a number takes no unit; write `parse_quantity(\"8Gi\")` for bytes, or quote the text";
  return "";
}

}  // namespace wcl::core
