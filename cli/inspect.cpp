#include "cli/evaluator.h"
#include "cli/project.h"
#include "cli/syntax_listing.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

using detail::Access;

void configure_compiler(Vm& vm, const Arguments& arguments) {
  detail::Settings settings = Access::settings(vm);
  settings.compile.keep_ir = true;
  core::Passes& passes = settings.compile.passes;
  for (const std::string& name : arguments.values("--no-pass")) {
    if (name == "fold") passes.fold = false;
    if (name == "dead-code") passes.dead_code = false;
    if (name == "inlining") passes.inlining = false;
    if (name == "fusion") passes.fusion = false;
    if (name == "indexes") passes.indexes = false;
  }
  Access::configure(vm, std::move(settings));
}

// False after a syntax error. The file's other errors do not matter to its tree.
bool print_syntax(const SavedFile& file, Evaluator& evaluator) {
  if (!file.check_syntax(evaluator.reporter())) return false;
  print(list_syntax(file.source(), Project(file, evaluator).sensitive_names()));
  return true;
}

Exit run(const Arguments& arguments) {
  Evaluator evaluator(arguments);
  configure_compiler(evaluator.vm(), arguments);
  const std::string& operand = arguments.operands()[0];
  std::optional<SavedFile> file;
  if (arguments.has("--ast")) {
    if (!print_syntax(file.emplace(operand), evaluator)) return Exit::Invalid;
    if (!arguments.has("--ir") && !arguments.has("--bytecode")) return Exit::Success;
  }
  // Standard input can be read only once.
  const Program program = file ? Access::compile(evaluator.vm(), {file->source().name, file->bytes()})
                               : evaluator.compile(operand);
  evaluator.reporter().report(program.diagnostics());
  if (program.has_errors()) return exit_for(program.status());

  const core::Image& image = *Access::compiled(program)->image;
  if (arguments.has("--ir") || !arguments.has("--bytecode")) print(core::list_ir(image));
  if (arguments.has("--bytecode")) print(core::list_bytecode(image));
  return Exit::Success;
}

constexpr Flag kFlags[] = {
    {"--ast", "", "The file as it was parsed, with each token's place"},
    {"--ir", "", "The intermediate code, after its passes"},
    {"--bytecode", "", "The bytecode that the VM runs"},
    {"--no-pass", "fold|dead-code|inlining|fusion|indexes", "Turn one optimisation off", "", true},
};

constexpr std::string_view kExamples[] = {
    "wcl inspect main.wcl --ast",
    "wcl inspect main.wcl --ir --bytecode",
    "wcl inspect main.wcl --ir --no-pass fold",
};

}  // namespace

constexpr Command kInspect{"inspect", "FILE", "Show how a document is compiled", kFlags, kExamples,
                           run,       true};

}  // namespace wcl::cli
