#include "cli/evaluator.h"
#include "cli/io/output.h"
#include "cli/schema/json_schema.h"
#include "cli/schema/lookup.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

Exit run(const Arguments& arguments) {
  Evaluator evaluator(arguments);
  const Document document = evaluator.evaluate(arguments.operands()[0]);
  if (document.has_errors()) return exit_for(document.status());
  const detail::Outcome& outcome = detail::Access::outcome(document);
  const core::Image& image = *outcome.program->image;
  core::Budget budget = budget_after(document, evaluator.limits());
  core::Heap heap(budget);
  const JsonSchema schema =
      to_json_schema(heap, image, *outcome.evaluation, find_schema(image, arguments.operands()[1]));
  for (const std::string& warning : schema.warnings) evaluator.reporter().warn(warning);
  Output output(arguments, {arguments, document.files_read()});
  output.write_value(schema.value, "json");
  output.commit();
  return Exit::Success;
}

constexpr Flag kFlags[] = {kCompactFlag, kOutputFlag};

constexpr std::string_view kExamples[] = {
    "wcl schema schemas.wcl service",
    "wcl schema schemas.wcl values -o values.schema.json",
};

}  // namespace

constexpr Command kSchema{"schema", "FILE NAME", "Print a schema as JSON Schema, for editors and other tools",
                          kFlags,   kExamples,   run,
                          true};

}  // namespace wcl::cli
