// The standard streams, and other streams that are read or written from start to end. Nothing is buffered.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <system_error>

#include "runtime/platform/file_bytes.h"

namespace wcl::cli {

// Any other value is a connection or an open file.
enum class Stream : int { Input = 0, Output = 1, Error = 2 };

// If a standard stream is closed, the next file to be opened would take its place, and get what is printed.
// This fills the place with something that can be neither read nor written.
void reserve_standard_streams();

// Writes all of the text, waiting if it must. A signal handler may call it.
std::error_code write_fully(Stream stream, std::string_view text);
// Waits for at least one byte, and gives the number that it read. Gives 0 at the end, and after an error.
std::size_t read_some(Stream stream, std::span<char> buffer);
// Reads a pipe or device to its end, or standard input if the path is `-`. More than `limit` bytes are
// `file_too_large`.
core::FileBytes read_whole_stream(const std::string& path, std::size_t limit, std::error_code& error);

bool leads_to_terminal(Stream stream);

}  // namespace wcl::cli
