#include "cli/io/output.h"

#include <fmt/core.h>

#include <algorithm>

#include "cli/console/signals.h"
#include "cli/io/printer.h"
#include "runtime/memory/budget.h"

namespace wcl::cli {

ProtectedFiles::ProtectedFiles(const Arguments& arguments, std::vector<std::string> read)
    : paths_(std::move(read)) {
  paths_.push_back(arguments.operands()[0]);
  for (const std::string& file : arguments.values("--var-file")) paths_.push_back(file);
}

void ProtectedFiles::refuse_to_replace(const std::string& path, std::string_view subject) const {
  const FileStatus written = status_of(path);
  if (written.kind != FileStatus::Kind::Regular) return;
  if (!identities_) {
    identities_.emplace();
    for (const std::string& input : paths_)
      identities_->insert((input == "-" ? status_of_standard_input() : status_of(input)).identity);
  }
  if (identities_->contains(written.identity))
    throw Failure{fmt::format("{} would replace an input", subject), "name another file"};
}

void ProtectedFiles::refuse_flag(const Arguments& arguments, std::string_view flag) const {
  const std::string path = arguments.value(flag, "-");
  if (path != "-") refuse_to_replace(path, fmt::format("`{} {}`", flag, path));
}

void doubt_output_name(const Arguments& arguments, std::string_view flag, std::string_view usual) {
  const std::string path = arguments.value("--output");
  const std::string_view named = format_by_ending(path);
  if (arguments.has(flag) || named.empty() || named == usual) return;
  Reporter(arguments).warn(fmt::format(
      "`{}` is written as {}; `{}` chooses the format, and the file's name does not", path, usual, flag));
}

Replacement::Mode replacement_mode(const Arguments& arguments) {
  return arguments.has("--check") ? Replacement::Mode::Compare : Replacement::Mode::Plain;
}

Output::Output(const Arguments& arguments, const ProtectedFiles& inputs)
    : arguments_(arguments), path_(arguments.value("--output", "-")) {
  inputs.refuse_flag(arguments, "--output");
  if (path_ != "-" && (path_ != "/dev/stdout" || arguments.has("--check")))
    file_.emplace(path_, replacement_mode(arguments));
}

void Output::write(std::string_view piece) {
  if (file_) return file_->write(piece);
  if (!print(piece)) finish(when_unread_);
}

void Output::write_value(core::Value value, std::string_view format) {
  std::optional<Progress> progress;
  if (has_file()) progress.emplace("writing", path_);
  Printer(arguments_).write(value, format, sink());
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

}  // namespace wcl::cli
