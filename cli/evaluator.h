// What the commands that evaluate share: the Vm that their flags describe.
#pragma once

#include <string>

#include "cli/io/reporter.h"
#include "cli/options/arguments.h"
#include "ir/passes/passes.h"
#include "wcl/vm.h"

namespace wcl::cli {

Limits read_limits(const Arguments& arguments);

class Evaluator {
 public:
  // Throws a `Failure` for a flag's value.
  explicit Evaluator(const Arguments& arguments);

  // Prints nothing. Throws a `Failure` if a stream cannot be read.
  Program compile(const std::string& operand) const;
  // Compiles and runs, and prints the diagnostics and timings.
  Document evaluate(const std::string& operand, const std::string& select = "");
  // Prints the diagnostics of a program or document, with advice if `operand` or `path` is at fault.
  void report(std::vector<Diagnostic> diagnostics, Status status, const std::string& operand,
              const std::string& path = "");
  // Under `--timings`, adds a phase of the command's own, which began at `core::monotonic_seconds()`.
  void report_phase(std::string_view name, double began) const;

  // For the compiles from now on.
  void use_passes(core::Passes passes, bool keeps_ir);

  Vm& vm() { return vm_; }
  const Variables& variables() const { return variables_; }
  Reporter& reporter() { return reporter_; }

 private:
  Vm vm_;
  Variables variables_;
  Reporter reporter_;
  bool shows_timings_;
};

Exit exit_for(Status status);

}  // namespace wcl::cli
