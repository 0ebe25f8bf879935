#include "cli/lsp/protocol/text.h"

#include <algorithm>
#include <optional>

#include "runtime/fault/fault.h"

namespace wcl::lsp {
namespace {

bool is_continuation(char byte) { return (byte & 0xC0) == 0x80; }

std::uint32_t width_of(std::string_view text, Unit unit) {
  if (unit == Unit::Utf8) return static_cast<std::uint32_t>(text.size());
  const auto takes_a_pair = [](char byte) { return (byte & 0xF8) == 0xF0; };
  return static_cast<std::uint32_t>(core::count_code_points(text)) +
         static_cast<std::uint32_t>(std::ranges::count_if(text, takes_a_pair));
}

// The size of the longest run of whole characters at the start of the line that is at most `width` wide.
// With no unit, each character counts as one.
std::uint32_t size_within(std::string_view text, std::uint32_t width, std::optional<Unit> unit) {
  std::uint32_t size = 0;
  while (size < text.size() && text[size] != '\n' && text[size] != '\r') {
    std::uint32_t end = size + 1;
    while (end < text.size() && is_continuation(text[end])) ++end;
    const std::uint32_t taken = unit ? width_of(text.substr(size, end - size), *unit) : 1;
    if (taken > width) break;
    width -= taken;
    size = end;
  }
  return size;
}

Data write_position(Position position) {
  return Data::map({{"line", position.line}, {"character", position.character}});
}

}  // namespace

Position read_position(const Value& position) {
  // Editors send the largest number that they have to mean the end.
  const auto read = [](const Value& number) {
    return number.get<double>() >= UINT32_MAX ? UINT32_MAX : number.get<std::uint32_t>();
  };
  return {read(position["line"]), read(position["character"])};
}

bool Buffer::starts_line(std::size_t offset) const {
  return offset == 0 || bytes_[offset - 1] == '\n' || (bytes_[offset - 1] == '\r' && bytes_[offset] != '\n');
}

void Buffer::move_to_line(std::uint32_t line) {
  for (; line_ > line; --line_) {
    while (!starts_line(--line_begin_)) {
    }
  }
  for (std::size_t at = line_begin_ + 1; line_ < line && at <= bytes_.size(); ++at) {
    if (!starts_line(at)) continue;
    line_begin_ = at;
    ++line_;
  }
}

std::size_t Buffer::offset_of(Position position, Unit unit) {
  move_to_line(position.line);
  if (line_ < position.line) return bytes_.size();
  return line_begin_ + size_within(std::string_view(bytes_).substr(line_begin_), position.character, unit);
}

void Buffer::assign(std::string_view text) {
  bytes_ = text;
  line_begin_ = line_ = 0;
}

void Buffer::apply(const Value& change, Unit unit) {
  const std::string_view text = change["text"].as_string();
  const Value range = change["range"];
  if (!range.exists() || range.is_null()) return assign(text);
  std::size_t end = offset_of(read_position(range["end"]), unit);
  std::size_t begin = offset_of(read_position(range["start"]), unit);
  if (begin > end) std::swap(begin, end);
  // The edit may join a CR before it to an LF, so a line that starts at the edit is no safe place to stay.
  while (line_ > 0 && line_begin_ >= begin) move_to_line(line_ - 1);
  bytes_.replace(begin, end - begin, text);
}

Text::Text(std::string path, FileContent content, Unit unit, bool is_buffer, core::Encoding assumed)
    : content_(std::move(content)), unit_(unit) {
  source_.name = source_.path = std::move(path);
  core::Budget budget{core::Limits()};
  try {
    core::decode(source_, {content_.bytes, content_.owner, content_.is_padded}, budget, assumed);
  } catch (const core::Fault&) {  // The text ends at the fault, which evaluation reports.
    is_whole_ = false;
  }
  if (is_buffer && source_.encoding == core::Encoding::Utf8WithMark) mark_width_ = width_of("\uFEFF", unit);
  known_position_.character = mark_width_;
}

std::string_view Text::line_end() const {
  const std::string_view rest =
      content_.bytes.substr(std::min(content_.bytes.find_first_of("\r\n"), content_.bytes.size()));
  return rest.starts_with("\r\n") ? "\r\n" : rest.starts_with('\r') ? "\r" : "\n";
}

Text Text::with(std::string text) const { return {path(), FileContent(std::move(text)), unit_, false}; }

const std::vector<std::uint32_t>& Text::lines() const {
  if (!lines_.empty()) return lines_;
  std::size_t begin = 0;
  do {
    lines_.push_back(static_cast<std::uint32_t>(begin));
    begin = view().find('\n', begin) + 1;
  } while (begin != 0);
  return lines_;
}

TextRange Text::line(std::uint32_t number) const {
  if (number >= lines().size()) return {size(), size()};
  return {lines_[number], number + std::size_t{1} < lines_.size() ? lines_[number + 1] - 1 : size()};
}

std::uint32_t Text::line_of(std::uint32_t offset) const {
  const auto& begins = lines();
  return static_cast<std::uint32_t>(std::ranges::upper_bound(begins, offset) - begins.begin() - 1);
}

TextRange Text::line_around(std::uint32_t offset) const { return line(line_of(offset)); }

std::uint32_t Text::offset_of(Position position) const {
  if (position.line == 0) position.character -= std::min(position.character, mark_width_);
  const TextRange range = line(position.line);
  return range.begin + size_within(view(range), position.character, unit_);
}

std::uint32_t Text::offset_of(core::Position position) const {
  if (position.line == 0 || position.column == 0) return 0;
  const TextRange range = line(position.line - 1);
  return range.begin + size_within(view(range), position.column - 1, std::nullopt);
}

Position Text::position_of(std::uint32_t offset) const {
  offset = std::min(offset, size());
  if (const std::uint32_t number = line_of(offset); number != known_position_.line) {
    known_offset_ = lines_[number];
    known_position_ = {number, number == 0 ? mark_width_ : 0};
  }
  if (offset >= known_offset_) {
    known_position_.character += width_of(view({known_offset_, offset}), unit_);
  } else {
    known_position_.character -= width_of(view({offset, known_offset_}), unit_);
  }
  known_offset_ = offset;
  return known_position_;
}

TextRange Text::read_range(const Value& range) const {
  const std::uint32_t begin = offset_of(read_position(range["start"]));
  return {begin, std::max(begin, offset_of(read_position(range["end"])))};
}

Data Text::write_range(TextRange range) const {
  return Data::map(
      {{"start", write_position(position_of(range.begin))}, {"end", write_position(position_of(range.end))}});
}

Data Text::write_edit(TextRange range, std::string_view replacement) const {
  return Data::map({{"range", write_range(range)}, {"newText", replacement}});
}

}  // namespace wcl::lsp
