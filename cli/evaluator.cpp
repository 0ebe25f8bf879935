#include "cli/evaluator.h"

#include "cli/console/signals.h"
#include "cli/io/input.h"
#include "cli/options/warning_flags.h"
#include "cli/platform/allocator.h"
#include "cli/selection.h"
#include "runtime/platform/disk.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

Options read_options(const Arguments& arguments, const std::shared_ptr<const FileSystem>& files) {
  Options options;
  options.root_dir = arguments.value("--root");
  if (arguments.has("--root")) {
    std::error_code error = std::make_error_code(std::errc::no_such_file_or_directory);
    if (!options.root_dir.empty()) core::real_path(options.root_dir + "/.", error);
    if (error) throw io_failure("use the root folder", options.root_dir, error);
  }
  for (const std::string& folder : arguments.values("--lib-path")) options.lib_paths.push_back(folder);
  options.no_default_lib_paths = arguments.has("--no-default-lib-paths");
  options.allow_imports = !arguments.has("--no-imports");
  for (const std::string& pattern : arguments.values("--allow-env")) options.allow_env.push_back(pattern);
  for (const std::string& file : arguments.values("--schema")) {
    // A missing one is wrong usage, and no fault of each document.
    std::error_code error;
    files->read(file, error);
    if (error) throw io_failure("read", file, error);
    options.schema_files.push_back(file);
  }
  options.file_system = files;
  options.limits = public_limits(arguments);
  read_warning_flags(arguments, options);
  options.jobs = read_jobs(arguments);
  options.optimize = !arguments.has("--no-optimize");
  return options;
}

std::string spell_phase(std::string_view name, double seconds) {
  return fmt::format("{:<10}{:>10.2f} ms", name, seconds * 1e3);
}

core::Passes read_passes(const Arguments& arguments, core::Passes passes) {
  for (const std::string& name : arguments.values("--no-pass")) {
    const std::optional<core::Pass> pass = core::pass_named(name);
    if (!pass) {
      std::string known;
      for (const std::string_view each : core::kPassNames)
        known.append(known.empty() ? "" : ", ").append(each);
      throw Failure{fmt::format("there is no pass `{}`", name), "the passes are " + known};
    }
    passes = passes.without(*pass);
  }
  return passes;
}

}  // namespace

std::shared_ptr<const FileSystem> usual_file_system(const Arguments& arguments) {
  return std::make_shared<MappedFileSystem>(read_limits(arguments).max_memory);
}

Evaluator::Evaluator(const Arguments& arguments, const std::shared_ptr<const FileSystem>& files)
    : limits_(read_limits(arguments)),
      files_(files),
      reporter_(arguments, read_warning_policy(arguments)),
      vm_(read_options(arguments, files)),
      variables_(arguments, *files, limits_, reporter_),
      shows_timings_(arguments.has("--timings")),
      profiles_(arguments.has("--profile")) {
  if (arguments.has("--expr")) expression_ = arguments.value("--expr");
  if (arguments.has("--no-pass"))
    use_passes(read_passes(arguments, detail::Access::settings(vm_).compile.passes), false);
}

Program Evaluator::compile(const std::string& operand) const {
  // Waiting for someone to type is no work to show.
  const core::Entry entry{input_name(operand),
                          is_stream(operand)
                              ? std::optional(read_input(operand, MappedFileSystem(), limits_.max_memory))
                              : std::nullopt};
  const Progress progress("compiling", entry.path);
  return detail::Access::compile(vm_, entry);
}

Document Evaluator::run(const Program& program, const RunOptions& options,
                        std::span<const core::Variable> more) const {
  const detail::RunExtras extras{.expression = expression_, .profiles = profiles_};
  if (more.empty()) return detail::Access::run(program, variables_.all(), options, extras);
  std::vector<core::Variable> all(variables_.all().begin(), variables_.all().end());
  all.insert(all.end(), more.begin(), more.end());
  return detail::Access::run(program, all, options, extras);
}

std::vector<core::Variable> Evaluator::read_variables(const Arguments& arguments, std::string_view flag) {
  std::vector<core::Variable> variables;
  for (const std::string& setting : arguments.values(flag))
    variables.push_back(variables_.read_setting(flag, setting));
  return variables;
}

Document Evaluator::evaluate(const std::string& operand, const std::string& select) {
  const Program program = compile(operand);
  // What the compiler freed lies between the files' texts, where the run's large arenas cannot use it.
  return_freed_memory();
  const Document document = [&] {
    const Progress progress("evaluating", input_name(operand));
    return run(program, {.select = select});
  }();
  report(document.diagnostics(), document.status(), operand, select);
  report_costs(document);
  return document;
}

void Evaluator::report_costs(const Document& document) const {
  const core::Evaluation* evaluation = detail::Access::outcome(document).evaluation.get();
  if (profiles_ && evaluation) print_error(evaluation->profile());
  if (!shows_timings_) return;
  for (const Timing& timing : document.timings()) {
    const double mebibytes = static_cast<double>(timing.bytes) / (1 << 20);
    print_error(fmt::format("{}{:>10.1f} MiB\n", spell_phase(timing.phase, timing.seconds), mebibytes));
  }
}

void Evaluator::report(std::vector<Diagnostic> diagnostics, Status status, const std::string& operand,
                       const std::string& path) {
  for (Diagnostic& one : diagnostics) {
    if (one.severity != Severity::Error || !one.notes.empty()) continue;
    const std::string advice = status == Status::Unreadable   ? advice_for_unreadable(operand)
                               : status == Status::NoSuchPath ? advice_for_path(path)
                                                              : "";
    if (!advice.empty()) one.notes.push_back(core::scrub(advice, {}));
  }
  reporter_.report(diagnostics);
}

void Evaluator::use_passes(core::Passes passes, bool keeps_ir) {
  detail::Settings settings = detail::Access::settings(vm_);
  settings.compile.passes = passes;
  settings.compile.keep_ir = keeps_ir;
  detail::Access::configure(vm_, std::move(settings));
}

void Evaluator::report_phase(std::string_view name, double began) const {
  if (shows_timings_) print_error(spell_phase(name, core::monotonic_seconds() - began) + '\n');
}

core::Budget budget_after(const Document& document, const core::Limits& limits) {
  Timing spent;
  for (const Timing& phase : document.timings()) spent = {"", spent.seconds + phase.seconds, phase.bytes};
  return core::Budget(limits, nullptr, spent.bytes, spent.seconds);
}

Exit exit_for(Status status) {
  if (status == Status::Ok) return Exit::Success;
  return status == Status::Invalid ? Exit::Invalid : Exit::Usage;
}

}  // namespace wcl::cli
