// Reads an open file or pipe into one padded buffer, for the code of each system that opens them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <system_error>

#include "runtime/platform/file_bytes.h"

namespace wcl::core {

// A descriptor, or on Windows a handle.
using NativeFile = std::intptr_t;

// Waits for at least one byte, and gives the number that it read. Gives 0 at the end, and with `error` set
// after a failure. Each system has its own.
std::size_t read_part(NativeFile file, std::span<char> buffer, std::error_code& error);

// Gives the bytes that are left, and sets or clears `error`. `size` is that of a regular file, or 0 if it is
// not known. More than `limit` bytes are `file_too_large`.
FileBytes read_padded(NativeFile file, std::size_t size, std::size_t limit, std::error_code& error);

// The error for a pipe or device where a file is wanted.
std::error_code not_a_regular_file();

}  // namespace wcl::core
