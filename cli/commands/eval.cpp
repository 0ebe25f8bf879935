#include "cli/io/depfile.h"
#include "cli/io/input_log.h"
#include "cli/io/output.h"

namespace wcl::cli {
namespace {

WriteOptions read_write_options(const Arguments& arguments) {
  arguments.exclude("--pretty", "--compact");
  WriteOptions options{format_named(arguments.value("--format")), arguments.has("--redact")};
  if (arguments.has("--compact")) {
    if (options.format != Format::Json) throw Failure{"`--compact` is only for JSON"};
    options.format = Format::CompactJson;
  }
  return options;
}

Exit run(const Arguments& arguments) {
  const WriteOptions options = read_write_options(arguments);
  const bool has_depfile = arguments.has("--depfile");
  if (has_depfile && arguments.value("--output", "-") == "-") {
    throw Failure{"`--depfile` needs `-o FILE`, which is the target of its rule"};
  }
  if (has_depfile && name_one_file(arguments.value("--depfile"), arguments.value("--output"))) {
    throw Failure{"`--depfile` and `-o` name the same file"};
  }
  if (arguments.has("--select") && arguments.value("--select").empty())
    throw Failure{"`--select` needs a path"};

  const auto disk = usual_file_system(arguments);
  const auto log = std::make_shared<const InputLog>(disk);
  Evaluator evaluator(arguments, has_depfile ? log : disk);
  const Document document = evaluator.evaluate(arguments.operands()[0], arguments.value("--select"));
  if (document.has_errors()) finish(exit_for(document.status()));

  const std::vector<std::string> read = document.files_read();
  refuse_overwrite(arguments, "--depfile", read);
  Output output(arguments, read);
  if (!write_result(document, options, evaluator, output)) return Exit::Invalid;
  const bool changes = output.prepare();
  // The depfile comes first: a new result with an old depfile would look up to date.
  if (has_depfile) {
    Replacement depfile(arguments.value("--depfile"));
    depfile.write(make_depfile(arguments.value("--output"), log->dependencies(), evaluator.reporter()));
    depfile.commit();
  }
  output.commit();
  // Renaming has changed the result's folder, which may be one that the result depends on.
  if (has_depfile && changes && output.has_file()) touch(output.path());
  doubt_output_name(arguments, "--format", "json");
  finish(Exit::Success);
}

constexpr Flag kFlags[] = {
    {"--format", "json|yaml|toml", "The format of the result (default: json)"},
    {"--pretty", "", "Indent JSON by two spaces (the default)"},
    {"--compact", "", "Print JSON on one line"},
    kRedactFlag,
    {"--select", "PATH", "Evaluate and print only this value"},
    kOutputFlag,
    {"--depfile", "FILE", "With -o, list what was read, for Make or Ninja"},
};

constexpr std::string_view kExamples[] = {
    "wcl eval main.wcl --var env=prod --format yaml",
    "wcl eval main.wcl --select service#api.port",
    "wcl eval main.wcl -o out.json --depfile out.d",
};

}  // namespace

constexpr Command kEval{"eval", "FILE", "Evaluate a document and print the result", kFlags, kExamples,
                        run,    true};

}  // namespace wcl::cli
