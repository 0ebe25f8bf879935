#include "cli/io/data_file.h"

#include <algorithm>

#include "cli/console/signals.h"
#include "cli/io/input.h"
#include "frontend/syntax/outline.h"
#include "runtime/formats/csv.h"
#include "runtime/formats/json_reader.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

// Whether the first line that is no comment is one that WCL cannot have: `---`, `- item` or `key: value`.
bool starts_as_yaml(std::string_view text) {
  while (!text.empty()) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    if (const std::size_t first = line.find_first_not_of(" \t"); first == line.npos || line[first] == '#')
      continue;
    const std::string_view word = line.substr(0, line.find(' '));
    return word == "---" || word == "-" || word == "%YAML" ||
           (word.ends_with(':') && !word.starts_with('/') && word.find_first_of("={(") == word.npos);
  }
  return false;
}

}  // namespace

DataFile::DataFile(const std::string& operand, const FileSystem& files, core::Heap& heap)
    : heap_(heap), bytes_(read_input(operand, files, heap.budget().limits().max_memory)) {
  source_.name = input_name(operand);
}

const core::SourceFile& DataFile::decoded() {
  if (!is_decoded_) core::decode(source_, bytes_, heap_.budget());
  is_decoded_ = true;
  return source_;
}

core::Value DataFile::parse(std::string_view format, Reporter& reporter) {
  if (format == "json" || format == "csv") {
    const Progress progress("reading", source_.name);
    return format == "json" ? core::read_json(heap_, decoded()) : core::read_csv(heap_, decoded(), {});
  }
  const core::Value documents = parse_documents(format, false, reporter).value;
  has_several_documents_ = documents.size() > 1;
  if (has_several_documents_) return documents;
  return documents.size() == 0 ? core::Value() : core::Sequence(documents)[0];
}

core::ParsedData DataFile::parse_documents(std::string_view format, bool keeps_places, Reporter& reporter) {
  using core::DataFormat;
  const core::DataOptions options{.format = format == "yaml"   ? DataFormat::Yaml
                                            : format == "toml" ? DataFormat::Toml
                                                               : DataFormat::Json,
                                  .lists_documents = true,
                                  .keeps_places = keeps_places};
  core::ParsedData data = [&] {
    const Progress progress("reading", source_.name);
    return core::read_data(heap_, decoded(), options);
  }();
  if (data.warning) {
    data.warning->note =
        "write it so that both versions agree, or read the file with `import_yaml` and its `version`";
    reporter.report_warning(data.warning->code, describe(*data.warning));
  }
  return data;
}

// What the work allocates is freed again.
template <typename Work>
bool DataFile::succeeds(const Work& work) {
  try {
    core::Heap scratch(heap_.budget());
    return work(scratch, decoded());
  } catch (const core::Fault& fault) {
    if (fault.is_fatal()) throw;
    return false;
  }
}

bool DataFile::is_json() {
  return succeeds([](core::Heap& heap, const core::SourceFile& file) {
    const std::size_t first = file.text.find_first_not_of(" \t\n");
    if (first == std::string_view::npos || (file.text[first] != '{' && file.text[first] != '[')) return false;
    core::read_json(heap, file);
    return true;
  });
}

bool DataFile::is_wcl() {
  return succeeds([](core::Heap& heap, const core::SourceFile& file) {
    core::Outline piece;
    core::scan_outline(file, piece, [&] {
      heap.budget().check_clock();
      if (piece.reports.has_errors()) core::fail(core::Code::E001, "this is no WCL");
    });
    return !piece.reports.has_errors();
  });
}

std::string_view DataFile::guess_format() {
  std::string_view format = "wcl";
  succeeds([&](core::Heap& /*heap*/, const core::SourceFile& file) {
    const std::size_t first = file.text.find_first_not_of(" \t\n");
    if (starts_as_yaml(file.text)) format = "yaml";
    if (first != std::string_view::npos && (file.text[first] == '{' || file.text[first] == '['))
      format = "json";
    return true;
  });
  return format;
}

Diagnostic DataFile::describe(const core::Fault& fault) const { return detail::publish(fault, source_); }

}  // namespace wcl::cli
