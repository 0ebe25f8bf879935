#include "runtime/formats/display.h"

#include <algorithm>
#include <charconv>

#include "runtime/fault/fault.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/platform/shortest_float.h"
#include "runtime/text/short_text.h"

namespace wcl::core {
namespace {

// The longest double without an exponent has 309 digits before the point, or 324 after it.
constexpr std::size_t kLongestNumber = 350;

// The shortest digits that read back, moved by the exponent. Fixed notation would spell 1e23 with noise.
char* write_plain_float(char* out, double number) {
  char scientific[32];
  const char* end = write_shortest(scientific, std::end(scientific), number, std::chars_format::scientific);
  const std::string_view text(scientific, end);
  const std::size_t mark = text.find('e');
  int exponent = 0;
  std::from_chars(scientific + mark + (text[mark + 1] == '+' ? 2 : 1), end, exponent);
  if (text[0] == '-') *out++ = '-';
  if (exponent < 0) out = std::fill_n(copy_text(out, "0."), -exponent - 1, '0');
  int before_point = exponent + 1;
  for (const char digit : text.substr(0, mark)) {
    if (digit == '-' || digit == '.') continue;
    if (before_point-- == 0 && exponent >= 0) *out++ = '.';
    *out++ = digit;
  }
  return std::fill_n(out, std::max(before_point, 0), '0');
}

[[noreturn]] void refuse_part(Value value) {
  throw Fault{Code::E050, fmt::format("a {} cannot be interpolated", type_name(value)),
              "use `join`, `to_string` or `json_encode` to make it a string"};
}

inline std::size_t longest_scalar(Value value) {
  switch (value.tag()) {
    case Tag::String:
    case Tag::Identifier: return value.size();
    case Tag::Symbol: return value.as_symbol().text.size() + 1;
    case Tag::Float: return kLongestNumber;
    case Tag::Null:
    case Tag::Bool:
    case Tag::Int: return 20;
    default: refuse_part(value);
  }
}

char* write_scalar(char* out, Value value) {
  switch (value.tag()) {
    case Tag::String:
    case Tag::Identifier: return copy_text(out, value.text());
    case Tag::Int: return write_int(out, value.as_int());
    case Tag::Float: return write_plain_float(out, value.as_float());
    case Tag::Bool: return copy_text(out, value.as_bool() ? "true" : "false");
    case Tag::Symbol: return copy_text(copy_text(out, ":"), value.as_symbol().text);
    default: return copy_text(out, "null");
  }
}

// Spells containers, leaving the leaves and the decision to stop to `Out`.
template <typename Out>
void spell(Out& out, Value value) {
  if (value.is(Tag::Tensor)) value = value.as_tensor().nested;
  if (value.is_sequence()) {
    out.text("[");
    const Sequence elements(value);
    for (std::uint32_t i = 0; i < elements.size() && out.goes_on(i); ++i) spell(out, elements[i]);
    out.text("]");
  } else if (value.is_map() || (value.is(Tag::Block) && out.opens_blocks)) {
    out.text("{");
    const Fields fields(value);
    for (std::uint32_t i = 0; i < fields.size() && out.goes_on(i); ++i) {
      out.text(fields.key(i));
      out.text(" = ");
      spell(out, out.hides(fields, i) ? Value::identifier("<redacted>") : fields.value(i));
    }
    out.text("}");
  } else if (value.is(Tag::Function) || value.is(Tag::Block)) {
    out.text(value.is(Tag::Block) ? "<block>" : "<function>");
  } else {
    out.leaf(value);
  }
}

struct WholeText {
  static constexpr bool opens_blocks = true;
  Heap& heap;
  std::pmr::string result;

  static bool hides(const Fields& /*fields*/, std::uint32_t /*index*/) { return false; }
  void text(std::string_view part) { result += part; }
  bool goes_on(std::uint32_t index) {
    heap.tick();
    if (index > 0) result += ", ";
    return true;
  }
  void leaf(Value value) {
    const std::size_t size = result.size();
    heap.tick_bytes(longest_scalar(value));
    result.resize(size + longest_scalar(value));
    result.resize(static_cast<std::size_t>(write_scalar(result.data() + size, value) - result.data()));
  }
};

struct ShortText {
  static constexpr bool opens_blocks = false;
  static constexpr std::size_t kLongest = 120;
  std::span<const std::string_view> sensitive_keys;
  std::string result{};

  bool hides(const Fields& fields, std::uint32_t index) const {
    const auto lower = [](char letter) { return letter >= 'A' && letter <= 'Z' ? letter + 32 : letter; };
    const auto is_its_key = [&](std::string_view key) {
      return std::ranges::equal(key, fields.key(index), {}, lower, lower);
    };
    return fields.is_sensitive(index) || std::ranges::any_of(sensitive_keys, is_its_key);
  }
  void text(std::string_view part) { result += part.substr(0, kLongest); }
  bool goes_on(std::uint32_t index) {
    if (index > 0) result += ", ";
    if (result.size() > kLongest) result += "...";
    return result.size() <= kLongest;
  }
  void leaf(Value value) {
    if (value.is_text() && value.size() > kLongest) {
      result += fmt::format("a {} of {} bytes", type_name(value), value.size());
    } else if (value.is(Tag::String)) {
      result += fmt::format("\"{}\"", value.text());
    } else if (value.is(Tag::Float)) {
      const std::string number = fmt::format("{}", value.as_float());
      result += number.find_first_of(".e") == std::string::npos ? number + ".0" : number;
    } else {
      std::string room(longest_scalar(value), ' ');
      result.append(room.data(), write_scalar(room.data(), value));
    }
  }
};

}  // namespace

Value interpolate(Heap& heap, std::span<const Value> parts) {
  std::size_t longest = 1;
  for (const Value part : parts) longest += part.is_text() ? part.size() : longest_scalar(part);
  // `"${text}..."` and `"...${text}"` in a fold are as linear as `+`.
  constexpr std::uint32_t kLongText = 256;
  const auto is_long = [](Value part) { return part.is(Tag::String) && part.size() > kLongText; };
  if (longest > kLongText && parts.size() > 1) [[unlikely]] {
    if (is_long(parts.front())) {
      Value result = parts.front();
      for (const Value part : parts.subspan(1))
        result = join_strings(heap, result, part.is_text() ? part : interpolate(heap, {&part, 1}));
      return result;
    }
    if (is_long(parts.back()) && std::ranges::count_if(parts, is_long) == 1)
      return join_strings(heap, interpolate(heap, parts.first(parts.size() - 1)), parts.back());
  }
  heap.tick_bytes(longest);
  char* text = heap.begin_text(longest);
  char* out = text;
  for (const Value part : parts) out = part.is_text() ? copy_text(out, part.text()) : write_scalar(out, part);
  const auto size = static_cast<std::size_t>(out - text);
  heap.end_text(out);
  return Value::string({text, size});
}

Value display(Heap& heap, Value value) {
  if (value.is(Tag::String)) return value;
  if (value.tag() <= Tag::Symbol) return interpolate(heap, {&value, 1});
  WholeText out{heap, std::pmr::string(&heap.budget())};
  spell(out, value);
  return make_string(heap, out.result);
}

std::string quote(Value value, std::span<const std::string_view> sensitive_keys) {
  ShortText out{sensitive_keys};
  spell(out, value);
  return out.result;
}

}  // namespace wcl::core
