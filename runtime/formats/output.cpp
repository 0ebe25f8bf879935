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

bool is_csv(Format format) { return format == Format::Csv || format == Format::CsvOfAnyItems; }

// Throws E058 unless the format takes a value of this type at the top.
void check_type(Value value, Format format) {
  if (format == Format::Text && !value.is_text() && !value.is(Tag::Symbol))
    throw Fault{Code::E058,
                fmt::format("text output needs a string, not a value of type {}", type_name(value)),
                "pick a part that is a string, or make one with `join` or an encoder"};
  if ((format == Format::YamlStream || is_csv(format)) && !value.is_sequence())
    fail(Code::E058, "{} needs a list, not a value of type {}", is_csv(format) ? "CSV" : "a YAML stream",
         type_name(value));
  if (format != Format::Csv || value.is(Tag::Table)) return;
  const auto other = std::ranges::find_if_not(value.items(), has_fields);
  if (other != value.items().end())
    fail(Code::E058, "CSV needs a list of maps, but element {} is of type {}", other - value.items().begin(),
         type_name(*other));
}

// The text has at most this many bytes, in any format but TOML.
std::uint64_t most_bytes(Value value, const OutputOptions& options, const OutputSize& size) {
  if (size.most == UINT64_MAX) return UINT64_MAX;
  if (options.format == Format::Yaml || options.format == Format::YamlStream)
    return size.most + size.most_in_margins;
  if (!is_csv(options.format))
    return size.most * std::max(options.json_indent / 2U + options.json_indent % 2U, 1U);
  // A cell may double its quotes, and the IDs of blocks have not been measured.
  return value.has(Value::kHoldsBlock) ? UINT64_MAX : 2 * size.most + count_csv_cells(value);
}

}  // namespace

void write_unmeasured(Value value, const OutputOptions& options, const Sink& sink) {
  switch (options.format) {
    case Format::Yaml: return write_yaml(value, options, sink);
    case Format::Toml: return write_toml(value, options, sink);
    case Format::YamlStream: return write_yaml_stream(value, options, sink);
    case Format::Text: return sink(value.is_text() ? value.text() : value.as_symbol().symbol_output);
    case Format::Csv:
    case Format::CsvOfAnyItems: return write_csv(value, options, sink);
    default: return write_json(value, options, sink);
  }
}

void write_value(Value value, const OutputOptions& options, const Sink& sink) {
  // TOML leaves nulls out, CSV has each key once and text has no quotes, so they may be shorter than
  // measured.
  const bool may_be_shorter =
      options.format == Format::Toml || options.format == Format::Text || is_csv(options.format);
  const std::uint64_t hopeless =
      std::min(may_be_shorter ? std::max(options.max_output, Limits().max_output) : options.max_output,
               UINT64_MAX - 1);
  const OutputSize size = measure_output(value, options.redact, hopeless, options.jobs);
  if (size.least > hopeless) refuse_size(options.max_output);

  value = printed(value, options.redact && value.has(Value::kSensitive));
  check_type(value, options.format);
  // A dry run also finds what TOML cannot hold.
  if (options.format == Format::Toml || most_bytes(value, options, size) > options.max_output) {
    std::uint64_t written = 0;
    write_unmeasured(value, options, [&](std::string_view piece) {
      written += piece.size();
      if (written > options.max_output) refuse_size(options.max_output);
    });
  }
  write_unmeasured(value, options, sink);
}

void check_output_size(std::uint64_t size, std::uint64_t max_output) {
  if (size > max_output) refuse_size(max_output);
}

}  // namespace wcl::core
