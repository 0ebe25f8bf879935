// Evaluated values as WCL source that evaluates to the same JSON.
#pragma once

#include <string>
#include <string_view>

#include "runtime/formats/output.h"
#include "runtime/value/containers.h"

namespace wcl::cli {

// The text goes to the sink in pieces, the last of them in `flush`. It checks no limit.
class WclWriter {
 public:
  explicit WclWriter(const core::Sink& sink) : sink_(sink) {}

  // A map or a block as the items of a file. Maps within it become blocks where their keys allow.
  void write_body(core::Value body, unsigned depth = 0);
  // A block with its header, or anything else as an expression; then a line end.
  void write_item(core::Value value);

  void flush();

 private:
  void write_block(std::string_view kind, std::string_view id, core::Value body, unsigned depth);
  void write_expression(core::Value value, unsigned depth);
  void write_list(core::Value list, unsigned depth);
  void write_map(core::Value map, unsigned depth);
  void write_key(std::string_view key);
  void write_string(std::string_view text);
  void start_line(unsigned depth);
  void end_line();

  const core::Sink& sink_;
  std::string text_;          // What the sink has not had yet.
  bool is_line_cut_ = false;  // The sink has had the start of this line, which is very long.
};

// An int, a float, a bool or null, spelled as in JSON.
void append_scalar(std::string& text, core::Value value);
}  // namespace wcl::cli
