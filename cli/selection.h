// A PATH of the command line, followed through a finished value.
#pragma once

#include <string>

#include "runtime/value/value.h"

namespace wcl::cli {

// Throws a `Failure` if the path is malformed.
void check_path(const std::string& path);

// The part of the value that its JSON has at this path. It is marked sensitive if anything on the way is.
// Throws a `Failure` if there is no such part.
core::Value select_part(core::Value value, const std::string& path);

// For a path that leads nowhere: a note on a slip in its spelling, or empty.
std::string advice_for_path(const std::string& path);

}  // namespace wcl::cli
