#include <algorithm>

#include "cli/commands/layout_diff.h"
#include "cli/console/signals.h"
#include "cli/io/input.h"
#include "cli/io/replacement.h"
#include "cli/io/saved_file.h"
#include "frontend/format/formatter.h"

namespace wcl::cli {
namespace {

Exit format_one(const std::string& operand, const Arguments& arguments, Reporter& reporter) {
  const SavedFile file(operand);
  const core::SourceFile& source = file.source();
  core::Formatted formatted{"", file.decoding_reports()};
  if (!formatted.reports.has_errors()) {
    const Progress progress("formatting", source.name);
    formatted = core::format_file(source);
  }
  if (formatted.reports.has_errors()) {
    file.report(formatted.reports, reporter);
    return Exit::Usage;
  }

  const bool changes = formatted.text != source.text;
  if (arguments.has("--check")) {
    if (!changes) return Exit::Success;
    // A patch applies only with the file's own line ends and byte-order mark.
    const bool is_plain = file.has_plain_lines();
    if (is_plain) formatted.text = file.saved_as(std::move(formatted.text));
    print(layout_diff(core::scrub(source.name, {}), is_plain ? file.bytes().bytes : source.text,
                      formatted.text, wants_color(Stream::Output)));
    return Exit::Invalid;
  }
  if (arguments.has("--write")) {
    if (changes) replace_file(operand, file.saved_as(std::move(formatted.text)));
  } else if (leads_to_terminal(Stream::Output)) {
    print(formatted.text);
  } else if (!(changes ? print(file.saved_as(std::move(formatted.text))) : print(file.bytes().bytes))) {
    finish(Exit::Success);
  }
  return Exit::Success;
}

Exit run(const Arguments& arguments) {
  arguments.exclude("--write", "--check");
  if (arguments.has("--write") && std::ranges::any_of(arguments.operands(), is_stream))
    throw Failure{"`--write` needs a file, not standard input", "without it, the result is printed"};
  Reporter reporter(arguments);
  Exit worst = Exit::Success;
  // A file that cannot be read or written does not keep the others from being formatted.
  const auto attempt = [&](const auto& work) {
    try {
      work();
    } catch (const Failure& failure) {
      print_failure(failure);
      worst = Exit::Usage;
    }
  };
  for (const std::string& operand : arguments.operands()) {
    std::vector<std::string> files;
    attempt([&] { files = source_files(operand); });
    for (const std::string& file : files)
      attempt([&] { worst = std::max(worst, format_one(file, arguments, reporter)); });
  }
  return worst;
}

constexpr Flag kFlags[] = {
    {"--write", "", "Change the files instead of printing them", "-w"},
    {"--check", "", "Print a diff, and exit 1, if a file would change"},
    kDiagnosticsFlag,
};

constexpr std::string_view kExamples[] = {
    "wcl fmt main.wcl",
    "wcl fmt --write main.wcl services/",
    "wcl fmt --check .",
};

}  // namespace

constexpr Command kFmt{"fmt",  "FILE...", "Lay out files, or all in a folder, in the standard style",
                       kFlags, kExamples, run};

}  // namespace wcl::cli
