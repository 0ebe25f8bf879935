// Serving one editor over a pair of streams.
#pragma once

#include <cstdint>

#include "cli/platform/streams.h"

namespace wcl::lsp {

enum class Ending : std::uint8_t {
  Orderly,  // `shutdown` came.
  Abrupt,   // `exit` came without it.
  Lost,     // The input ended with neither.
};

// A socket can be reached by more than an editor: a web page can have a browser post to it. So there the
// first bytes that are not the protocol's end the connection.
enum class Channel : std::uint8_t { Pipe, Socket };

Ending serve(cli::Stream input, cli::Stream output, Channel channel);

}  // namespace wcl::lsp
