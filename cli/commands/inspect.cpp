#include "cli/commands/syntax_listing.h"
#include "cli/evaluator.h"
#include "cli/io/input.h"
#include "cli/io/output.h"
#include "cli/project.h"
#include "frontend/sema/image.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

using detail::Access;

// False after a syntax error. The file's other errors do not matter to its tree.
bool print_syntax(const SavedFile& file, Evaluator& evaluator, Output& output) {
  core::Budget budget(evaluator.limits());
  if (!file.check_syntax(evaluator.reporter())) return false;
  // Only linking finds what macros and fragments add to a sensitive block, but a faulty import prevents it.
  std::vector<std::string> names = Project(file, evaluator).sensitive_names();
  const Program program = Access::compile(evaluator.vm(), {file.source().name, file.bytes()});
  if (const auto& image = Access::compiled(program)->image)
    names.insert(names.end(), image->sensitive_names.begin(), image->sensitive_names.end());
  output.write_within_limits(
      budget, [&](const core::Sink& sink) { list_syntax(file.source(), names, budget, sink); });
  return true;
}

Exit run(const Arguments& arguments) {
  constexpr std::pair<std::string_view, core::Aspect> kAspects[] = {{"--hir", core::Aspect::Document},
                                                                    {"--scopes", core::Aspect::Scopes},
                                                                    {"--deps", core::Aspect::Dependencies},
                                                                    {"--macros", core::Aspect::Macros}};
  std::vector<core::Aspect> aspects;
  for (const auto& [flag, aspect] : kAspects) {
    if (arguments.has(flag) || (aspect == core::Aspect::Scopes && arguments.has("--scope")))
      aspects.push_back(aspect);
  }
  const bool shows_code = arguments.has("--ir") || arguments.has("--bytecode");
  if (aspects.empty() && !shows_code && !arguments.has("--ast")) aspects.push_back(core::Aspect::Document);

  Evaluator evaluator(arguments);
  const core::Passes passes = Access::settings(evaluator.vm()).compile.passes;
  const std::string& operand = arguments.operands()[0];
  // Standard input can be read only once.
  std::optional<SavedFile> file;
  if (arguments.has("--ast") || is_stream(operand)) file.emplace(operand, evaluator.limits());
  const auto compile = [&](core::Passes chosen, bool keeps_ir) {
    evaluator.use_passes(chosen, keeps_ir);
    return file ? Access::compile(evaluator.vm(), {file->source().name, file->bytes()})
                : evaluator.compile(operand);
  };
  Output output(arguments);
  if (arguments.has("--ast") && !print_syntax(*file, evaluator, output)) return Exit::Invalid;
  if (!aspects.empty()) {
    const Document document = evaluator.run(compile(core::traceable(passes), false));
    evaluator.report(document.diagnostics(), document.status(), operand);
    evaluator.report_costs(document);
    if (document.has_errors()) return exit_for(document.status());
    for (const core::Aspect aspect : aspects) print(Access::outcome(document).evaluation->list(aspect));
  }
  if (!shows_code) return Exit::Success;
  const Program program = compile(passes, true);
  if (aspects.empty()) evaluator.report(program.diagnostics(), program.status(), operand);
  if (program.has_errors()) return exit_for(program.status());
  const core::Image& image = *Access::compiled(program)->image;
  if (arguments.has("--ir")) print(core::list_ir(image));
  if (arguments.has("--bytecode")) print(core::list_bytecode(image));
  return Exit::Success;
}

constexpr Flag kFlags[] = {
    {"--ast", "", "The file as it was parsed, with each token's place"},
    {"--hir", "", "The evaluated blocks and attributes (the default)"},
    {"--scopes", "", "Each scope, with its names and their values"},
    {"--scope", "", "The same as --scopes"},
    {"--deps", "", "What each value reads, in order of evaluation"},
    {"--macros", "", "Each macro, and where it was expanded"},
    {"--ir", "", "The intermediate code, after its passes"},
    {"--bytecode", "", "The bytecode that the VM runs"},
};

constexpr std::string_view kExamples[] = {
    "wcl inspect main.wcl --scopes --deps",
    "wcl inspect main.wcl --ir --bytecode",
    "wcl inspect main.wcl --ir --no-pass fold",
};

}  // namespace

constexpr Command kInspect{
    "inspect", "FILE", "Show how a document is parsed, resolved and compiled", kFlags, kExamples, run, true};

}  // namespace wcl::cli
