// Standard output and error, and the ways in which the program ends.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <system_error>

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

// "cannot ACTION `PATH`: REASON", by default with the reason in `errno`.
Failure io_failure(std::string_view action, std::string_view path);
Failure io_failure(std::string_view action, std::string_view path, std::error_code reason);

// If one of the three is closed, the next file to be opened would take its number, and get what is printed.
void reserve_standard_streams();

// Unbuffered. False, with `errno` set, if not all could be written.
bool write_fully(int descriptor, std::string_view text);

// To standard output, unbuffered. Gives false once nobody reads it; throws a `Failure` for any other error.
bool print(std::string_view text);
void print_error(std::string_view text);
void print_failure(const Failure& failure);

// Whether it is a terminal that understands escapes.
bool is_terminal(int descriptor);
bool wants_color(int descriptor);

// Runs no destructor: the system frees a large document faster than they would.
[[noreturn]] void finish(Exit status);

}  // namespace wcl::cli
