#include <algorithm>

#include "cli/evaluator.h"
#include "cli/watch.h"

namespace wcl::cli {
namespace {

Exit validate(const Arguments& arguments, const std::shared_ptr<const FileSystem>& files) {
  Evaluator evaluator(arguments, files);
  Exit worst = Exit::Success;
  for (const std::string& file : arguments.operands()) {
    worst = std::max(worst, exit_for(evaluator.evaluate(file).status()));
  }
  return worst;
}

Exit run(const Arguments& arguments) {
  if (arguments.has("--watch")) watch(arguments, [&](const auto& log) { return validate(arguments, log); });
  return validate(arguments, usual_file_system(arguments));
}

constexpr Flag kFlags[] = {
    {"--schema", "FILE", "Also read FILE, as if each document imported it", "", true},
    kWatchFlag,
};

constexpr std::string_view kExamples[] = {
    "wcl validate --strict envs/*.wcl",
    "wcl validate --schema schemas/service.wcl main.wcl",
    "wcl validate main.wcl --diagnostics json",
};

}  // namespace

constexpr Command kValidate{
    "validate", "FILE...", "Check documents, and print only their diagnostics", kFlags, kExamples, run, true};

}  // namespace wcl::cli
