#if __has_include(<malloc.h>)
#include <malloc.h>
#endif

#include <fmt/core.h>

#include <exception>

#include "cli/io/reporter.h"
#include "cli/io/signals.h"
#include "cli/options/arguments.h"
#include "cli/options/help.h"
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
#ifdef M_MMAP_THRESHOLD
  // Left to itself, glibc raises this, and then keeps the memory of every vector that has grown.
  mallopt(M_MMAP_THRESHOLD, 256 << 10);
  // A thread's own arena would grow by a system call for each page.
  mallopt(M_ARENA_MAX, 1);
#endif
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

int main(int count, char** words) { wcl::cli::run({words + std::min(count, 1), words + count}); }
