// `--watch`: a command's work, done again whenever something that it read changes.
#pragma once

#include <functional>
#include <memory>

#include "cli/io/input_log.h"
#include "cli/options/arguments.h"

namespace wcl::cli {

inline constexpr Flag kWatchFlag{"--watch", "", "Run again whenever a file that was read changes"};

// The work must read every file through the log, and must not end the program. It may throw a `Failure` or a
// `Fault`, which is printed. Only an interrupt ends this, or a failure before anything was read.
[[noreturn]] void watch(const Arguments& arguments,
                        const std::function<Exit(const std::shared_ptr<const InputLog>&)>& work);

}  // namespace wcl::cli
