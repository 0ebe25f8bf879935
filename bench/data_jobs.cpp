// Reading data files, each beside the least that its library can do with the same text.
#include <simdjson.h>
#include <yaml.h>

#include <memory>
#include <stdexcept>

#include "bench/jobs.h"
#include "wcl/vm.h"

namespace wcl::bench {
namespace {

Vm vm_with(const std::map<std::string, std::string>& texts, Options options) {
  const auto files = std::make_shared<MemoryFileSystem>();
  for (const auto& [path, text] : texts) files->add(path, text);
  options.file_system = files;
  return Vm(options);
}

void write_checked(const Document& document, Format format,
                   const std::function<void(std::string_view)>& sink) {
  if (document.has_errors()) throw std::runtime_error(document.diagnostics()[0].to_text());
  if (const auto problem = document.write(sink, {format})) throw std::runtime_error(problem->to_text());
}

// The output of the workload `data`, with so many blocks that it has 10 MB at scale 1.
std::string data_as(Format format, Size size) {
  const auto output = [&](double scale) {
    Draft draft({scale, size.seed});
    write_data(draft);
    std::string text;
    write_checked(vm_with(draft.files(), {}).eval_file(kEntryFile), format,
                  [&](std::string_view piece) { text += piece; });
    return text;
  };
  constexpr double kSample = 0.02;
  return output(size.scale * kSample * 10e6 / static_cast<double>(output(kSample).size()));
}

Task import_task(const std::string& expression, const std::string& text, const Options& options) {
  const Vm vm = vm_with({{kEntryFile, "x = " + expression}, {"data", text}}, options);
  return {[vm] {
            write_checked(vm.eval_file(kEntryFile), Format::CompactJson, [](std::string_view /*piece*/) {});
          },
          text.size()};
}

Task reprint_task(const std::string& text) {
  return {[padded = std::make_shared<simdjson::padded_string>(text)] {
            simdjson::dom::parser parser;
            simdjson::dom::element root;
            if (parser.parse(*padded).get(root) || simdjson::to_string(root).empty())
              throw std::runtime_error("simdjson refuses the text");
          },
          text.size()};
}

void parse_events(const std::string& text) {
  yaml_parser_t parser;
  if (yaml_parser_initialize(&parser) == 0) throw std::bad_alloc();
  yaml_parser_set_input_string(&parser, reinterpret_cast<const unsigned char*>(text.data()), text.size());
  bool has_ended = false;
  for (yaml_event_t event; !has_ended && yaml_parser_parse(&parser, &event) != 0; yaml_event_delete(&event))
    has_ended = event.type == YAML_STREAM_END_EVENT;
  yaml_parser_delete(&parser);
  if (!has_ended) throw std::runtime_error("libyaml refuses the text");
}

Task events_task(const std::string& text) {
  return {[text] { parse_events(text); }, text.size()};
}

}  // namespace

std::vector<Job> data_jobs(Size size, const Options& options) {
  return {
      {"import/json",
       [=] { return import_task(R"(import_json("data"))", data_as(Format::CompactJson, size), options); }},
      {"import/json-simdjson", [=] { return reprint_task(data_as(Format::CompactJson, size)); }},
      {"import/yaml",
       [=] { return import_task(R"(len(import_yaml("data")))", data_as(Format::Yaml, size), options); }},
      {"import/yaml-libyaml", [=] { return events_task(data_as(Format::Yaml, size)); }},
      {"import/toml",
       [=] { return import_task(R"(len(import_toml("data")))", data_as(Format::Toml, size), options); }},
  };
}

}  // namespace wcl::bench
