#include "cli/console/console.h"

#include <fmt/core.h>

#include <cstdlib>

#include "cli/console/signals.h"
#include "runtime/source/diagnostics.h"

namespace wcl::cli {

Failure io_failure(std::string_view action, std::string_view path, std::error_code reason) {
  return {fmt::format("cannot {} `{}`: {}", action, path, reason.message())};
}

bool print(std::string_view text) {
  erase_progress();
  const std::error_code error = write_fully(Stream::Output, text);
  if (error && error != std::errc::broken_pipe) throw Failure{"cannot write the output: " + error.message()};
  return !error;
}

void print_error(std::string_view text) {
  erase_progress();
  write_fully(Stream::Error, text);
}

void print_failure(const Failure& failure) {
  std::string text = wants_color(Stream::Error) ? "\x1b[1;31merror\x1b[0m: " : "error: ";
  text += core::scrub(failure.message, {}) + '\n';
  if (!failure.note.empty()) text += "  = " + core::scrub(failure.note, {}) + '\n';
  print_error(text);
}

bool is_terminal(Stream stream) {
  const char* kind = std::getenv("TERM");  // NOLINT(concurrency-mt-unsafe)
  return leads_to_terminal(stream) && (!kind || std::string_view(kind) != "dumb");
}

bool wants_color(Stream stream) {
  const char* refusal = std::getenv("NO_COLOR");  // NOLINT(concurrency-mt-unsafe)
  return (!refusal || *refusal == '\0') && is_terminal(stream);
}

void finish(Exit status) {
  erase_progress();
  std::_Exit(static_cast<int>(status));
}

}  // namespace wcl::cli
