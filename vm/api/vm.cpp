// Vm and Program: from the public options to a compile and a run.
#include <algorithm>
#include <atomic>

#include "runtime/platform/parallel.h"
#include "vm/api/access.h"
#include "vm/api/path.h"

namespace wcl {
namespace {

using detail::Access;

// The engine polls a flag, which costs less than asking a token.
class StopFlag {
 public:
  explicit StopFlag(const std::stop_token& token) : callback_(token, Raise{&is_raised_}) {}
  const std::atomic<bool>* get() const { return &is_raised_; }

 private:
  struct Raise {
    std::atomic<bool>* flag;
    void operator()() const { flag->store(true, std::memory_order_relaxed); }
  };

  std::atomic<bool> is_raised_ = false;
  std::stop_callback<Raise> callback_;
};

// Threads that run one program would contend for each count of references that a run changes. So a run holds
// only the program, and borrows its parts.
template <typename T>
std::shared_ptr<T> borrow(const std::shared_ptr<T>& part) {
  return {std::shared_ptr<T>(), part.get()};
}

// Keeps that one count off the cache line that each run reads.
struct alignas(64) AlignedCompiled : detail::Compiled {};

void evaluate(detail::Outcome& outcome, std::span<const core::Variable> variables, const RunOptions& options,
              const detail::RunExtras& extras) {
  const detail::Compiled& program = *outcome.program;
  if (!program.image) throw std::bad_alloc();

  const StopFlag stop(options.stop);
  core::RunOptions run;
  run.variables = variables;
  run.host_functions = borrow(program.settings->functions);
  run.cancelled = extras.cancelled ? extras.cancelled : stop.get();
  run.expression = extras.expression;
  run.profiles = extras.profiles;
  if (!options.select.empty()) {
    core::ParsedPath path = core::parse_path(options.select);
    if (!path.problem.empty()) return outcome.refuse(Status::NoSuchPath, {core::Code::E054, path.problem});
    if (!path.steps.empty()) {
      run.select = std::move(path.steps);
      outcome.label = options.select;
    }
  }
  outcome.evaluation = std::make_unique<const core::Evaluation>(borrow(program.image), run);
  outcome.conclude();
}

}  // namespace

core::Limits detail::to_core(const Limits& limits) {
  return {.max_iterations = limits.max_iterations,
          .max_loop_iterations = limits.max_loop_iterations,
          .max_memory = limits.max_memory,
          .max_output = limits.max_output,
          .timeout_seconds = limits.timeout.count(),
          .max_import_depth = limits.max_import_depth,
          .max_macro_depth = limits.max_macro_depth,
          .max_loop_depth = limits.max_loop_depth};
}

std::string_view version() noexcept { return WCL_VERSION; }

Status Program::status() const {
  if (state_->image && core::entry_is_unreadable(*state_->image)) return Status::Unreadable;
  const auto is_error = [](const Diagnostic& diagnostic) { return diagnostic.severity == Severity::Error; };
  return std::ranges::any_of(diagnostics(), is_error) ? Status::Invalid : Status::Ok;
}

std::vector<Diagnostic> Program::diagnostics() const {
  if (!state_->image) return {detail::publish(detail::out_of_memory())};
  std::vector<Diagnostic> result;
  for (const core::Diagnostic& diagnostic : core::diagnostics_of(*state_->image)) {
    result.push_back(detail::publish(diagnostic));
  }
  return result;
}

Vm::Vm() : Vm(Options()) {}

Vm::Vm(const Options& options) {
  detail::Settings settings;
  core::CompileOptions& compile = settings.compile;
  compile.files =
      detail::adapt(options.file_system ? options.file_system : std::make_shared<DiskFileSystem>());
  compile.root_dir = options.root_dir;
  compile.lib_paths = options.lib_paths;
  if (!options.no_default_lib_paths) {
    for (std::string& folder : default_lib_paths()) compile.lib_paths.push_back(std::move(folder));
  }
  compile.allow_imports = options.allow_imports;
  compile.allowed_variables = options.allow_env;
  compile.last_fragment_wins = options.merge_conflict_mode == ConflictMode::LastWins;
  compile.extra_files = options.schema_files;
  compile.limits = detail::to_core(options.limits);
  // Counting processors is a system call, which a run must not need.
  compile.jobs = core::worker_count(options.jobs);
  if (!options.optimize) compile.passes = core::Passes::none();
  settings.functions = std::make_shared<const std::vector<core::HostFunction>>();
  compile.warnings = core::WarningPolicy(options.strict, options.deny, options.allow);
  Access::configure(*this, std::move(settings));
}

// Programs share the old settings, so those are replaced and never changed.
Vm& Vm::add_function(std::string name, detail::HostCall call, FunctionInfo info) {
  detail::Settings settings = *state_;
  std::vector<core::HostFunction> functions = *settings.functions;
  std::erase_if(functions, [&](const core::HostFunction& function) { return function.name == name; });
  functions.push_back(detail::make_host_function(std::move(name), std::move(call), std::move(info),
                                                 settings.compile.limits.max_output));
  settings.compile.host_functions.clear();
  for (const core::HostFunction& function : functions)
    settings.compile.host_functions.push_back(function.name);
  settings.functions = std::make_shared<const std::vector<core::HostFunction>>(std::move(functions));
  Access::configure(*this, std::move(settings));
  return *this;
}

Program Access::compile(const Vm& vm, const core::Entry& entry, const std::stop_token& stop) {
  return compile(vm, entry, StopFlag(stop).get());
}

Program Access::compile(const Vm& vm, const core::Entry& entry, const std::atomic<bool>* cancelled) {
  auto compiled = std::make_shared<AlignedCompiled>(AlignedCompiled{{vm.state_, nullptr}});
  core::CompileOptions options = vm.state_->compile;
  options.cancelled = cancelled;
  try {
    compiled->image = core::compile(entry, options);
  } catch (const std::bad_alloc&) {
    compiled->image = nullptr;
  }
  return Program(std::move(compiled));
}

Program Vm::compile_file(const std::string& path, const std::stop_token& stop) const {
  return Access::compile(*this, {path, std::nullopt}, stop);
}

Program Vm::compile(std::string_view text, const std::string& name, const std::stop_token& stop) const {
  // Unpadded, so the compiler takes a copy of its own, and counts it.
  return Access::compile(*this, {name, core::FileBytes{text, nullptr, false}}, stop);
}

Document Access::run(const Program& program, std::span<const core::Variable> variables,
                     const RunOptions& options, const RunExtras& extras) {
  auto outcome = std::make_shared<detail::Outcome>();
  outcome->program = Access::compiled(program);
  outcome->guard([&] { evaluate(*outcome, variables, options, extras); });
  return Access::document(std::move(outcome));
}

// NOLINTNEXTLINE(readability-convert-member-functions-to-static)
Document Vm::run(const Program& program, const Variables& variables, const RunOptions& options) const {
  return Access::run(program, variables, options, nullptr);
}

Document Access::run(const Program& program, const Variables& variables, const RunOptions& options,
                     const std::atomic<bool>* cancelled) {
  std::vector<core::Variable> bound;
  bound.reserve(variables.size());
  for (const Variable& variable : variables) {
    bound.push_back(
        {variable.name, [&variable](core::Heap& heap) { return Access::make(heap, variable.value); }});
  }
  return run(program, bound, options, {.cancelled = cancelled});
}

}  // namespace wcl
