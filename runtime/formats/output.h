// Values as JSON, YAML or TOML, streamed. The bodies of any blocks have been evaluated, no block
// contains itself, and no value holds a function.
#pragma once

#include <cstdint>
#include <functional>
#include <string_view>

#include "runtime/value/containers.h"

namespace wcl::core {

enum class Format : std::uint8_t { Json, CompactJson, Yaml, Toml };

struct OutputOptions {
  Format format = Format::Json;
  bool redact = false;  // Prints "<redacted>" wherever `Fields::is_sensitive`.
  std::uint64_t max_output = UINT64_MAX;
  unsigned jobs = 1;
};

// Takes the text piece by piece, in order, and may throw.
using Sink = std::function<void(std::string_view)>;

// Throws E057 past `max_output`, and E058 for what the format cannot hold, before the first byte.
// JSON has no line end after it.
void write_value(Value value, const OutputOptions& options, const Sink& sink);

// Throws E057 if `size` is past the limit.
void check_output_size(std::uint64_t size, std::uint64_t max_output);

}  // namespace wcl::core
