#include "cli/io/output.h"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "cli/io/signals.h"
#include "runtime/memory/budget.h"

namespace wcl::cli {

void refuse_overwrite(const Arguments& arguments, std::string_view flag, std::span<const std::string> read) {
  const std::string path = arguments.value(flag, "-");
  struct stat written {};
  if (path == "-" || stat(path.c_str(), &written) != 0 || !S_ISREG(written.st_mode)) return;
  const auto is_written = [&](const std::string& input) {
    struct stat status {};
    return (input == "-" ? fstat(STDIN_FILENO, &status) : stat(input.c_str(), &status)) == 0 &&
           status.st_dev == written.st_dev && status.st_ino == written.st_ino;
  };
  if (is_written(arguments.operands()[0]) ||
      std::ranges::any_of(arguments.values("--var-file"), is_written) ||
      std::ranges::any_of(read, is_written)) {
    throw Failure{fmt::format("`{} {}` would replace an input", flag, path), "name another file"};
  }
}

void doubt_output_name(const Arguments& arguments, std::string_view flag, std::string_view usual) {
  if (arguments.has(flag)) return;
  const std::string path = arguments.value("--output");
  for (const std::string_view suffix : {".json", ".yaml", ".yml", ".toml", ".csv", ".wcl"}) {
    if (!path.ends_with(suffix) || suffix.substr(1) == usual) continue;
    Reporter(arguments).warn(fmt::format(
        "`{}` is written as {}; `{}` chooses the format, and the file's name does not", path, usual, flag));
  }
}

Output::Output(const Arguments& arguments, std::span<const std::string> read)
    : path_(arguments.value("--output", "-")) {
  refuse_overwrite(arguments, "--output", read);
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
