#include "cli/io/printer.h"

#include <algorithm>
#include <cctype>
#include <utility>

#include "cli/options/limits.h"
#include "vm/api/access.h"

namespace wcl::cli {

using core::Tag;

Printer::Printer(const Arguments& arguments)
    : options_{.format = arguments.has("--compact") ? core::Format::CompactJson : core::Format::Json,
               .redact = arguments.has("--redact"),
               .max_output = read_limits(arguments).max_output,
               .jobs = read_jobs(arguments)} {}

void Printer::write(core::Value value, std::string_view format, const core::Sink& sink) const {
  using enum core::Format;
  constexpr std::pair<std::string_view, core::Format> kFormats[] = {
      {"yaml", Yaml}, {"toml", Toml}, {"yaml-stream", YamlStream}, {"text", Text}, {"csv", Csv}};
  core::OutputOptions options = options_;
  for (const auto& [name, meant] : kFormats) {
    if (name == format) options.format = meant;
  }
  detail::write_document(value, options, sink);
}

std::string_view format_by_ending(std::string_view path) {
  constexpr std::pair<std::string_view, std::string_view> kEndings[] = {{".json", "json"}, {".yaml", "yaml"},
                                                                        {".yml", "yaml"},  {".toml", "toml"},
                                                                        {".csv", "csv"},   {".wcl", "wcl"}};
  const std::string_view written = path.substr(std::min(path.rfind('.'), path.size()));
  const auto is_alike = [](unsigned char one, char lower) { return std::tolower(one) == lower; };
  for (const auto& [ending, format] : kEndings) {
    if (std::ranges::equal(written, ending, is_alike)) return format;
  }
  return "";
}

std::optional<std::string_view> string_of(core::Value value) {
  if (value.is(Tag::Symbol)) return value.as_symbol().symbol_output;
  return value.is_text() ? std::optional(value.text()) : std::nullopt;
}

}  // namespace wcl::cli
