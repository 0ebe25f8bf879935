#include "runtime/formats/data.h"

#include "runtime/formats/data/readers.h"
#include "runtime/source/source.h"

namespace wcl::core {
namespace {

// Text that was copied from a web page or a chat fails in ways that the format's own terms do not explain.
void note_signs_of_copying(Fault& fault, std::string_view text) {
  const std::size_t line = text.substr(0, fault.offset).rfind('\n') + 1;
  // YAML notices only in the next line that a key has gone wrong.
  const std::size_t from = line == 0 ? 0 : text.substr(0, line - 1).rfind('\n') + 1;
  const std::size_t space = text.substr(0, text.find('\n', fault.offset)).find("\u00A0", from);
  if (text.starts_with("```")) {
    fault.note = "the text stands in a Markdown fence; remove the lines with the three backquotes";
  } else if (space != std::string_view::npos) {
    fault.note += fmt::format("{}line {} has a no-break space, which does not count as a space",
                              fault.note.empty() ? "" : "; ", position_of(text, space).line);
  }
}

ParsedData parse(Heap& heap, std::string_view text, const DataOptions& options) {
  DataBuilder builder(heap, {.makes_tables = true, .keeps_places = options.keeps_places});
  std::optional<Fault> warning;
  const bool lists_one = options.lists_documents && options.format != DataFormat::Yaml;
  try {
    if (lists_one) builder.begin_list(0);
    switch (options.format) {
      case DataFormat::Json: parse_json(text, builder); break;
      case DataFormat::Yaml: warning = parse_yaml(text, options, builder); break;
      case DataFormat::Toml: parse_toml(text, builder); break;
      case DataFormat::Env: parse_env(text, builder); break;
    }
    if (lists_one) builder.end_list();
  } catch (Fault& fault) {
    if (fault.is_fatal() || fault.code == Code::E005) throw;
    fault.code = Code::E019;
    note_signs_of_copying(fault, text);
    throw;
  }
  const PlacedValue result = builder.take();
  return {result.value, result.place, std::move(warning)};
}

}  // namespace

std::string_view copy_as_file_text(Heap& heap, std::string_view text) {
  heap.tick_bytes(text.size());
  char* const begin = heap.array<char>(text.size() + kPadding);
  char* out = begin;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end = std::min(text.find("\r\n", at), text.size());
    out = std::copy(text.data() + at, text.data() + end, out);
    at = end + 1;
  }
  std::fill_n(out, kPadding, '\0');
  return {begin, out};
}

void put_place_in_message(Fault& fault, std::string_view text) {
  const Position position = position_of(text, fault.offset);
  fault.message += fmt::format(", at line {}, column {} of the text", position.line, position.column);
  fault.offset = 0;
}

ParsedData read_data(Heap& heap, const SourceFile& file, const DataOptions& options) {
  try {
    ParsedData data = parse(heap, file.text, options);
    if (data.warning) data.warning->file = &file;
    return data;
  } catch (Fault& fault) {
    if (!fault.is_fatal()) fault.file = &file;
    throw;
  }
}

ParsedData decode_data(Heap& heap, std::string_view text, const DataOptions& options) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  text = copy_as_file_text(heap, text.substr(text.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0));
  try {
    ParsedData data = parse(heap, text, options);
    if (data.warning) put_place_in_message(*data.warning, text);
    return data;
  } catch (Fault& fault) {
    if (!fault.is_fatal()) put_place_in_message(fault, text);
    throw;
  }
}

DataPlace place_at(const ParsedData& data, std::span<const PathStep> path) {
  Value value = data.value;
  DataPlace place = data.place;
  for (const PathStep& step : path) {
    if (step.key ? !value.is_map() : !value.is_sequence()) break;
    const std::uint32_t index = step.key ? Fields(value).shape().find(*step.key) : step.index;
    if (index >= place.parts.size()) break;
    value = step.key ? Fields(value).value(index) : Sequence(value)[index];
    place = place.parts[index];
  }
  return place;
}

}  // namespace wcl::core
