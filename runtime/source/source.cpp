#include "runtime/source/source.h"

#include <algorithm>
#include <cstring>

#include "runtime/fault/fault.h"
#include "runtime/platform/byte_vector.h"

namespace wcl::core {
namespace {

// Bytes 0x80 to 0x9F. The five that the code page leaves open keep their number, as on the web.
constexpr char16_t kWindows1252[32] = {0x20AC, 0x81,   0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021,
                                       0x02C6, 0x2030, 0x0160, 0x2039, 0x0152, 0x8D,   0x017D, 0x8F,
                                       0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                       0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x9D,   0x017E, 0x0178};

constexpr std::string_view kUtf32Little("\xFF\xFE\0\0", 4);
constexpr std::string_view kUtf32Big("\0\0\xFE\xFF", 4);

bool is_continuation(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

void append(std::string& text, char32_t code_point) {
  char bytes[4];
  text.append(bytes, write_utf8(bytes, code_point));
}

// False if it stopped at half a surrogate pair or half a unit.
bool from_utf16(std::string_view bytes, bool is_big_endian, std::string& text) {
  const auto unit = [&](std::size_t at) -> char32_t {
    const auto first = static_cast<unsigned char>(bytes[at]);
    const auto second = static_cast<unsigned char>(bytes[at + 1]);
    return static_cast<char32_t>(is_big_endian ? first << 8 | second : second << 8 | first);
  };
  std::size_t at = 0;
  for (; at + 1 < bytes.size(); at += 2) {
    char32_t code_point = unit(at);
    if ((code_point & 0xF800) == 0xD800) {
      if (code_point >= 0xDC00 || at + 3 >= bytes.size() || (unit(at + 2) & 0xFC00) != 0xDC00) return false;
      at += 2;
      code_point = 0x10000 + ((code_point & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    append(text, code_point);
  }
  return at == bytes.size();
}

void from_single_bytes(std::string_view bytes, Encoding encoding, std::string& text) {
  for (const char byte : bytes) {
    const auto number = static_cast<unsigned char>(byte);
    const bool is_remapped = encoding == Encoding::Windows1252 && number >= 0x80 && number < 0xA0;
    append(text, is_remapped ? kWindows1252[number - 0x80] : number);
  }
}

std::size_t valid_prefix(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    const auto lead = static_cast<unsigned char>(bytes[at]);
    const std::size_t size = lead < 0x80 ? 1 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (lead == 0 || (size > 1 && !is_utf8(bytes.substr(at, size)))) break;
    at += size;
  }
  return at;
}

// Copies with each CRLF and CR as `\n`, and pads.
void keep_copy(SourceFile& file, std::string_view text) {
  const std::shared_ptr<char[]> copy(new char[text.size() + kPadding]);
  char* out = copy.get();
  while (!text.empty()) {
    const std::size_t size = std::min(text.find('\r'), text.size());
    out = std::copy_n(text.data(), size, out);
    text.remove_prefix(std::min(size + 1, text.size()));
    if (text.data()[-1] == '\r' && !text.starts_with('\n')) *out++ = '\n';
  }
  std::memset(out, 0, kPadding);
  file.text = {copy.get(), out};
  file.owner = copy;
}

[[noreturn]] void refuse(SourceFile& file, std::string_view readable, std::string message, std::string note) {
  keep_copy(file, readable);
  throw Fault{Code::E004, std::move(message), std::move(note), &file,
              static_cast<std::uint32_t>(file.text.size())};
}

void require_utf8(SourceFile& file, std::string_view text) {
  if (is_utf8(text)) return;
  const std::size_t valid = valid_prefix(text);
  const bool is_utf16 = text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF");
  refuse(file, text.substr(0, valid),
         fmt::format("byte 0x{:02X} is not UTF-8", static_cast<unsigned char>(text[valid])),
         fmt::format("the file may be in {}; save it as UTF-8",
                     is_utf16 ? "UTF-16" : "Windows-1252 or Latin-1"));
}

// The compiler turns the inner loop into vector instructions, since its length is fixed and its sum is a
// byte.
std::uint32_t count_line_ends(std::string_view text) {
  constexpr std::size_t kPiece = 128;
  std::uint32_t count = 0;
  for (; text.size() >= kPiece; text.remove_prefix(kPiece)) {
    std::uint8_t in_piece = 0;
    for (std::size_t i = 0; i < kPiece; ++i) in_piece += static_cast<std::uint8_t>(text[i] == '\n');
    count += in_piece;
  }
  return count + static_cast<std::uint32_t>(std::ranges::count(text, '\n'));
}

// A long text is checked a part at a time, so that it comes from memory only once.
bool is_utf8_without_returns(std::string_view text) {
  constexpr std::size_t kPart = std::size_t{32} << 10;
  while (!text.empty()) {
    std::size_t size = std::min(kPart, text.size());
    while (size < text.size() && is_continuation(text[size])) ++size;
    const std::string_view part = text.substr(0, size);
    if (!is_utf8(part) || part.find('\r') != std::string_view::npos) return false;
    text.remove_prefix(size);
  }
  return true;
}

}  // namespace

void decode(SourceFile& file, FileBytes bytes, Budget& budget, Encoding assumed) {
  std::string_view text = bytes.bytes;
  budget.charge(text.size());
  file.encoding = assumed;
  if (const std::string_view mark = text.substr(0, 4); mark == kUtf32Little || mark == kUtf32Big)
    refuse(file, "", "the file is in UTF-32", "save it as UTF-8");
  if (text.starts_with("\xEF\xBB\xBF")) {
    file.encoding = Encoding::Utf8WithMark;
    text.remove_prefix(3);
  } else if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) {
    file.encoding = text[0] == '\xFF' ? Encoding::Utf16Little : Encoding::Utf16Big;
    text.remove_prefix(2);
  }

  if (file.encoding != Encoding::Utf8 && file.encoding != Encoding::Utf8WithMark) {
    std::string converted;
    if (file.encoding == Encoding::Windows1252 || file.encoding == Encoding::Latin1) {
      from_single_bytes(text, file.encoding, converted);
    } else if (!from_utf16(text, file.encoding == Encoding::Utf16Big, converted)) {
      refuse(file, converted, "the UTF-16 text is broken here",
             "the file may be cut short; save it again, as UTF-8");
    }
    budget.charge(converted.size());
    budget.refund(bytes.bytes.size());
    return keep_copy(file, converted);
  }

  if (const std::size_t zero = text.substr(0, 4).find('\0'); zero != std::string_view::npos) {
    refuse(file, text.substr(0, valid_prefix(text)), "the file is not UTF-8: it has a zero byte",
           "it may be UTF-16 without a byte-order mark, or no text at all; save it as UTF-8");
  }
  if (!bytes.is_padded || !is_utf8_without_returns(text)) {
    require_utf8(file, text);
    return keep_copy(file, text);
  }
  file.text = text;
  file.owner = std::move(bytes.owner);
}

// NOLINTNEXTLINE(performance-unnecessary-value-param): it takes its bytes as `decode` does.
void decode_exactly(SourceFile& file, FileBytes bytes, Budget& budget) {
  budget.charge(bytes.bytes.size());
  require_utf8(file, bytes.bytes);
  const auto copy = std::make_shared<std::string>(bytes.bytes.size() + kPadding, '\0');
  std::ranges::copy(bytes.bytes, copy->begin());
  file.text = {copy->data(), bytes.bytes.size()};
  file.owner = copy;
}

char* write_utf8(char* out, char32_t code_point) {
  const int more = code_point < 0x80 ? 0 : code_point < 0x800 ? 1 : code_point < 0x10000 ? 2 : 3;
  constexpr char32_t kLead[] = {0, 0xC0, 0xE0, 0xF0};
  *out++ = static_cast<char>(kLead[more] | code_point >> (6 * more));
  for (int i = more - 1; i >= 0; --i) *out++ = static_cast<char>(0x80 | (code_point >> (6 * i) & 0x3F));
  return out;
}

std::size_t count_code_points(std::string_view text) {
  std::size_t count = text.size();
  for (; kHasByteVectors && text.size() >= kVectorBytes; text.remove_prefix(kVectorBytes)) {
    // As signed numbers, the continuation bytes are those below -64.
    count -= sum_of_bytes((load_vector(text.data()) < -64) & 1);
  }
  return count - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation));
}

Position position_of(std::string_view text, std::size_t offset) {
  const std::string_view before = text.substr(0, offset);
  const std::string_view line = before.substr(before.rfind('\n') + 1);
  return {count_line_ends(before) + 1, static_cast<std::uint32_t>(count_code_points(line)) + 1};
}

SourceFile& SourceSet::add(std::unique_ptr<SourceFile> file) {
  const std::lock_guard lock(mutex_);
  if (next_base_ + file->text.size() >= UINT32_MAX)
    fail(Code::E057, "the document's files exceed 4 GiB together");
  file->base = static_cast<std::uint32_t>(next_base_);
  next_base_ += file->text.size() + 1;
  return *files_.emplace_back(std::move(file));
}

const SourceFile* SourceSet::file_at(Loc place) const {
  const auto after = std::ranges::upper_bound(files_, static_cast<std::uint32_t>(place), {},
                                              [](const auto& file) { return file->base; });
  return after == files_.begin() ? nullptr : after[-1].get();
}

}  // namespace wcl::core
