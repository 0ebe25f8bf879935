// Values in the formats that the command line names.
#pragma once

#include <optional>
#include <string_view>

#include "cli/options/arguments.h"
#include "runtime/formats/output.h"

namespace wcl::cli {

// It keeps to `--compact`, `--redact` and `--max-output`.
class Printer {
 public:
  explicit Printer(const Arguments& arguments);

  // `format` is `json`, `yaml`, `toml`, `yaml-stream`, `csv` or `text`. Before the first byte, this throws
  // E058 for a value that the format cannot hold, and E057 for one that is too large.
  void write(core::Value value, std::string_view format, const core::Sink& sink) const;

 private:
  core::OutputOptions options_;
};

// The format that the ending of a file's name stands for, in either case: `json`, `yaml`, `toml`, `csv` or
// `wcl`. Empty for any other.
std::string_view format_by_ending(std::string_view path);

// The characters of what JSON shows as a string: a string, an identifier or a symbol. Nothing for any other
// value.
std::optional<std::string_view> string_of(core::Value value);

}  // namespace wcl::cli
