// A rule in Make's syntax, which Ninja reads too, that says what a result was made from.
#pragma once

#include <string>
#include <vector>

#include "cli/io/reporter.h"

namespace wcl::cli {

// The inputs are absolute. Each is spelled relative to the current folder, unless the two share only the
// root, so that the names of the folders above a project do not matter. Each also gets an empty rule, so that
// Make goes on when one is deleted. Throws a `Failure` for a name that Make would read as anything but a
// name, and warns of one that only Make can read.
std::string make_depfile(const std::string& target, const std::vector<std::string>& inputs,
                         Reporter& reporter);

}  // namespace wcl::cli
