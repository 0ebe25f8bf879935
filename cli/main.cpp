#include <fmt/core.h>

#include <exception>

#include "cli/console/signals.h"
#include "cli/io/reporter.h"
#include "cli/options/arguments.h"
#include "cli/options/help.h"
#include "cli/platform/allocator.h"
#include "cli/platform/command_line.h"
#include "runtime/fault/suggest.h"
#include "vm/api/access.h"

namespace wcl::cli {
namespace {

Exit run_global_flag(std::string_view word) {
  if (word == "--help" || word == "-h") {
    print(overview());
  } else if (word == "--version" || word == "-V") {
    print(fmt::format("wcl {}\n", version()));
  } else {
    core::Suggestion suggestion(word);
    suggestion.consider("--help");
    suggestion.consider("--version");
    const std::string note = suggestion.note();
    throw Failure{fmt::format("expected a command, not `{}`", word),
                  note.empty() ? "flags follow the command; see `wcl --help`" : note};
  }
  return Exit::Success;
}

Exit dispatch(std::span<const char* const> words) {
  if (words.empty()) {
    print_error(overview());
    return Exit::Usage;
  }
  if (words[0][0] == '-') return run_global_flag(words[0]);
  const Command& command = find_command(words[0]);
  const Arguments arguments(command, words.subspan(1));
  if (arguments.has("--help")) {
    print(help_for(command));
    return Exit::Success;
  }
  return Reporter(arguments).guard([&] { return command.run(arguments); });
}

[[noreturn]] void run(std::span<const char* const> words) {
  tune_allocator_for_one_run();
  reserve_standard_streams();
  handle_signals();
  try {
    finish(dispatch(words));
  } catch (const Failure& failure) {
    print_failure(failure);
  } catch (const std::exception& error) {
    print_failure({error.what()});
  }
  finish(Exit::Usage);
}

}  // namespace
}  // namespace wcl::cli

int main(int count, char** words) { wcl::cli::run(wcl::cli::command_line(count, words)); }
