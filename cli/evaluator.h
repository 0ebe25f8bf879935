// What the commands that evaluate share: the Vm that their flags describe.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "cli/io/reporter.h"
#include "cli/options/arguments.h"
#include "cli/options/limits.h"
#include "cli/variables.h"
#include "ir/passes/passes.h"
#include "wcl/vm.h"

namespace wcl::cli {

// The disk, as a command reads it unless it brings a file system of its own.
std::shared_ptr<const FileSystem> usual_file_system(const Arguments& arguments);

class Evaluator {
 public:
  // Throws a `Failure` for a flag's value.
  explicit Evaluator(const Arguments& arguments) : Evaluator(arguments, usual_file_system(arguments)) {}
  Evaluator(const Arguments& arguments, const std::shared_ptr<const FileSystem>& files);

  // Prints nothing. Throws a `Failure` if a stream cannot be read.
  Program compile(const std::string& operand) const;
  // Runs with the variables of the flags and then `more`, and prints nothing. This evaluator must outlive the
  // document.
  Document run(const Program& program, const RunOptions& options = {},
               std::span<const core::Variable> more = {}) const;
  // The settings of a flag that is spelled like `--var`, for `run`.
  std::vector<core::Variable> read_variables(const Arguments& arguments, std::string_view flag);
  // Compiles and runs, and prints the diagnostics and timings.
  Document evaluate(const std::string& operand, const std::string& select = "");
  // Prints the diagnostics of a program or document, with advice if `operand` or `path` is at fault.
  void report(std::vector<Diagnostic> diagnostics, Status status, const std::string& operand,
              const std::string& path = "");
  // Prints what `--timings` and `--profile` ask for.
  void report_costs(const Document& document) const;
  // Under `--timings`, adds a phase of the command's own, which began at `core::monotonic_seconds()`.
  void report_phase(std::string_view name, double began) const;

  // For the compiles from now on.
  void use_passes(core::Passes passes, bool keeps_ir);

  const FileSystem& files() const { return *files_; }
  Vm& vm() { return vm_; }
  const core::Limits& limits() const { return limits_; }
  Reporter& reporter() { return reporter_; }

 private:
  core::Limits limits_;
  std::shared_ptr<const FileSystem> files_;
  Reporter reporter_;
  Vm vm_;
  ExternalVariables variables_;
  bool shows_timings_;
  bool profiles_;
  std::optional<std::string> expression_;  // Of `--expr`.
};

// What is left of the limits for a command's own work on a document.
core::Budget budget_after(const Document& document, const core::Limits& limits);

Exit exit_for(Status status);

}  // namespace wcl::cli
