// Evaluated values as WCL source that evaluates to the same JSON.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "runtime/value/containers.h"

namespace wcl::cli {

// The text is gathered whole, so that a refusal comes before the first byte. Throws E057 past `max_output`.
class WclWriter {
 public:
  explicit WclWriter(std::uint64_t max_output) : max_output_(max_output) {}

  // A map or a block as the items of a file. Maps within it become blocks where their keys allow.
  void write_body(core::Value body, unsigned depth = 0);
  // A block with its header, or anything else as an expression; then a line end.
  void write_item(core::Value value);

  std::string take_text() { return std::move(text_); }

 private:
  void write_block(std::string_view kind, std::string_view id, core::Value body, unsigned depth);
  void write_expression(core::Value value, unsigned depth);
  void write_list(core::Value list, unsigned depth);
  void write_map(core::Value map, unsigned depth);
  void write_key(std::string_view key);
  void write_string(std::string_view text);
  void start_line(unsigned depth);
  void end_line();

  std::string text_;
  std::uint64_t max_output_;
};

// Whether `core::Fields` reads it.
inline bool has_fields(core::Value value) { return value.is_map() || value.is(core::Tag::Block); }
// An int, a float, a bool or null, spelled as in JSON.
void append_scalar(std::string& text, core::Value value);
}  // namespace wcl::cli
