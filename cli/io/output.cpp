#include "cli/io/output.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/io/signals.h"
#include "runtime/memory/budget.h"

namespace wcl::cli {

void refuse_overwrite(const Arguments& arguments, std::string_view flag, std::span<const std::string> read) {
  const std::string path = arguments.value(flag, "-");
  const FileStatus written = path == "-" ? FileStatus() : status_of(path);
  if (written.kind != FileStatus::Kind::Regular) return;
  const auto is_written = [&](const std::string& input) {
    return written.is_same_file(input == "-" ? status_of_standard_input() : status_of(input));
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

void Output::write_within_limits(core::Budget& budget,
                                 const std::function<void(const core::Sink&)>& produce) {
  const std::uint64_t room =
      std::min((budget.limits().max_memory - budget.used()) / 4, std::uint64_t{64} << 20);
  std::string text;
  std::uint64_t size = 0;
  produce([&](std::string_view piece) {
    size += piece.size();
    core::check_output_size(size, budget.limits().max_output);
    budget.check_clock();
    if (size <= room) text += piece;
  });
  budget.stop_clock();
  if (size <= room) return write(text);
  produce(sink());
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
