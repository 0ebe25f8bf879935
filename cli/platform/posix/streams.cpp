#include "cli/platform/streams.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>

#include "runtime/platform/padded_read.h"

namespace wcl::cli {
namespace {

static_assert(STDIN_FILENO == 0 && STDOUT_FILENO == 1 && STDERR_FILENO == 2);

// Emscripten's `poll` fails on the streams of Node.js, which keeps the standard ones open by itself.
#ifdef __wasm__
constexpr bool kCanPoll = false;
#else
constexpr bool kCanPoll = true;
#endif

int descriptor(Stream stream) { return static_cast<int>(stream); }

// After a call has failed, tells whether to make it again. The parent process may have left the stream
// non-blocking, and then this waits until it is ready for `event`.
bool is_worth_retrying(Stream stream, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd wanted{descriptor(stream), event, 0};
  if (kCanPoll) poll(&wanted, 1, -1);
  return true;
}

}  // namespace

void reserve_standard_streams() {
  pollfd streams[] = {{STDIN_FILENO, 0, 0}, {STDOUT_FILENO, 0, 0}, {STDERR_FILENO, 0, 0}};
  if (!kCanPoll || poll(streams, std::size(streams), 0) <= 0) return;
  for (const pollfd& stream : streams) {
    // macOS gives the first sign for an open device too.
    if (!(stream.revents & POLLNVAL) || fcntl(stream.fd, F_GETFD) != -1) continue;
    // It is opened the wrong way round, so that using it is still an error.
    open("/dev/null", stream.fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

std::error_code write_fully(Stream stream, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = write(descriptor(stream), text.data(), text.size());
    if (count >= 0) {
      text.remove_prefix(static_cast<std::size_t>(count));
    } else if (!is_worth_retrying(stream, POLLOUT)) {
      return {errno, std::generic_category()};
    }
  }
  return {};
}

std::size_t read_some(Stream stream, std::span<char> buffer) {
  for (;;) {
    const ssize_t count = read(descriptor(stream), buffer.data(), buffer.size());
    if (count >= 0) return static_cast<std::size_t>(count);
    if (!is_worth_retrying(stream, POLLIN)) return 0;
  }
}

core::FileBytes read_whole_stream(const std::string& path, std::size_t limit, std::error_code& error) {
  const int opened = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (opened < 0) {
    error = {errno, std::generic_category()};
    return {};
  }
  core::FileBytes bytes = core::read_padded(opened, 0, limit, error);
  close(opened);
  return bytes;
}

bool leads_to_terminal(Stream stream) { return isatty(descriptor(stream)) == 1; }

}  // namespace wcl::cli
