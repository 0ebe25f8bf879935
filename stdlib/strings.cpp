#include <utf8proc.h>

#include <cstring>

#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "runtime/text/white_space.h"
#include "stdlib/functions.h"
#include "stdlib/patterns.h"

namespace wcl::core::functions {
namespace {

constexpr std::uint64_t kEachByte = 0x0101'0101'0101'0101;
constexpr std::uint64_t kHighBits = 0x80 * kEachByte;

void tick_bytes(Heap& heap, std::size_t bytes) { heap.tick(bytes / 16); }

char* copy_text(char* out, Text text) { return std::copy(text.begin(), text.end(), out); }

// How many bytes at the start of `text` are ASCII.
std::size_t ascii_prefix(Text text) {
  std::size_t at = 0;
  for (std::uint64_t word = 0; at + sizeof word <= text.size(); at += sizeof word) {
    std::memcpy(&word, text.data() + at, sizeof word);
    if ((word & kHighBits) != 0) break;
  }
  while (at < text.size() && (text[at] & 0x80) == 0) ++at;
  return at;
}

// The bytes that the first `count` characters take.
std::size_t size_of_characters(Text text, std::size_t count) {
  std::size_t at = ascii_prefix(text.substr(0, count));
  for (count -= at; count > 0 && at < text.size(); --count) {
    do ++at;
    while (at < text.size() && (text[at] & 0xC0) == 0x80);
  }
  return at;
}

// Linear in the worst case, which `string_view::find` is not. `part` is not empty.
std::size_t search(Text text, Text part) {
  if (part.size() > text.size()) return Text::npos;
  if (part.size() == 1) return text.find(part[0]);
  const void* found = memmem(text.data(), text.size(), part.data(), part.size());
  return found ? static_cast<std::size_t>(static_cast<const char*>(found) - text.data()) : Text::npos;
}

// Calls `visit` with each piece between separators, or with each character if the separator is empty.
template <typename Visit>
void for_each_piece(Heap& heap, Text text, Text separator, Visit visit) {
  tick_bytes(heap, text.size());
  if (separator.empty() && text.empty()) return;
  for (;;) {
    heap.tick();
    const std::size_t size = separator.empty() ? size_of_characters(text, 1) : search(text, separator);
    visit(text.substr(0, size));
    if (size >= text.size()) return;
    text.remove_prefix(size + separator.size());
  }
}

utf8proc_int32_t take_character(Text& text) {
  utf8proc_int32_t code_point = 0;
  const auto size = utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                     static_cast<utf8proc_ssize_t>(text.size()), &code_point);
  text.remove_prefix(size > 0 ? static_cast<std::size_t>(size) : 1);
  return size > 0 ? code_point : 0xFFFD;
}

char* write_character(char* out, utf8proc_int32_t code_point) {
  return write_utf8(out, static_cast<char32_t>(code_point));
}

bool is_cased(utf8proc_int32_t code_point) {
  const utf8proc_category_t category = utf8proc_category(code_point);
  return category >= UTF8PROC_CATEGORY_LU && category <= UTF8PROC_CATEGORY_LT;
}

char* write_upper(char* out, Text text) {
  while (!text.empty()) {
    const utf8proc_int32_t code_point = take_character(text);
    // A small letter that folds to several, such as a sharp s or a ligature, has several capitals.
    utf8proc_int32_t parts[4] = {code_point};
    utf8proc_ssize_t count = 0;
    if (code_point >= 0x80 && utf8proc_category(code_point) == UTF8PROC_CATEGORY_LL) {
      count = utf8proc_decompose_char(code_point, parts, std::ssize(parts), UTF8PROC_CASEFOLD, nullptr);
    }
    if (count < 2) out = write_character(out, utf8proc_toupper(code_point));
    for (utf8proc_ssize_t i = 0; count >= 2 && i < count; ++i)
      out = write_character(out, utf8proc_toupper(parts[i]));
  }
  return out;
}

char* write_lower(char* out, Text text) {
  constexpr utf8proc_int32_t kSigma = 0x3A3;
  constexpr utf8proc_int32_t kFinalSigma = 0x3C2;
  for (utf8proc_int32_t previous = ' '; !text.empty();) {
    const utf8proc_int32_t code_point = take_character(text);
    Text after = text;
    const bool is_final =
        code_point == kSigma && is_cased(previous) && (after.empty() || !is_cased(take_character(after)));
    out = write_character(out, is_final ? kFinalSigma : utf8proc_tolower(code_point));
    previous = code_point;
  }
  return out;
}

// Flips the case of the 26 letters from `First`; text that is not all ASCII goes to `write_any`.
template <char First>
Text change_case(Heap& heap, Text text, char* (*write_any)(char*, Text)) {
  tick_bytes(heap, text.size());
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
  const Text result(out, write_any(out, text));
  heap.rewind(out + (result.size() + 7) / 8 * 8);
  return result;
}

}  // namespace

Text upper(Heap& heap, Text text) { return change_case<'a'>(heap, text, write_upper); }
Text lower(Heap& heap, Text text) { return change_case<'A'>(heap, text, write_lower); }

Text trim(Heap& heap, Text text) {
  const Text trimmed = trim_white_space(text);
  tick_bytes(heap, text.size() - trimmed.size());
  return trimmed;
}

