#include "cli/io/saved_file.h"

#include <bit>

#include "cli/console/signals.h"
#include "cli/io/input.h"
#include "frontend/syntax/secrets.h"
#include "runtime/fault/fault.h"

namespace wcl::cli {
namespace {

using core::Encoding;

void append_utf16(std::string& bytes, std::string_view text, bool is_big_endian) {
  const auto append_unit = [&](char32_t unit) {
    bytes += static_cast<char>(is_big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(is_big_endian ? unit : unit >> 8);
  };
  for (std::size_t at = 0; at < text.size();) {
    const auto lead = static_cast<unsigned char>(text[at++]);
    const int ones = std::countl_one(lead);
    char32_t code_point = lead & (0x7FU >> ones);
    for (int i = 1; i < ones; ++i) code_point = code_point << 6 | (static_cast<char32_t>(text[at++]) & 0x3F);
    if (code_point >= 0x10000) append_unit(0xD800 + ((code_point - 0x10000) >> 10));
    append_unit(code_point >= 0x10000 ? 0xDC00 + (code_point & 0x3FF) : code_point);
  }
}

}  // namespace

SavedFile::SavedFile(const std::string& operand, const core::Limits& limits)
    : budget_(limits), bytes_(read_input(operand, MappedFileSystem(limits.max_memory), limits.max_memory)) {
  auto file = std::make_unique<core::SourceFile>();
  file->name = input_name(operand);
  try {
    core::decode(*file, bytes_, budget_);
  } catch (const core::Fault& fault) {
    if (fault.is_fatal()) throw;
    decoding_reports_.add({fault.code, file->loc(fault.offset), fault.message, {{fault.note}}});
  }
  sources_.add(std::move(file));
}

void SavedFile::report(const core::Reports& reports, Reporter& reporter) const {
  const auto ranges = [](const core::SourceFile& file) { return core::sensitive_ranges(file, {}); };
  reporter.report(core::render(reports, sources_, {.values = {}, .keys = {}, .ranges = ranges}));
}

bool SavedFile::check_syntax(Reporter& reporter,
                             const std::function<void(const core::OutlineTree&)>& see) const {
  core::Outline piece{{}, {}, decoding_reports_};
  if (!piece.reports.has_errors()) {
    const Progress progress("reading", source().name);
    core::scan_outline(source(), piece, [&] {
      budget_.check_clock();
      if (see && !piece.reports.has_errors()) see(core::OutlineTree(source().text, piece));
    });
  }
  if (piece.reports.has_errors()) report(piece.reports, reporter);
  return !piece.reports.has_errors();
}

std::string SavedFile::saved_as(std::string text) const {
  if (source().encoding == Encoding::Utf8 && usual_line_end() == "\n") return text;
  std::string bytes(bytes_.bytes.substr(0, mark_size()));
  append_encoded(bytes, text);
  return bytes;
}

std::string SavedFile::spliced(std::span<const Splice> splices) const {
  const std::string_view text = source().text;
  std::string bytes;
  bytes.reserve(bytes_.bytes.size() + (splices.empty() ? 0 : splices[0].text.size() * 4));
  bytes += bytes_.bytes.substr(0, mark_size());
  std::size_t in_bytes = mark_size();
  std::size_t in_text = 0;
  for (const auto& [range, replacement] : splices) {
    const std::size_t begin = skip(in_bytes, text.substr(in_text, range.begin - in_text));
    bytes += bytes_.bytes.substr(in_bytes, begin - in_bytes);
    append_encoded(bytes, replacement);
    in_bytes = skip(begin, text.substr(range.begin, range.end - range.begin));
    in_text = range.end;
  }
  bytes += bytes_.bytes.substr(in_bytes);
  return bytes;
}

std::size_t SavedFile::mark_size() const {
  return is_utf16() ? 2 : source().encoding == Encoding::Utf8WithMark ? 3 : 0;
}

bool SavedFile::is_utf16() const {
  return source().encoding == Encoding::Utf16Little || source().encoding == Encoding::Utf16Big;
}

char16_t SavedFile::unit_at(std::size_t offset) const {
  if (offset >= bytes_.bytes.size()) return 0;
  const auto first = static_cast<unsigned char>(bytes_.bytes[offset]);
  if (!is_utf16()) return first;
  const auto second = static_cast<unsigned char>(bytes_.bytes[offset + 1]);
  return static_cast<char16_t>(source().encoding == Encoding::Utf16Big ? first << 8 | second
                                                                       : second << 8 | first);
}

std::size_t SavedFile::skip(std::size_t offset, std::string_view text) const {
  if (!is_utf16() && bytes_.bytes.size() == mark_size() + source().text.size()) return offset + text.size();
  const std::size_t unit = is_utf16() ? 2 : 1;
  for (const char byte : text) {
    if (byte == '\n' && unit_at(offset) == '\r' && unit_at(offset + unit) == '\n') offset += unit;
    const int ones = unit == 2 ? std::countl_one(static_cast<unsigned char>(byte)) : 0;
    offset += ones == 1 ? 0 : ones == 4 ? 2 * unit : unit;
  }
  return offset;
}

std::string_view SavedFile::usual_line_end() const {
  if (bytes_.bytes.find('\r') == std::string_view::npos) return "\n";
  const std::size_t unit = is_utf16() ? 2 : 1;
  std::size_t feeds = 0;
  std::size_t returns = 0;
  std::size_t pairs = 0;
  for (std::size_t at = mark_size(); at < bytes_.bytes.size(); at += unit) {
    const char16_t here = unit_at(at);
    if (here == '\n') ++feeds;
    if (here != '\r') continue;
    const bool is_pair = unit_at(at + unit) == '\n';
    ++(is_pair ? pairs : returns);
    if (is_pair) at += unit;
  }
  if (feeds >= pairs && feeds >= returns) return "\n";
  return pairs >= returns ? "\r\n" : "\r";
}

void SavedFile::append_encoded(std::string& bytes, std::string_view text) const {
  const auto append = [&](std::string_view part) {
    if (is_utf16()) return append_utf16(bytes, part, source().encoding == Encoding::Utf16Big);
    bytes += part;
  };
  const std::string_view line_end = text.find('\n') == std::string_view::npos ? "" : usual_line_end();
  for (std::size_t end = 0; (end = text.find('\n')) != std::string_view::npos; text.remove_prefix(end + 1)) {
    append(text.substr(0, end));
    append(line_end);
  }
  append(text);
}

}  // namespace wcl::cli
