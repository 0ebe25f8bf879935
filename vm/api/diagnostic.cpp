// Diagnostics as text and as JSON.
#include <ostream>

#include "vm/api/access.h"

namespace wcl {
namespace {

std::string_view spell(Severity severity) { return severity == Severity::Error ? "error" : "warning"; }

}  // namespace

Diagnostic detail::publish(const core::Diagnostic& diagnostic) {
  const bool is_error = diagnostic.severity == core::Severity::Error;
  return {.severity = is_error ? Severity::Error : Severity::Warning,
          .code = std::string(core::code_name(diagnostic.code)),
          .message = diagnostic.message,
          .file = diagnostic.file,
          .line = diagnostic.begin.line,
          .column = diagnostic.begin.column,
          .end_line = diagnostic.end.line,
          .end_column = diagnostic.end.column,
          .notes = diagnostic.notes,
          .excerpt = diagnostic.excerpt,
          .caret_offset = diagnostic.caret_offset,
          .caret_width = diagnostic.caret_width};
}

Diagnostic detail::publish(const core::Fault& fault) {
  Diagnostic result{.code = std::string(core::code_name(fault.code)),
                    .message = core::scrub(fault.message, {})};
  if (!fault.note.empty()) result.notes.push_back(core::scrub(fault.note, {}));
  return result;
}

Diagnostic detail::publish(const core::Fault& fault, const core::SourceFile& file) {
  Diagnostic result = publish(fault);
  if (fault.code >= core::Code::W001) result.severity = Severity::Warning;
  result.file = core::scrub(file.name, {});
  if (fault.file != &file) return result;
  const core::Position position = core::position_of(file.text, fault.offset);
  result.end_line = result.line = position.line;
  result.end_column = result.column = position.column;
  return result;
}

std::string Diagnostic::to_text(bool color) const {
  const auto paint = [color](std::string_view style, std::string_view text) {
    return color ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : std::string(text);
  };
  constexpr std::string_view kFrame = "1;34";
  const std::string_view alarm = severity == Severity::Error ? "1;31" : "1;33";
  const std::string number = std::to_string(line);
  const std::string margin(number.size(), ' ');
  const std::string bar = margin + ' ' + paint(kFrame, "|");

  std::string text =
      paint(alarm, fmt::format("{}[{}]", spell(severity), code)) + paint("1", ": " + message) + '\n';
  if (!file.empty()) {
    const std::string place = line == 0 ? file : fmt::format("{}:{}:{}", file, line, column);
    text += fmt::format("{}{} {}\n", margin, paint(kFrame, "-->"), place);
  }
  if (!excerpt.empty()) {
    text += fmt::format("{}\n{} {}\n", bar, paint(kFrame, number + " |"), excerpt);
    text += bar + std::string(caret_offset + 1, ' ') + paint(alarm, std::string(caret_width, '^')) + '\n';
    if (!notes.empty()) text += bar + '\n';
  }
  for (const std::string& note : notes) text += fmt::format("{} {} {}\n", margin, paint(kFrame, "="), note);
  return text;
}

std::string Diagnostic::to_json() const {
  using detail::quote_json;
  std::string json = fmt::format(R"({{"severity":"{}","code":{},"message":{},"file":{},)"
                                 R"("line":{},"column":{},"end_line":{},"end_column":{},"notes":[)",
                                 spell(severity), quote_json(code), quote_json(message), quote_json(file),
                                 line, column, end_line, end_column);
  for (const std::string& note : notes) json += (&note == notes.data() ? "" : ",") + quote_json(note);
  return json + "]}";
}

std::ostream& operator<<(std::ostream& out, const Diagnostic& diagnostic) {
  return out << diagnostic.to_text();
}

}  // namespace wcl
