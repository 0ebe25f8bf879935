// Standard output and error, and the ways in which the program ends.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <system_error>

#include "cli/platform/streams.h"

namespace wcl::cli {

enum class Exit : std::uint8_t {
  Success = 0,
  Invalid = 1,  // A faulty document.
  Usage = 2     // Wrong usage, or a file that cannot be read or written.
};

// Thrown to end a command. It is printed as `error: MESSAGE`, then the note, and the exit status is 2.
struct Failure {
  std::string message;
  std::string note{};
};

// Says "cannot ACTION `PATH`: REASON".
Failure io_failure(std::string_view action, std::string_view path, std::error_code reason);

// To standard output, unbuffered. Gives false once nobody reads it; throws a `Failure` for any other error.
bool print(std::string_view text);
void print_error(std::string_view text);
void print_failure(const Failure& failure);

// Whether it is a terminal that understands escapes.
bool is_terminal(Stream stream);
bool wants_color(Stream stream);

// Runs no destructor: the system frees a large document faster than they would.
[[noreturn]] void finish(Exit status);

}  // namespace wcl::cli
