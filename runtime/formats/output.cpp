#include "runtime/formats/output.h"

#include <algorithm>

#include "runtime/fault/fault.h"
#include "runtime/formats/output_formats.h"
#include "runtime/formats/output_scalars.h"
#include "runtime/formats/output_size.h"

namespace wcl::core {
namespace {

[[noreturn]] void refuse_size(std::uint64_t limit) {
  throw Fault{Code::E057, fmt::format("the output is larger than {} bytes", limit),
              "raise the limit with --max-output"};
}

void write_format(Value value, const OutputOptions& options, const Sink& sink) {
  switch (options.format) {
    case Format::Yaml: return write_yaml(value, options, sink);
    case Format::Toml: return write_toml(value, options, sink);
    default: return write_json(value, options, sink);
  }
}

}  // namespace

void write_value(Value value, const OutputOptions& options, const Sink& sink) {
  // TOML leaves nulls out and repeats keys in its headers, so neither bound holds for it closely.
  const bool is_toml = options.format == Format::Toml;
  const std::uint64_t hopeless = std::min(
      is_toml ? std::max(options.max_output, Limits().max_output) : options.max_output, UINT64_MAX - 1);
  const OutputSize size = measure_output(value, options.redact, hopeless);
  if (size.least > hopeless) refuse_size(options.max_output);

  value = printed(value, options.redact && value.has(Value::kSensitive));
  if (is_toml || size.most > options.max_output) {
    std::uint64_t written = 0;
    write_format(value, options, [&](std::string_view piece) {
      written += piece.size();
      if (written > options.max_output) refuse_size(options.max_output);
    });
  }
  write_format(value, options, sink);
}

void check_output_size(std::uint64_t size, std::uint64_t max_output) {
  if (size > max_output) refuse_size(max_output);
}

}  // namespace wcl::core
