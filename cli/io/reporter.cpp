#include "cli/io/reporter.h"

#include <fmt/core.h>

#include "vm/api/access.h"

namespace wcl::cli {

Reporter::Reporter(const Arguments& arguments, core::WarningPolicy warnings)
    : warnings_(std::move(warnings)),
      is_json_(arguments.value("--diagnostics") == "json"),
      is_quiet_(arguments.has("--quiet")) {}

void Reporter::report(const Diagnostic& diagnostic) {
  has_errors_ |= diagnostic.severity == Severity::Error;
  if (is_quiet_ && diagnostic.severity == Severity::Warning) return;
  if (is_json_) return print_error(diagnostic.to_json() + '\n');
  print_error((has_printed_ ? "\n" : "") + diagnostic.to_text(wants_color(Stream::Error)));
  has_printed_ = true;
}

void Reporter::report_warning(core::Code code, Diagnostic warning) {
  using Level = core::WarningPolicy::Level;
  const Level level = warnings_.level_of(code);
  if (level == Level::Deny) warning.severity = Severity::Error;
  if (level != Level::Allow) report(warning);
}

void Reporter::report(std::span<const Diagnostic> diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics) report(diagnostic);
}

void Reporter::report(std::span<const core::Diagnostic> diagnostics) {
  for (const core::Diagnostic& diagnostic : diagnostics) report(detail::publish(diagnostic));
}

Exit Reporter::guard(const std::function<Exit()>& work, Exit on_fault) {
  try {
    return work();
  } catch (const core::Fault& fault) {
    report(detail::publish(fault));
  } catch (const std::bad_alloc&) {
    report(detail::publish(detail::out_of_memory()));
  }
  return on_fault;
}

void Reporter::warn(std::string_view message) { remark("warning", "1;33", message); }

void Reporter::note(std::string_view message) { remark("note", "1;34", message); }

void Reporter::remark(std::string_view label, std::string_view color, std::string_view message) {
  if (is_quiet_) return;
  const Diagnostic warning{.severity = Severity::Warning, .message = core::scrub(message, {})};
  if (is_json_) return report(warning);
  const std::string painted =
      wants_color(Stream::Error) ? fmt::format("\x1b[{}m{}\x1b[0m", color, label) : std::string(label);
  print_error(fmt::format("{}{}: {}\n", has_printed_ ? "\n" : "", painted, warning.message));
}

}  // namespace wcl::cli
