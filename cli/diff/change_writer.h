// Changes as lines for a reader, or as a JSON Patch (RFC 6902). Neither shows a sensitive value.
#pragma once

#include <cstdint>

#include "cli/diff/changes.h"
#include "runtime/formats/output_buffer.h"

namespace wcl::cli {

class ChangeWriter {
 public:
  enum class Style : std::uint8_t { Lines, ColoredLines, Patch };

  // The sink must outlive the writer.
  ChangeWriter(Style style, const core::Sink& sink) : style_(style), buffer_(sink), out_(buffer_.begin()) {}

  void write(const Change& change);
  // Ends the text, and tells whether there was any change.
  bool finish();

 private:
  void write_line(const Change& change);
  void write_operation(const Change& change);
  void write_json(core::Value value);
  void append(std::string_view text) { out_ = buffer_.append(out_, text); }

  Style style_;
  core::OutputBuffer buffer_;
  char* out_;
  bool has_any_ = false;
};

}  // namespace wcl::cli
