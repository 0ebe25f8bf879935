// The words of the command line.
#pragma once

#include <span>

namespace wcl::cli {

// Takes what `main` was given, and gives the words after the program's name. They last as long as the
// process. On Windows they are fetched again as UTF-8, since those of `main` have lost what the code page
// lacks.
std::span<const char* const> command_line(int count, char** words);

}  // namespace wcl::cli
