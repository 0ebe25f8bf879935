// Diagnostics on standard error, as `--diagnostics` and `--quiet` ask.
#pragma once

#include <span>

#include "cli/options/arguments.h"
#include "runtime/source/diagnostics.h"
#include "wcl/diagnostic.h"

namespace wcl::cli {

class Reporter {
 public:
  explicit Reporter(const Arguments& arguments);

  void report(const Diagnostic& diagnostic);
  void report(std::span<const Diagnostic> diagnostics);
  void report(std::span<const core::Diagnostic> diagnostics);
  // About the command rather than the document, so it has no code, and `--strict` makes no error of it.
  void warn(std::string_view message);

 private:
  bool is_json_;
  bool is_quiet_;
  bool has_printed_ = false;
};

}  // namespace wcl::cli
