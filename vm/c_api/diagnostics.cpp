// WclDiagnostics and WclDiagnostic.
#include "vm/c_api/boundary.h"

namespace wcl::detail {
namespace {

const Diagnostic* opened(const WclDiagnostic* diagnostic) {
  return reinterpret_cast<const Diagnostic*>(diagnostic);
}

const char* text(const WclDiagnostic* diagnostic, std::string Diagnostic::*member) {
  return diagnostic ? (opened(diagnostic)->*member).c_str() : "";
}

std::uint32_t number(const WclDiagnostic* diagnostic, std::uint32_t Diagnostic::*member) {
  return diagnostic ? opened(diagnostic)->*member : 0;
}

}  // namespace

extern "C" {

WCL_API size_t wcl_diagnostics_count(const WclDiagnostics* list) { return from_c(list).size(); }

WCL_API const WclDiagnostic* wcl_diagnostics_at(const WclDiagnostics* list, size_t index) {
  return index < from_c(list).size() ? reinterpret_cast<const WclDiagnostic*>(&from_c(list)[index]) : nullptr;
}

WCL_API bool wcl_diagnostic_is_error(const WclDiagnostic* diagnostic) {
  return diagnostic && opened(diagnostic)->severity == Severity::Error;
}

WCL_API const char* wcl_diagnostic_code(const WclDiagnostic* diagnostic) {
  return text(diagnostic, &Diagnostic::code);
}

WCL_API const char* wcl_diagnostic_message(const WclDiagnostic* diagnostic) {
  return text(diagnostic, &Diagnostic::message);
}

WCL_API const char* wcl_diagnostic_file(const WclDiagnostic* diagnostic) {
  return text(diagnostic, &Diagnostic::file);
}

WCL_API uint32_t wcl_diagnostic_line(const WclDiagnostic* diagnostic) {
  return number(diagnostic, &Diagnostic::line);
}

WCL_API uint32_t wcl_diagnostic_column(const WclDiagnostic* diagnostic) {
  return number(diagnostic, &Diagnostic::column);
}

WCL_API uint32_t wcl_diagnostic_end_line(const WclDiagnostic* diagnostic) {
  return number(diagnostic, &Diagnostic::end_line);
}

WCL_API uint32_t wcl_diagnostic_end_column(const WclDiagnostic* diagnostic) {
  return number(diagnostic, &Diagnostic::end_column);
}

WCL_API const char* wcl_diagnostic_note(const WclDiagnostic* diagnostic, size_t index) {
  if (!diagnostic || index >= opened(diagnostic)->notes.size()) return nullptr;
  return opened(diagnostic)->notes[index].c_str();
}

WCL_API WclOutput* wcl_diagnostic_render(const WclDiagnostic* diagnostic, bool color) {
  return attempt([&] { return new WclOutput{handle(opened(diagnostic), "diagnostic").to_text(color)}; });
}

}  // extern "C"
}  // namespace wcl::detail
