// Values as JSON, YAML, TOML or CSV, streamed. The bodies of any blocks have been evaluated, no block
// contains itself, and no value holds a function.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "runtime/value/containers.h"

namespace wcl::core {

enum class Format : std::uint8_t {
  Json,
  CompactJson,
  Yaml,
  Toml,
  YamlStream,    // Of a list: one document for each element, each after a `---` line.
  Text,          // Of a string: its bytes, and nothing else.
  Csv,           // Of a list of maps.
  CsvOfAnyItems  // Of any list. An item that is no map stands in a column named `value`.
};

struct OutputOptions {
  Format format = Format::Json;
  bool redact = false;  // Prints "<redacted>" wherever `Fields::is_sensitive`.
  std::uint64_t max_output = UINT64_MAX;
  unsigned jobs = 1;  // The most threads for a large JSON or YAML text; 0 means one for each processor.
  std::uint8_t json_indent = 2;
  // In CSV, puts `'` before text that a spreadsheet would run as a formula.
  bool guards_formulas = true;
};

// Takes the text piece by piece, in order, and may throw.
using Sink = std::function<void(std::string_view)>;

// Throws E057 past `max_output`, and E058 for what the format cannot hold, before the first byte.
// JSON has no line end after it.
void write_value(Value value, const OutputOptions& options, const Sink& sink);

// Whether a list of blocks shows this one's ID as a first key, `id`.
inline bool shows_id(Value item) {
  return item.is(Tag::Block) && item.as_block().id_size > 0 && Fields(item).find("id").is(Tag::Empty);
}

// Throws E057 if `size` is past the limit.
void check_output_size(std::uint64_t size, std::uint64_t max_output);

}  // namespace wcl::core
