// `upper` and `lower`, by Unicode's full mappings for no language in particular. utf8proc has the simple
// ones.
#include <utf8proc.h>

#include <algorithm>

#include "runtime/source/source.h"
#include "stdlib/characters.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

using CodePoint = utf8proc_int32_t;

CodePoint take_character(Text& text) {
  CodePoint code_point = 0;
  const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                     static_cast<utf8proc_ssize_t>(text.size()), &code_point);
  text.remove_prefix(size > 0 ? static_cast<std::size_t>(size) : 1);
  return size > 0 ? code_point : 0xFFFD;
}

char* write_character(char* out, CodePoint code_point) {
  return write_utf8(out, static_cast<char32_t>(code_point));
}

// Unicode's property Cased, of a character that is not case-ignorable: the letters, the ordinal indicators,
// the Roman numerals, and the letters in circles and squares.
bool is_cased(CodePoint code_point) {
  constexpr std::pair<CodePoint, CodePoint> kOthers[] = {
      {0xAA, 0xAA},       {0xBA, 0xBA},       {0x2160, 0x217F},  {0x24B6, 0x24E9},
      {0x1F130, 0x1F149}, {0x1F150, 0x1F169}, {0x1F170, 0x1F189}};
  const utf8proc_category_t category = utf8proc_category(code_point);
  return (category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LT) ||
         std::ranges::any_of(kOthers, [&](const auto& range) {
           return code_point >= range.first && code_point <= range.second;
         });
}

// Unicode's property Case_Ignorable: marks, modifiers, and the punctuation that may stand inside a word.
bool is_case_ignorable(CodePoint code_point) {
  constexpr CodePoint kInsideWords[] = {'\'',   '.',    ':',    0xB7,   0x387,  0x55F,
                                        0x5F4,  0x2018, 0x2019, 0x2024, 0x2027, 0xFE13,
                                        0xFE52, 0xFE55, 0xFF07, 0xFF0E, 0xFF1A};
  switch (utf8proc_category(code_point)) {
    case UTF8PROC_CATEGORY_MN:
    case UTF8PROC_CATEGORY_ME:
    case UTF8PROC_CATEGORY_CF:
    case UTF8PROC_CATEGORY_LM:
    case UTF8PROC_CATEGORY_SK: return true;
    default: return std::ranges::binary_search(kInsideWords, code_point);
  }
}

bool starts_with_cased(Text text) {
  while (!text.empty()) {
    if (const CodePoint code_point = take_character(text); !is_case_ignorable(code_point))
      return is_cased(code_point);
  }
  return false;
}

bool ends_with_cased(Text text) {
  while (!text.empty()) {
    std::size_t start = text.size() - 1;
    while (start > 0 && (text[start] & 0xC0) == 0x80) --start;
    Text last = text.substr(start);
    if (const CodePoint code_point = take_character(last); !is_case_ignorable(code_point))
      return is_cased(code_point);
    text = text.substr(0, start);
  }
  return false;
}

char* write_upper(Heap& heap, char* out, Text text) {
  while (!text.empty()) {
    heap.tick();
    const CodePoint code_point = take_character(text);
    // A small or title-case letter that folds to several, such as a sharp s or a ligature, has several
    // capitals.
    CodePoint parts[4] = {code_point};
    utf8proc_ssize_t count = 0;
    const utf8proc_category_t category = utf8proc_category(code_point);
    if (code_point >= 0x80 && (category == UTF8PROC_CATEGORY_LL || category == UTF8PROC_CATEGORY_LT))
      count = utf8proc_decompose_char(code_point, parts, std::ssize(parts), UTF8PROC_CASEFOLD, nullptr);
    if (count < 2) out = write_character(out, utf8proc_toupper(code_point));
    for (utf8proc_ssize_t i = 0; count >= 2 && i < count; ++i)
      out = write_character(out, utf8proc_toupper(parts[i]));
  }
  return out;
}

char* write_lower(Heap& heap, char* out, Text text) {
  constexpr CodePoint kSigma = 0x3A3;
  constexpr CodePoint kFinalSigma = 0x3C2;
  constexpr CodePoint kDottedI = 0x130;
  constexpr CodePoint kDotAbove = 0x307;
  for (Text rest = text; !rest.empty();) {
    heap.tick();
    const Text before = text.substr(0, text.size() - rest.size());
    const CodePoint code_point = take_character(rest);
    const bool is_final = code_point == kSigma && ends_with_cased(before) && !starts_with_cased(rest);
    out = write_character(out, is_final ? kFinalSigma : utf8proc_tolower(code_point));
    if (code_point == kDottedI) out = write_character(out, kDotAbove);
  }
  return out;
}

// Flips the case of the 26 letters from `First`; text that is not all ASCII goes to `write_any`.
template <char First>
Text change_case(Heap& heap, Text text, char* (*write_any)(Heap&, char*, Text)) {
  if (text.empty()) return text;
  if (ascii_prefix(text) == text.size()) {
    char* const out = heap.array<char>(text.size());
    std::ranges::transform(text, out, [](char byte) {
      return static_cast<char>(static_cast<unsigned char>(byte - First) < 26 ? byte ^ 32 : byte);
    });
    return {out, text.size()};
  }
  constexpr std::size_t kMostGrowth = 3;
  char* const out = heap.array<char>(text.size() * kMostGrowth);
  const Text result(out, write_any(heap, out, text));
  heap.rewind(out + (result.size() + 7) / 8 * 8);
  return result;
}

}  // namespace

Text upper(Heap& heap, Text text) { return change_case<'a'>(heap, text, write_upper); }
Text lower(Heap& heap, Text text) { return change_case<'A'>(heap, text, write_lower); }

}  // namespace wcl::core::functions
