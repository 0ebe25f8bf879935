#include "cli/evaluator.h"
#include "cli/io/data_file.h"
#include "cli/io/output.h"
#include "cli/io/printer.h"
#include "cli/io/wcl_writer.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

void write_as(std::string_view format, core::Value value, core::Budget& budget, Output& output) {
  if (format != "wcl") return output.write_value(value, format);
  output.write_within_limits(budget, [&](const core::Sink& sink) {
    WclWriter writer(sink);
    writer.write_body(value);
    writer.flush();
  });
}

// The top level of a document is a map, so a list goes under a key.
core::Value as_body(core::Value value, std::string_view from, const DataFile& file, core::Heap& heap,
                    Reporter& reporter) {
  if (value.is_map()) return value;
  if (from == "json") {
    throw core::Fault{core::Code::E058, "the top level of the JSON is not an object, as a document's must be",
                      R"(put it under a key, as in {"items": ...})"};
  }
  core::MapBuilder body(heap);
  if (value.is_sequence()) {
    body.set("items", value);
    reporter.note(fmt::format("the {} of `{}` are the attribute `items`",
                              file.has_several_documents() ? "documents"
                              : from == "csv"              ? "rows"
                                                           : "elements",
                              file.source().name));
  } else if (!value.is(core::Tag::Null)) {
    throw core::Fault{core::Code::E058, "the top level is a single value, which no document can be",
                      "put it under a key"};
  }
  return body.finish();
}

Exit from_data(const Arguments& arguments, std::string_view from, Evaluator& evaluator) {
  if (arguments.has("--redact"))
    throw Failure{"`--redact` needs WCL to read, since data marks nothing as sensitive"};
  const std::string to = arguments.value("--to", "wcl");
  core::Budget budget(evaluator.limits());
  core::Heap heap(budget);
  Output output(arguments, {arguments, {}});
  DataFile file(arguments.operands()[0], evaluator.files(), heap);
  try {
    core::Value value = file.parse(from, evaluator.reporter());
    if (evaluator.reporter().has_errors()) return Exit::Invalid;
    if (to == "wcl") value = as_body(value, from, file, heap, evaluator.reporter());
    write_as(to, value, budget, output);
  } catch (const core::Fault& fault) {
    evaluator.reporter().report(file.describe(fault));
    return Exit::Invalid;
  }
  output.commit();
  doubt_output_name(arguments, "--to", "wcl");
  finish(Exit::Success);
}

Exit from_wcl(const Arguments& arguments, Evaluator& evaluator) {
  if (!arguments.has("--to"))
    throw Failure{"`--to` is missing", "give `--to json|yaml|toml`, or `--from` for a file that is no WCL"};
  const std::string to = arguments.value("--to");
  if (to == "wcl" && arguments.has("--redact")) throw Failure{"`--redact` is only for JSON, YAML and TOML"};
  const Document document = evaluator.evaluate(arguments.operands()[0]);
  if (document.has_errors()) finish(exit_for(document.status()));
  const double began = core::monotonic_seconds();
  core::Budget budget = budget_after(document, evaluator.limits());
  Output output(arguments, {arguments, document.files_read()});
  write_as(to, detail::Access::raw(document.root()), budget, output);
  output.commit();
  evaluator.report_phase("write", began);
  finish(Exit::Success);
}

std::string source_format(const Arguments& arguments, const Evaluator& evaluator) {
  if (arguments.has("--from")) return arguments.value("--from");
  const std::string& operand = arguments.operands()[0];
  const std::string_view named = operand.ends_with(".tsv") ? "csv" : format_by_ending(operand);
  if (named.empty()) return arguments.value("--to") == "wcl" ? "json" : "wcl";
  if (named == "wcl" || (named != "csv" && operand.ends_with(named)) || operand.ends_with(".yml"))
    return std::string(named);
  // Release 1.0 read WCL under the other endings, such as `.csv` and `.JSON`.
  core::Budget budget(evaluator.limits());
  core::Heap heap(budget);
  return std::string(DataFile(operand, evaluator.files(), heap).is_wcl() ? "wcl" : named);
}

Exit run(const Arguments& arguments) {
  if (arguments.has("--compact") && arguments.value("--to") != "json")
    throw Failure{"`--compact` is only for `--to json`"};
  Evaluator evaluator(arguments);
  const std::string from = source_format(arguments, evaluator);
  return from == "wcl" ? from_wcl(arguments, evaluator) : from_data(arguments, from, evaluator);
}

constexpr Flag kFlags[] = {
    {"--to", "wcl|json|yaml|toml|yaml-stream|text|csv", "The format to write (default for data: wcl)"},
    {"--from", "wcl|json|yaml|toml|csv", "The format to read (default: by the file's name)"},
    kCompactFlag,
    kRedactFlag,
    kOutputFlag,
};

constexpr std::string_view kExamples[] = {
    "wcl convert main.wcl --to yaml",
    "wcl convert values.yaml --to wcl -o values.wcl",
    "kubectl get pods -o yaml | wcl convert - --from yaml --to json",
};

}  // namespace

constexpr Command kConvert{"convert", "FILE",    "Turn one of WCL, JSON, YAML, TOML and CSV into another",
                           kFlags,    kExamples, run,
                           true};

}  // namespace wcl::cli
