// Words into flags and their values, by CLI11. It is slow to compile, so no other file includes it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "cli/options/commands.h"

namespace wcl::cli {

struct Tokens {
  std::vector<std::vector<std::string>> values;  // For each flag, one for each time that it was given.
  std::vector<std::size_t> order;  // The number of each flag that was given, as they followed each other.
  std::vector<std::string> rest;   // Operands and unknown flags, in order.
};

// Throws a `Failure` for a value that is missing or unwanted.
Tokens tokenize(std::span<const Flag> flags, std::span<const char* const> words);

}  // namespace wcl::cli
