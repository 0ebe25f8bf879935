#include "cli/io/reporter.h"

#include <fmt/core.h>
#include <unistd.h>

#include "vm/api/access.h"

namespace wcl::cli {

Reporter::Reporter(const Arguments& arguments)
    : is_json_(arguments.value("--diagnostics") == "json"), is_quiet_(arguments.has("--quiet")) {}

void Reporter::report(const Diagnostic& diagnostic) {
  if (is_quiet_ && diagnostic.severity == Severity::Warning) return;
  if (is_json_) return print_error(diagnostic.to_json() + '\n');
  print_error((has_printed_ ? "\n" : "") + diagnostic.to_text(wants_color(STDERR_FILENO)));
  has_printed_ = true;
}

void Reporter::report(std::span<const Diagnostic> diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics) report(diagnostic);
}

void Reporter::report(std::span<const core::Diagnostic> diagnostics) {
  for (const core::Diagnostic& diagnostic : diagnostics) report(detail::publish(diagnostic));
}

void Reporter::warn(std::string_view message) {
  if (is_quiet_) return;
  const Diagnostic warning{.severity = Severity::Warning, .message = core::scrub(message, {})};
  if (is_json_) return report(warning);
  const std::string_view label = wants_color(STDERR_FILENO) ? "\x1b[1;33mwarning\x1b[0m" : "warning";
  print_error(fmt::format("{}{}: {}\n", has_printed_ ? "\n" : "", label, warning.message));
}

}  // namespace wcl::cli
