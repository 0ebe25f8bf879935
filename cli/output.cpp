#include "cli/output.h"

#include "runtime/budget.h"

namespace wcl::cli {

Output::Output(const Arguments& arguments) {
  const std::string path = arguments.value("--output", "-");
  if (path != "-" && path != "/dev/stdout") file_.emplace(path);
}

void Output::write(std::string_view piece) {
  if (file_) return file_->write(piece);
  if (!print(piece)) finish(Exit::Success);
}

void Output::commit() {
  if (file_) file_->commit();
}

Format format_named(std::string_view name) {
  if (name == "yaml") return Format::Yaml;
  return name == "toml" ? Format::Toml : Format::Json;
}

bool write_result(const Document& document, const WriteOptions& options, Evaluator& evaluator,
                  Output& output) {
  const double began = core::monotonic_seconds();
  if (const std::optional<Diagnostic> refusal = document.write(output.sink(), options)) {
    evaluator.reporter().report(*refusal);
    return false;
  }
  evaluator.report_phase("write", began);
  return true;
}

}  // namespace wcl::cli
