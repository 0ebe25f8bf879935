// A rule in Make's syntax, which Ninja reads too, that says what a result was made from.
#pragma once

#include <string>
#include <vector>

namespace wcl::cli {

// Inputs under the current folder are spelled relative to it. Each also gets an empty rule, so that Make goes
// on when one is deleted. Throws a `Failure` for a name that Make would read as anything but a name.
std::string make_depfile(const std::string& target, const std::vector<std::string>& inputs);

}  // namespace wcl::cli
