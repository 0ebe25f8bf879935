// What a `Stream` holds on Windows, where a socket needs other calls than a file. A file is its handle, which
// fits in 32 bits and is never that of a standard stream. A connection is the complement of its socket, and
// so negative.
#pragma once

#include <cstdint>

#include "cli/platform/streams.h"

namespace wcl::cli {

inline Stream stream_of_socket(std::intptr_t socket) { return static_cast<Stream>(~socket); }

}  // namespace wcl::cli
