// Files are polled. That needs nothing of the system, and sees through links, renames and network mounts
// alike.
#include "cli/watch.h"

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <thread>

#include "cli/evaluator.h"
#include "cli/io/input.h"
#include "runtime/fault/counted.h"
#include "runtime/fault/fault.h"

namespace wcl::cli {
namespace {

using Clock = std::chrono::steady_clock;

constexpr Clock::duration kLeastPause = std::chrono::milliseconds(100);
// An editor may save in several steps.
constexpr Clock::duration kSettling = std::chrono::milliseconds(40);
// A large tree is polled less often, so that waiting takes at most about this part of a processor.
constexpr int kPausesForEachPoll = 20;

// A mapped file would end the program if an editor cut it short during a run.
std::shared_ptr<InputLog> new_log() { return std::make_shared<InputLog>(std::make_shared<DiskFileSystem>()); }

// Whether the new entries of folders are none that a glob matches, such as an editor's backup or the result.
// Globs are only in imports, so compiling shows that.
bool absorbs_new_entries(const Arguments& arguments, InputLog& log) {
  const std::shared_ptr<InputLog> fresh = new_log();
  try {
    const Evaluator evaluator(arguments, fresh);
    for (const std::string& operand : arguments.operands()) evaluator.compile(operand);
  } catch (const Failure&) {
    return false;
  } catch (const core::Fault&) {
    return false;
  }
  return log.take_listings_of(*fresh);
}

// Gives the path that changed.
std::string await_change(const Arguments& arguments, InputLog& log) {
  for (Clock::duration pause = kLeastPause;;) {
    std::this_thread::sleep_for(pause);
    const Clock::time_point began = Clock::now();
    std::optional<std::string> path = log.changed_file();
    const std::optional<std::string> folder = path ? std::nullopt : log.changed_folder();
    pause = std::max(kLeastPause, (Clock::now() - began) * kPausesForEachPoll);
    if (folder && !absorbs_new_entries(arguments, log)) path = folder;
    if (!path) continue;
    std::this_thread::sleep_for(kSettling);
    return *path;
  }
}

}  // namespace

void watch(const Arguments& arguments,
           const std::function<Exit(const std::shared_ptr<const InputLog>&)>& work) {
  if (std::ranges::any_of(arguments.operands(), is_stream) ||
      std::ranges::any_of(arguments.values("--var-file"), is_stream))
    throw Failure{"`--watch` needs files, since standard input can be read only once"};
  const bool tells = !arguments.has("--quiet") && arguments.value("--diagnostics") != "json";
  while (true) {
    const std::shared_ptr<InputLog> log = new_log();
    Exit status = Exit::Invalid;
    try {
      status = Reporter(arguments).guard([&] { return work(log); });
    } catch (const Failure& failure) {
      if (log->file_count() == 0) throw;
      print_failure(failure);
    }
    if (tells) {
      print_error(fmt::format("[{}; watching {}, until Ctrl-C]\n",
                              status == Exit::Success ? "done" : "failed",
                              core::counted(log->file_count(), "file")));
    }
    const std::filesystem::path changed = await_change(arguments, *log);
    if (tells)
      print_error(
          fmt::format("\n[{} changed]\n",
                      core::scrub(changed.lexically_proximate(current_folder()).generic_string(), {})));
  }
}

}  // namespace wcl::cli
