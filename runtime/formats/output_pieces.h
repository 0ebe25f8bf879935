// Lets a writer share the entries of a large list, map or table among threads. The text is the same for any
// number of threads, and the sink is only called on the writer's own.
#pragma once

#include <cstdint>
#include <functional>

#include "runtime/formats/output_buffer.h"

namespace wcl::core {

// A container with fewer entries is not worth a call of `write_in_pieces`.
inline constexpr std::uint32_t kFewestEntriesToShare = 64;

// The same, for a writer that may use so many threads.
std::uint32_t fewest_entries_to_share(unsigned jobs);

// The two ways to write the entries from `first` up to `end`.
struct EntryWriters {
  // Into the writer's own buffer, at `out`. Gives the new end of the text.
  std::function<char*(char* out, std::uint32_t first, std::uint32_t end)> here;
  // To a sink, with a writer of its own. Threads call this together.
  std::function<void(const Sink& sink, std::uint32_t first, std::uint32_t end)> apart;
};

// Writes `count` entries. It writes the first ones itself, and starts threads only if their size shows that
// the rest are worth it. The last entry is always written `here`, so the end of its text is still in the
// buffer.
char* write_in_pieces(OutputBuffer& buffer, char* out, std::uint32_t count, unsigned jobs,
                      const EntryWriters& writers);

}  // namespace wcl::core
