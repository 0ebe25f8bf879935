#include <algorithm>

#include "cli/commands/data_check.h"
#include "cli/evaluator.h"
#include "cli/schema/lookup.h"
#include "cli/watch.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

Exit validate_data(const Arguments& arguments, Evaluator& evaluator) {
  // The other files of `--schema` come in as its imports.
  const Document schemas = evaluator.evaluate(arguments.values("--schema")[0]);
  if (schemas.has_errors()) return exit_for(schemas.status());
  const std::string name = arguments.value("--as");
  find_schema(*detail::Access::outcome(schemas).program->image, name);
  Exit worst = Exit::Success;
  for (const std::string& file : arguments.operands()) {
    try {
      worst = std::max(worst, check_data(file, schemas, name, evaluator));
    } catch (const Failure& failure) {
      print_failure(failure);
      worst = Exit::Usage;
    }
  }
  return worst;
}

Exit validate(const Arguments& arguments, const std::shared_ptr<const FileSystem>& files) {
  Evaluator evaluator(arguments, files);
  if (arguments.has("--as")) return validate_data(arguments, evaluator);
  Exit worst = Exit::Success;
  for (const std::string& file : arguments.operands()) {
    worst = std::max(worst, exit_for(evaluator.evaluate(file).status()));
  }
  return worst;
}

Exit run(const Arguments& arguments) {
  if (arguments.has("--as") && !arguments.has("--schema"))
    throw Failure{"`--as` needs `--schema FILE`, which declares that schema"};
  if (arguments.has("--watch")) watch(arguments, [&](const auto& log) { return validate(arguments, log); });
  return validate(arguments, usual_file_system(arguments));
}

constexpr Flag kFlags[] = {
    {"--schema", "FILE", "Also read FILE, as if each document imported it", "", true},
    {"--as", "NAME", "Check JSON, YAML or TOML files by this schema"},
    kWatchFlag,
};

constexpr std::string_view kExamples[] = {
    "wcl validate --strict envs/*.wcl",
    "wcl validate --schema schemas/service.wcl main.wcl",
    "wcl validate values/*.yaml --schema schemas.wcl --as values",
};

}  // namespace

constexpr Command kValidate{
    "validate", "FILE...", "Check documents, and print only their diagnostics", kFlags, kExamples, run, true};

}  // namespace wcl::cli
