// Diagnostics on standard error, as `--diagnostics` and `--quiet` ask.
#pragma once

#include <functional>
#include <span>

#include "cli/options/arguments.h"
#include "runtime/fault/warning_policy.h"
#include "runtime/source/diagnostics.h"
#include "wcl/diagnostic.h"

namespace wcl::cli {

class Reporter {
 public:
  explicit Reporter(const Arguments& arguments, core::WarningPolicy warnings = {});

  // For a warning that no evaluation has settled: drops it, or makes it an error, as the flags say.
  void report_warning(core::Code code, Diagnostic warning);

  void report(const Diagnostic& diagnostic);
  void report(std::span<const Diagnostic> diagnostics);
  void report(std::span<const core::Diagnostic> diagnostics);
  // About the command rather than the document, so it has no code, and `--strict` makes no error of it.
  void warn(std::string_view message);
  // Tells what the command has done. In JSON it is a warning, since that has no other severity.
  void note(std::string_view message);
  // Runs the work. A `Fault` that it throws, or a lack of memory, is reported and gives `on_fault`.
  Exit guard(const std::function<Exit()>& work, Exit on_fault = Exit::Invalid);

  // Whether it has reported any.
  bool has_errors() const { return has_errors_; }

 private:
  void remark(std::string_view label, std::string_view color, std::string_view message);

  bool has_errors_ = false;
  core::WarningPolicy warnings_;
  bool is_json_;
  bool is_quiet_;
  bool has_printed_ = false;
};

}  // namespace wcl::cli