bool starts_with(Text text, Text prefix) { return text.starts_with(prefix); }
bool ends_with(Text text, Text suffix) { return text.ends_with(suffix); }
Text trim_prefix(Text text, Text prefix) {
  return text.starts_with(prefix) ? text.substr(prefix.size()) : text;
}
Text trim_suffix(Text text, Text suffix) {
  return text.ends_with(suffix) ? text.substr(0, text.size() - suffix.size()) : text;
}

bool has_substring(Heap& heap, Text text, Text part) {
  tick_bytes(heap, text.size());
  return part.empty() || search(text, part) != Text::npos;
}

Text replace(Heap& heap, Text text, Text from, Text to) {
  std::size_t pieces = 0;
  for_each_piece(heap, text, from, [&](Text /*piece*/) { ++pieces; });
  // An empty `from` is found before each character and at the end.
  const std::size_t matches = from.empty() ? pieces + 1 : pieces - 1;
  if (matches == 0) return text;
  const std::size_t size = text.size() - matches * from.size() + matches * to.size();
  tick_bytes(heap, size);
  char* const begin = heap.array<char>(size + 1);
  char* out = from.empty() ? copy_text(begin, to) : begin;
  for_each_piece(heap, text, from, [&](Text piece) {
    out = copy_text(out, piece);
    if (--pieces > 0 || from.empty()) out = copy_text(out, to);
  });
  return {begin, size};
}

Value split(Heap& heap, Text text, Text separator) {
  std::size_t count = 0;
  for_each_piece(heap, text, separator, [&](Text /*piece*/) { ++count; });
  auto* const pieces = heap.array<Value>(count);
  Value* out = pieces;
  for_each_piece(heap, text, separator, [&](Text piece) { *out++ = Value::string(piece); });
  return {Tag::List, pieces, count, 1};
}

Text join(Heap& heap, Value first, Value second) {
  const bool is_swapped = first.is_text() && second.is_sequence();
  const Sequence parts(adapter::convert<AnyList>(is_swapped ? second : first, 0));
  const auto separator = adapter::convert<Text>(is_swapped ? first : second, 1);
  std::size_t size = 0;
  for (std::uint32_t i = 0; i < parts.size(); ++i) {
    if (!parts[i].is_text()) {
      throw Fault{
          Code::E050,
          fmt::format("the list must hold strings, but element {} is of type {}", i, type_name(parts[i])),
          "convert the elements with `map(list, to_string)`"};
    }
    size += parts[i].size() + (i > 0 ? separator.size() : 0);
  }
  heap.tick(parts.size() + size / 16);
  char* const begin = heap.array<char>(size + 1);
  char* out = begin;
  for (std::uint32_t i = 0; i < parts.size(); ++i)
    out = copy_text(i > 0 ? copy_text(out, separator) : out, parts[i].text());
  return {begin, size};
}

std::int64_t length(Heap& heap, Text text) {
  tick_bytes(heap, text.size());
  const std::size_t ascii = ascii_prefix(text);
  return static_cast<std::int64_t>(ascii == text.size() ? ascii
                                                        : ascii + count_code_points(text.substr(ascii)));
}

Text substr(Heap& heap, Text text, std::int64_t start, std::optional<std::int64_t> end) {
  start = std::max<std::int64_t>(start, 0);
  if (end && *end <= start) return "";
  const std::size_t skipped = size_of_characters(text, static_cast<std::size_t>(start));
  text.remove_prefix(skipped);
  if (end) text = text.substr(0, size_of_characters(text, static_cast<std::size_t>(*end - start)));
  tick_bytes(heap, skipped + text.size());
  return text;
}

Value format(Heap& heap, Text pattern, Rest values) {
  tick_bytes(heap, pattern.size());
  const auto is_brace = [](char byte) { return byte == '{' || byte == '}'; };
  auto* const parts =
      heap.array<Value>(static_cast<std::size_t>(std::ranges::count_if(pattern, is_brace)) + 1);
  Value* part = parts;
  const auto add_text = [&](std::string_view text) {
    if (!text.empty()) *part++ = Value::string(text);
  };
  std::size_t used = 0;
  std::size_t begin = 0;
  for (std::size_t at = 0; at + 1 < pattern.size(); ++at) {
    if (!is_brace(pattern[at])) continue;
    const bool is_placeholder = pattern[at] == '{' && pattern[at + 1] == '}';
    if (!is_placeholder && pattern[at + 1] != pattern[at]) continue;
    add_text(pattern.substr(begin, at - begin + (is_placeholder ? 0 : 1)));
    if (is_placeholder && used++ < values.size()) {
      const Value value = values[used - 1];
      *part++ = value.tag() <= Tag::Symbol ? value : to_string(heap, value);
    }
    begin = ++at + 1;
  }
  if (used != values.size()) {
    fail(Code::E050, "the template has {} `{{}}`, but {} {} given", used, values.size(),
         values.size() == 1 ? "value is" : "values are");
  }
  add_text(pattern.substr(begin));
  return interpolate(heap, {parts, part});
}

bool regex_match(Context& context, Text text, Text pattern) {
  return context.patterns.matches(pattern, text);
}

Value regex_capture(Context& context, Text text, Text pattern) {
  const auto groups = context.patterns.capture(pattern, text);
  auto* const items = context.heap.array<Value>(groups.size());
  std::ranges::transform(groups, items,
                         [](const auto& group) { return group ? Value::string(*group) : Value(); });
  return wrap_list({items, groups.size()});
}

}  // namespace wcl::core::functions
