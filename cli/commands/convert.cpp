#include "cli/io/input.h"
#include "cli/io/output.h"
#include "cli/io/signals.h"
#include "cli/io/wcl_writer.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

[[noreturn]] void print_as_wcl(core::Value body, core::Budget& budget, Output& output) {
  output.write_within_limits(budget, [&](const core::Sink& sink) {
    WclWriter writer(sink);
    writer.write_body(body);
    writer.flush();
  });
  output.commit();
  finish(Exit::Success);
}

Exit from_json(const Arguments& arguments, const std::string& to) {
  const std::string& operand = arguments.operands()[0];
  const core::Limits limits = read_limits(arguments);
  core::Budget budget(limits);
  core::Heap heap(budget);
  Output output(arguments, {});
  core::SourceFile file;
  try {
    const core::Value value = [&] {
      std::optional<Progress> progress;
      if (!is_stream(operand)) progress.emplace("reading", operand);
      return read_json_input(heap, file, operand, *usual_file_system(arguments));
    }();
    if (to == "wcl") {
      if (!value.is_map()) {
        throw core::Fault{core::Code::E058,
                          "the top level of the JSON is not an object, as a document's must be",
                          R"(put it under a key, as in {"items": ...})"};
      }
      doubt_output_name(arguments, "--to", "wcl");
      print_as_wcl(value, budget, output);
    }
    detail::write_document(
        value, {.format = detail::to_core(format_named(to)), .max_output = limits.max_output}, output.sink());
  } catch (const core::Fault& fault) {
    Reporter(arguments).report(detail::publish(fault, file));
    return Exit::Invalid;
  }
  output.commit();
  return Exit::Success;
}

Exit from_wcl(const Arguments& arguments, const std::string& to) {
  if (to == "wcl" && arguments.has("--redact")) throw Failure{"`--redact` is only for JSON, YAML and TOML"};
  Evaluator evaluator(arguments);
  const Document document = evaluator.evaluate(arguments.operands()[0]);
  if (document.has_errors()) finish(exit_for(document.status()));
  Output output(arguments, document.files_read());
  if (to == "wcl") {
    core::Budget budget = budget_after(document, evaluator.limits());
    print_as_wcl(detail::Access::raw(document.root()), budget, output);
  }
  if (!write_result(document, {format_named(to), arguments.has("--redact")}, evaluator, output))
    return Exit::Invalid;
  output.commit();
  finish(Exit::Success);
}

Exit run(const Arguments& arguments) {
  const std::string& operand = arguments.operands()[0];
  for (const std::string_view suffix : {".yaml", ".yml", ".toml"}) {
    if (operand.ends_with(suffix) && !arguments.has("--from")) {
      throw Failure{fmt::format("`convert` reads WCL and JSON, but no `{}` file", suffix),
                    "turn it into JSON first; or, if it is WCL or JSON, say so with `--from`"};
    }
  }
  const bool seems_json =
      operand.ends_with(".json") || (arguments.value("--to") == "wcl" && !operand.ends_with(".wcl"));
  if (arguments.value("--from", seems_json ? "json" : "wcl") == "json") {
    if (arguments.has("--redact"))
      throw Failure{"`--redact` needs WCL to read, since JSON marks nothing as sensitive"};
    return from_json(arguments, arguments.value("--to", "wcl"));
  }
  if (!arguments.has("--to"))
    throw Failure{"`--to` is missing", "give `--to json|yaml|toml`, or `--from json`"};
  return from_wcl(arguments, arguments.value("--to"));
}

constexpr Flag kFlags[] = {
    {"--to", "json|yaml|toml|wcl", "The format to write (default for JSON: wcl)"},
    {"--from", "json|wcl", "The format to read (default: by the file's name)"},
    kRedactFlag,
    kOutputFlag,
};

constexpr std::string_view kExamples[] = {
    "wcl convert main.wcl --to yaml",
    "wcl convert settings.json --to wcl -o settings.wcl",
};

}  // namespace

constexpr Command kConvert{
    "convert", "FILE", "Turn WCL into JSON, YAML or TOML, or JSON into WCL", kFlags, kExamples, run, true};

}  // namespace wcl::cli
