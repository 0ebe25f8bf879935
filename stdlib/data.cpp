// The builtins that bring data into a document, from files, texts and the environment, and that encode it.
#include <string>

#include "runtime/formats/data.h"
#include "runtime/formats/display.h"
#include "runtime/formats/output_formats.h"
#include "runtime/platform/environment.h"
#include "stdlib/functions.h"

namespace wcl::core::functions {
namespace {

DataOptions yaml_options(std::optional<Text> version, bool lists_documents) {
  if (version && *version != "1.1" && *version != "1.2")
    fail(Code::E050, R"(`version` must be "1.1" or "1.2")");
  return {.format = DataFormat::Yaml,
          .version = !version            ? YamlVersion::Unstated
                     : *version == "1.1" ? YamlVersion::OneOne
                                         : YamlVersion::OneTwo,
          .lists_documents = lists_documents};
}

Value accept(Context& context, const ParsedData& data) {
  if (data.warning) context.services->warn(*data.warning);
  return data.value;
}

Value import_data(Context& context, Text path, const DataOptions& options) {
  const SourceFile& file = context.services->read_file(path, Encoding::Utf8);
  const char reading[] = {static_cast<char>(options.format), static_cast<char>(options.version),
                          static_cast<char>(options.lists_documents)};
  return context.services->parse_once(file, {reading, sizeof reading}, [&](Heap& heap) {
    return accept(context, read_data(heap, file, options));
  });
}

Value decode(Context& context, Text text, DataOptions options) {
  options.reader_of_all = "yaml_decode_all";
  return accept(context, decode_data(context.heap, text, options));
}

Value encode(Heap& heap, Value value, const OutputOptions& options) {
  if (value.has(Value::kHoldsFunction)) fail(Code::E050, "a function cannot be encoded");
  require_room_for_text(heap, value);
  Value text = Value::string("");
  write_unmeasured(value, options, [&](Text piece) {
    heap.tick(piece.size() / 4);
    text = join_strings(heap, text, Value::string(piece));
  });
  return text;
}

}  // namespace

Value import_json(Context& context, Text path) { return import_data(context, path, {DataFormat::Json}); }
Value import_toml(Context& context, Text path) { return import_data(context, path, {DataFormat::Toml}); }
Value import_env(Context& context, Text path) { return import_data(context, path, {DataFormat::Env}); }
Value import_yaml(Context& context, Text path, std::optional<Text> version) {
  return import_data(context, path, yaml_options(version, false));
}
Value import_yaml_all(Context& context, Text path, std::optional<Text> version) {
  return import_data(context, path, yaml_options(version, true));
}

Value json_decode(Context& context, Text text) { return decode(context, text, {DataFormat::Json}); }
Value toml_decode(Context& context, Text text) { return decode(context, text, {DataFormat::Toml}); }
Value yaml_decode(Context& context, Text text, std::optional<Text> version) {
  return decode(context, text, yaml_options(version, false));
}
Value yaml_decode_all(Context& context, Text text, std::optional<Text> version) {
  return decode(context, text, yaml_options(version, true));
}

Value json_encode(Heap& heap, Value value, std::optional<std::int64_t> indent) {
  constexpr std::int64_t kMostIndent = 100;
  const std::int64_t spaces = indent.value_or(0);
  if (spaces < 0 || spaces > kMostIndent)
    fail(Code::E050, "`indent` must be from 0 to {}, but is {}", kMostIndent, spaces);
  return encode(heap, value,
                {.format = spaces == 0 ? Format::CompactJson : Format::Json,
                 .json_indent = static_cast<std::uint8_t>(spaces)});
}
Value yaml_encode(Heap& heap, Value value) { return encode(heap, value, {Format::Yaml}); }
Value yaml_encode_all(Heap& heap, AnyList documents) { return encode(heap, documents, {Format::YamlStream}); }
Value toml_encode(Heap& heap, AnyMap map) { return encode(heap, map, {Format::Toml}); }
Value csv_encode(Heap& heap, AnyList rows) {
  return encode(heap, rows,
                {.format = Format::CsvOfAnyItems, .max_output = heap.budget().limits().max_memory});
}

Value conform(Context& context, AnyMap map, Text schema) { return context.services->conform(map, schema); }

Value env(Context& context, Text name, IfGiven fallback) {
  const std::string shown = quote(Value::string(name));
  if (name.empty() || name.find_first_of(Text("=\0", 2)) != Text::npos)
    fail(Code::E050, "{} cannot be the name of a variable", shown);
  if (!context.services->allows_variable(name)) {
    throw Fault{Code::E017,
                fmt::format("the document may not read the variable {} of the environment", shown),
                fmt::format("let it through with `--allow-env {:.60}`", name)};
  }
  const std::optional<std::string> value = environment_variable(std::string(name));
  if (value && !is_utf8(*value)) fail(Code::E004, "the variable {} of the environment is not UTF-8", shown);
  if (value) return make_string(context.heap, *value);
  if (!fallback.is(Tag::Empty)) return fallback;
  throw Fault{Code::E054, fmt::format("the variable {} of the environment is not set", shown),
              "set it, or give a default as the second argument"};
}

}  // namespace wcl::core::functions
