#include <cstring>

#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "runtime/platform/text_search.h"
#include "runtime/text/short_text.h"
#include "runtime/text/white_space.h"
#include "stdlib/characters.h"
#include "stdlib/functions.h"
#include "stdlib/recall.h"

namespace wcl::core::functions {
namespace {

// Calls `visit` with each piece between separators, or with each character if the separator is empty.
template <typename Visit>
void for_each_piece(Heap& heap, Text text, Text separator, Visit visit) {
  heap.tick_bytes(text.size());
  if (separator.empty() && text.empty()) return;
  for (;;) {
    heap.tick();
    const std::size_t size = separator.empty() ? size_of_characters(text, 1) : find_text(text, separator);
    visit(text.substr(0, size));
    if (size >= text.size()) return;
    text.remove_prefix(size + separator.size());
  }
}

}  // namespace

Text trim(Heap& heap, Text text) {
  const Text trimmed = trim_white_space(text);
  heap.tick_bytes(text.size() - trimmed.size());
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
  heap.tick_bytes(text.size());
  return part.empty() || find_text(text, part) != Text::npos;
}

Text replace(Heap& heap, Text text, Text from, Text to) {
  std::size_t pieces = 0;
  for_each_piece(heap, text, from, [&](Text /*piece*/) { ++pieces; });
  // An empty `from` is found before each character and at the end.
  const std::size_t matches = from.empty() ? pieces + 1 : pieces - 1;
  if (matches == 0) return text;
  const std::size_t size = text.size() - matches * from.size() + matches * to.size();
  heap.tick_bytes(size);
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

std::int64_t length(Context& context, Text text) {
  return static_cast<std::int64_t>(count_characters(context, text));
}

Text substr(Context& context, Text text, std::int64_t start, std::optional<std::int64_t> end) {
  const auto clamped = [&](std::int64_t count) {
    return static_cast<std::size_t>(std::clamp<std::int64_t>(count, 0, std::ssize(text)));
  };
  const std::size_t first = clamped(start);
  const std::size_t last = end ? clamped(*end) : text.size();
  if (last <= first) return "";
  const std::size_t skipped = offset_of_character(context, text, first);
  if (last == text.size()) return text.substr(skipped);
  constexpr std::size_t kFewCharacters = 256;
  const bool is_short = last - first <= kFewCharacters;
  return text.substr(skipped, is_short ? size_of_characters(text.substr(skipped), last - first)
                                       : offset_of_character(context, text, last) - skipped);
}

Value format(Heap& heap, Text pattern, Rest values) {
  heap.tick_bytes(pattern.size());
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
    const bool is_foreign =
        used < values.size() && (pattern.find('%') != pattern.npos ||
                                 std::ranges::count(pattern, '{') > static_cast<std::ptrdiff_t>(used));
    throw Fault{Code::E050,
                fmt::format("the template has {} `{{}}`, but {} {} given", used, values.size(),
                            values.size() == 1 ? "value is" : "values are"),
                is_foreign ? "`{}` is the only placeholder, and takes no name or width; for `{:03}`, give it "
                             "`pad_left(n, 3, \"0\")`"
                           : ""};
  }
  add_text(pattern.substr(begin));
  return interpolate(heap, {parts, part});
}

}  // namespace wcl::core::functions
