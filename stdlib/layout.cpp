// The builtins that pad, indent and repeat text.
#include <algorithm>

#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "runtime/source/source.h"
#include "runtime/text/short_text.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

std::size_t require_count(std::int64_t count, std::string_view name) {
  if (count < 0) fail(Code::E050, "the {} cannot be negative, but is {}", name, count);
  return static_cast<std::size_t>(count);
}

// Room for `fixed` bytes, and `count` times `each` more.
std::span<char> allocate_text(Heap& heap, std::size_t fixed, std::size_t count, std::size_t each) {
  heap.budget().require(count, each);
  const std::size_t size = fixed + count * each;
  heap.tick_bytes(size);
  return {heap.array<char>(size + 1), size};
}

char* write_repeated(char* out, Text text, std::size_t count) {
  const std::size_t size = text.size() * count;
  if (size > 0) copy_text(out, text);
  for (std::size_t done = text.size(); done < size; done *= 2)
    std::copy_n(out, std::min(done, size - done), out + done);
  return out + size;
}

enum class Side : std::uint8_t { Left, Right };

Text pad(Heap& heap, Value value, std::int64_t width, Text fill, Side side) {
  if (!value.is_text() && !value.is(Tag::Int)) refuse_argument(0, "a string or an int", value);
  if (count_code_points(fill) != 1)
    fail(Code::E050, "the fill must be one character, but is {}", quote(Value::string(fill)));
  const Text text = value.is_text() ? value.text() : display(heap, value).text();
  const std::size_t wanted = require_count(width, "width");
  const std::size_t length = count_code_points(text);
  if (length >= wanted) return text;
  const std::span<char> room = allocate_text(heap, text.size(), wanted - length, fill.size());
  const std::size_t before = side == Side::Right ? text.size() : fill == "0" && text.starts_with('-') ? 1 : 0;
  copy_text(write_repeated(copy_text(room.data(), text.substr(0, before)), fill, wanted - length),
            text.substr(before));
  return {room.data(), room.size()};
}

}  // namespace

Text pad_left(Heap& heap, Value value, std::int64_t width, std::optional<Text> fill) {
  return pad(heap, value, width, fill.value_or(" "), Side::Left);
}

Text pad_right(Heap& heap, Value value, std::int64_t width, std::optional<Text> fill) {
  return pad(heap, value, width, fill.value_or(" "), Side::Right);
}

Text indent(Heap& heap, Text text, std::int64_t spaces) {
  const std::size_t count = require_count(spaces, "count");
  const auto starts_line = [&](std::size_t at) {
    return text[at] != '\n' && (at == 0 || text[at - 1] == '\n');
  };
  std::size_t lines = 0;
  for (std::size_t at = 0; at < text.size(); ++at) lines += starts_line(at) ? 1U : 0U;
  const std::span<char> room = allocate_text(heap, text.size(), lines, count);
  char* out = room.data();
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (starts_line(at)) out = std::fill_n(out, count, ' ');
    *out++ = text[at];
  }
  return {room.data(), room.size()};
}

Text repeat(Heap& heap, Text text, std::int64_t times) {
  const std::size_t count = require_count(times, "count");
  const std::span<char> room = allocate_text(heap, 0, count, text.size());
  write_repeated(room.data(), text, count);
  return {room.data(), room.size()};
}

}  // namespace wcl::core::functions
