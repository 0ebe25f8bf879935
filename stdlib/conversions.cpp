// Conversions between types, and encodings of text.
#include <absl/strings/escaping.h>
#include <sha2.h>

#include <charconv>
#include <cmath>
#include <string>

#include "runtime/fault/fault.h"
#include "runtime/formats/display.h"
#include "runtime/formats/output_size.h"
#include "runtime/platform/float_text.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

template <typename Parsed>
Parsed parse_number(Value value, const char* kind) {
  Text text = value.text();
  if (text.size() > 1 && text[0] == '+' && text[1] != '-') text.remove_prefix(1);
  Parsed number = 0;
  const char* const last = text.data() + text.size();
  const auto [end, error] = number_from_chars(text.data(), last, number);
  // `from_chars` also reads "inf" and "nan".
  if (end != last || error == std::errc::invalid_argument || !std::isfinite(static_cast<double>(number))) {
    fail(Code::E050, "{} is not {}", quote(value), kind);
  }
  if (error != std::errc()) fail(Code::E055, "{} is out of range for {}", quote(value), kind);
  return number;
}

}  // namespace

void require_room_for_text(Heap& heap, Value value) {
  if (value.tag() <= Tag::Symbol) return;
  const std::uint64_t least = measure_output(value, false, heap.budget().limits().max_memory).least;
  heap.budget().require(least, 1);
  heap.tick(least / 16);
}

Value to_string(Heap& heap, Value value) {
  require_room_for_text(heap, value);
  return display(heap, value);
}

std::int64_t to_int(Value value) {
  if (value.is(Tag::String)) {
    constexpr std::uint32_t kSafeDigits = 18;
    if (value.size() - 1 < kSafeDigits) {
      std::uint64_t number = 0;
      bool is_digits = true;
      for (const char byte : value.text()) {
        const auto digit = static_cast<unsigned char>(byte - '0');
        is_digits &= digit < 10;
        number = number * 10 + digit;
      }
      if (is_digits) return static_cast<std::int64_t>(number);
    }
    return parse_number<std::int64_t>(value, "an integer");
  }
  if (value.is(Tag::Int) || value.is(Tag::Bool)) return value.as_int();
  if (value.is(Tag::Float)) return checked_int(std::trunc(value.as_float()));
  refuse_argument(0, "a string, a number or a bool", value);
}

double to_float(Value value) {
  if (value.is(Tag::String)) return parse_number<double>(value, "a number");
  if (value.is_number()) return value.as_number();
  if (value.is(Tag::Bool)) return value.as_bool() ? 1 : 0;
  refuse_argument(0, "a string, a number or a bool", value);
}

bool to_bool(Value value) {
  if (value.is(Tag::Bool) || value.is(Tag::Int)) return value.bits() != 0;
  if (!value.is(Tag::String)) refuse_argument(0, "a string, an int or a bool", value);
  if (value.text() != "true" && value.text() != "false") {
    fail(Code::E050, "{} is neither \"true\" nor \"false\"", quote(value));
  }
  return value.text() == "true";
}

Text sha256(Heap& heap, Text text) {
  constexpr std::size_t kPiece = std::size_t{64} << 10;
  SHA2_CTX state;
  SHA256Init(&state);
  for (std::size_t at = 0; at < text.size(); at += kPiece) {
    const Text piece = text.substr(at, kPiece);
    heap.tick(piece.size());
    SHA256Update(&state, reinterpret_cast<const std::uint8_t*>(piece.data()), piece.size());
  }
  return SHA256End(&state, heap.array<char>(SHA256_DIGEST_STRING_LENGTH));
}

Text base64_encode(Heap& heap, Text text) {
  heap.budget().require(text.size(), 3);
  heap.tick(text.size() / 4);
  return heap.text(absl::Base64Escape({text.data(), text.size()}));
}

Text base64_decode(Heap& heap, Text text) {
  heap.tick(text.size() / 4);
  std::string bytes;
  // Abseil also takes a point for padding.
  if (text.find('.') != Text::npos || !absl::Base64Unescape({text.data(), text.size()}, &bytes)) {
    fail(Code::E050, "the text is not Base64");
  }
  if (!is_utf8(bytes)) fail(Code::E050, "the decoded bytes are not UTF-8");
  return heap.text(bytes);
}

}  // namespace wcl::core::functions
