#include "runtime/formats/output_pieces.h"

#include <algorithm>
#include <cassert>

#include "runtime/platform/ordered_text.h"
#include "runtime/platform/parallel.h"

namespace wcl::core {
namespace {

// So much text tells the usual size of an entry.
constexpr std::uint64_t kBytesToJudgeBy = 32 << 10;
// Less than this is written before a thread has started.
constexpr std::uint64_t kBytesWorthAThread = 256 << 10;
// Small enough to stay in the processor's cache while it waits.
constexpr std::uint64_t kPieceBytes = 48 << 10;
// Threads that held larger entries would mostly wait for their turn. Their own entries are shared instead.
constexpr std::uint64_t kLargestEntryToShare = 512 << 10;

}  // namespace

std::uint32_t fewest_entries_to_share(unsigned jobs) {
  return jobs == 1 ? UINT32_MAX : static_cast<std::uint32_t>(split_threshold(kFewestEntriesToShare, 4));
}

char* write_in_pieces(OutputBuffer& buffer, char* out, std::uint32_t count, unsigned jobs,
                      const EntryWriters& writers) {
  assert(count > 0);
  const std::uint32_t last = count - 1;
  const std::uint64_t before = buffer.size(out);
  std::uint32_t done = 0;
  while (done < last && buffer.size(out) - before < split_threshold(kBytesToJudgeBy)) {
    const std::uint32_t end = std::min(last, done * 4 + 1);
    out = writers.here(out, done, end);
    done = end;
  }
  const std::uint64_t entry_bytes = (buffer.size(out) - before) / std::max(done, 1U) + 1;
  const std::uint64_t useful_threads =
      entry_bytes > kLargestEntryToShare ? 1
                                         : entry_bytes * (last - done) / split_threshold(kBytesWorthAThread);
  const auto threads = static_cast<unsigned>(
      useful_threads < 2 ? 1 : std::min<std::uint64_t>(useful_threads, worker_count(jobs)));
  if (threads == 1) return writers.here(out, done, count);

  const auto each = static_cast<std::uint32_t>(split_threshold(kPieceBytes, 32) / entry_bytes + 1);
  buffer.finish(out);
  make_text_in_pieces((last - done + each - 1) / each, threads,
                      [&](unsigned /*thread*/, std::size_t piece, const Sink& sink) {
                        const std::uint32_t first = done + static_cast<std::uint32_t>(piece) * each;
                        writers.apart(sink, first, std::min(last, first + each));
                      },
                      [&](std::string_view text) { buffer.pass_on(text); });
  return writers.here(buffer.begin(), last, count);
}

}  // namespace wcl::core
