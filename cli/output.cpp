#include "cli/output.h"

#include <fmt/core.h>
#include <sys/stat.h>

#include "cli/signals.h"
#include "runtime/budget.h"

namespace wcl::cli {

void refuse_overwrite(const Arguments& arguments, std::string_view flag) {
  const std::string path = arguments.value(flag, "-");
  struct stat written {};
  struct stat read {};
  if (path == "-" || stat(path.c_str(), &written) != 0 || !S_ISREG(written.st_mode)) return;
  if (stat(arguments.operands()[0].c_str(), &read) != 0) return;
  if (written.st_dev == read.st_dev && written.st_ino == read.st_ino) {
    throw Failure{fmt::format("`{} {}` would replace the input", flag, path), "name another file"};
  }
}

Output::Output(const Arguments& arguments) : path_(arguments.value("--output", "-")) {
  refuse_overwrite(arguments, "--output");
  if (path_ != "-" && path_ != "/dev/stdout") file_.emplace(path_);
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
  const std::optional<Diagnostic> refusal = [&] {
    std::optional<Progress> progress;
    if (output.has_file()) progress.emplace("writing", output.path());
    return document.write(output.sink(), options);
  }();
  if (refusal) {
    evaluator.reporter().report(*refusal);
    return false;
  }
  evaluator.report_phase("write", began);
  return true;
}

}  // namespace wcl::cli
