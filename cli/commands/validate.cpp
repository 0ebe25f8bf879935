#include <algorithm>

#include "cli/evaluator.h"

namespace wcl::cli {
namespace {

Exit run(const Arguments& arguments) {
  Evaluator evaluator(arguments);
  Exit worst = Exit::Success;
  for (const std::string& file : arguments.operands()) {
    worst = std::max(worst, exit_for(evaluator.evaluate(file).status()));
  }
  return worst;
}

constexpr Flag kFlags[] = {
    {"--schema", "FILE", "Also read FILE, as if each document imported it", "", true},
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
