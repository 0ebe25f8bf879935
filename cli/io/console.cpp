#include "cli/io/console.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "cli/io/signals.h"
#include "runtime/source/diagnostics.h"

namespace wcl::cli {

Failure io_failure(std::string_view action, std::string_view path) {
  return io_failure(action, path, {errno, std::generic_category()});
}

Failure io_failure(std::string_view action, std::string_view path, std::error_code reason) {
  return {fmt::format("cannot {} `{}`: {}", action, path, reason.message())};
}

void reserve_standard_streams() {
  pollfd streams[] = {{STDIN_FILENO, 0, 0}, {STDOUT_FILENO, 0, 0}, {STDERR_FILENO, 0, 0}};
  if (poll(streams, std::size(streams), 0) <= 0) return;
  for (const pollfd& stream : streams) {
    // Opened the wrong way round, so that using it is still an error.
    if (stream.revents & POLLNVAL) open("/dev/null", stream.fd == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

bool write_fully(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = write(descriptor, text.data(), text.size());
    if (count >= 0) {
      text.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno == EAGAIN) {
      // The parent process left the descriptor non-blocking.
      pollfd wanted{descriptor, POLLOUT, 0};
      poll(&wanted, 1, -1);
    } else if (errno != EINTR) {
      return false;
    }
  }
  return true;
}

bool print(std::string_view text) {
  erase_progress();
  if (write_fully(STDOUT_FILENO, text)) return true;
  if (errno == EPIPE) return false;
  throw Failure{"cannot write the output: " + std::generic_category().message(errno)};
}

void print_error(std::string_view text) {
  erase_progress();
  write_fully(STDERR_FILENO, text);
}

void print_failure(const Failure& failure) {
  std::string text = wants_color(STDERR_FILENO) ? "\x1b[1;31merror\x1b[0m: " : "error: ";
  text += core::scrub(failure.message, {}) + '\n';
  if (!failure.note.empty()) text += "  = " + core::scrub(failure.note, {}) + '\n';
  print_error(text);
}

bool is_terminal(int descriptor) {
  const char* kind = std::getenv("TERM");  // NOLINT(concurrency-mt-unsafe)
  return isatty(descriptor) == 1 && (!kind || std::string_view(kind) != "dumb");
}

bool wants_color(int descriptor) {
  const char* refusal = std::getenv("NO_COLOR");  // NOLINT(concurrency-mt-unsafe)
  return (!refusal || *refusal == '\0') && is_terminal(descriptor);
}

void finish(Exit status) {
  erase_progress();
  _exit(static_cast<int>(status));
}

}  // namespace wcl::cli
