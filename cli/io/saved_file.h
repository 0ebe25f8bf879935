// A source file as it was saved, so that new text can get its encoding, byte-order mark and line ends.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "cli/io/reporter.h"
#include "frontend/syntax/outline_tree.h"

namespace wcl::cli {

// A range of a file's decoded text, and what is to stand there.
struct Splice {
  core::TextRange range;
  std::string text{};
};

class SavedFile {
 public:
  // Throws a `Failure` if it cannot be read. It and `check_syntax` throw E057 at a limit.
  explicit SavedFile(const std::string& operand, const core::Limits& limits = {});

  const core::SourceFile& source() const { return *sources_.files().front(); }
  const core::FileBytes& bytes() const { return bytes_; }
  // E004 if the bytes are no text. The source then ends before the first that is wrong.
  const core::Reports& decoding_reports() const { return decoding_reports_; }
  void report(const core::Reports& reports, Reporter& reporter) const;
  // Parses the file, and shows `see` a few top-level items at a time. Reports any errors, and then gives
  // false.
  bool check_syntax(Reporter& reporter, const std::function<void(const core::OutlineTree&)>& see = {}) const;

  // Whether tools that work on lines, such as `patch`, can read its bytes.
  bool has_plain_lines() const { return !is_utf16() && usual_line_end() != "\r"; }
  // The bytes of a file that holds `text` instead. Its lines end as most of this file's do.
  std::string saved_as(std::string text) const;
  // The file's bytes, of which only those in the ranges differ. The ranges are in order, and apart.
  std::string spliced(std::span<const Splice> splices) const;

 private:
  std::size_t mark_size() const;
  bool is_utf16() const;
  // The code unit at this offset of the bytes; 0 past their end.
  char16_t unit_at(std::size_t offset) const;
  // Where `text` ends in the bytes, if it starts at `offset`.
  std::size_t skip(std::size_t offset, std::string_view text) const;
  std::string_view usual_line_end() const;
  void append_encoded(std::string& bytes, std::string_view text) const;

  core::Budget budget_;
  core::FileBytes bytes_;
  core::SourceSet sources_;
  core::Reports decoding_reports_;
};

}  // namespace wcl::cli
