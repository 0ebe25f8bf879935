// Texts, and the protocol's positions in them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/source/diagnostics.h"
#include "wcl/data.h"
#include "wcl/file_system.h"

namespace wcl::lsp {

using core::TextRange;

// What a position's `character` counts.
enum class Unit : std::uint8_t { Utf8, Utf16 };

// Both numbers count from 0. A position beyond the end of its line, or of the text, stands for that end.
struct Position {
  std::uint32_t line = 0;
  std::uint32_t character = 0;
};

Position read_position(const Value& position);

// An editor's text, byte for byte, under incremental edits.
class Buffer {
 public:
  // `change` is one of the `contentChanges` of a notification.
  void apply(const Value& change, Unit unit);
  void assign(std::string_view text);
  const std::string& bytes() const { return bytes_; }

 private:
  bool starts_line(std::size_t offset) const;
  void move_to_line(std::uint32_t line);
  std::size_t offset_of(Position position, Unit unit);

  std::string bytes_;
  // Edits come close together, so each search for a line starts from the last one.
  std::uint32_t line_ = 0;
  std::size_t line_begin_ = 0;
};

// One version of a file, as the parser sees it: offsets count in UTF-8 with `\n` for each line end.
class Text {
 public:
  // An editor drops the byte-order mark of a file that it loads, but counts one that is in its buffer.
  Text(std::string path, FileContent content, Unit unit, bool is_buffer,
       core::Encoding assumed = core::Encoding::Utf8);

  const std::string& path() const { return source_.path; }
  const FileContent& content() const { return content_; }
  const core::SourceFile& source() const { return source_; }
  std::string_view view() const { return source_.text; }
  std::string_view view(TextRange range) const { return view().substr(range.begin, range.end - range.begin); }
  std::uint32_t size() const { return static_cast<std::uint32_t>(source_.text.size()); }
  // False if it ends early, at bytes that are not text.
  bool is_whole() const { return is_whole_; }
  // The line end that the file uses, as its first line has it.
  std::string_view line_end() const;
  // The same file with other contents.
  Text with(std::string text) const;

  std::uint32_t line_of(std::uint32_t offset) const;
  // The line that holds the offset, without its line end.
  TextRange line_around(std::uint32_t offset) const;
  std::uint32_t offset_of(Position position) const;
  std::uint32_t offset_of(core::Position position) const;
  Position position_of(std::uint32_t offset) const;
  TextRange read_range(const Value& range) const;
  Data write_range(TextRange range) const;
  Data write_edit(TextRange range, std::string_view replacement) const;

 private:
  const std::vector<std::uint32_t>& lines() const;
  TextRange line(std::uint32_t number) const;

  FileContent content_;
  core::SourceFile source_;
  Unit unit_;
  bool is_whole_ = true;
  std::uint32_t mark_width_ = 0;
  mutable std::vector<std::uint32_t> lines_;
  // The last answer of `position_of`, without which a file of one long line would take quadratic time.
  mutable std::uint32_t known_offset_ = 0;
  mutable Position known_position_;
};

}  // namespace wcl::lsp
