#include "cli/console/signals.h"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <charconv>
#include <utility>

#include "cli/console/console.h"
#include "cli/platform/files.h"
#include "cli/platform/interrupts.h"
#include "runtime/source/diagnostics.h"

namespace wcl::cli {
namespace {

constexpr std::string_view kClearLine = "\r\x1b[K";
// Short enough for one line of a terminal, since only one line can be cleared.
constexpr std::size_t kLongestName = 40;

// Handlers can reach nothing but globals.
std::atomic<Unfinished*> newest_unfinished = nullptr;
std::atomic<unsigned> interrupt_holds = 0;
std::atomic<int> held_signal = 0;
std::atomic<unsigned> seconds_passed = 0;
std::atomic<bool> is_progress_shown = false;
char progress_line[128];
std::atomic<std::size_t> progress_size = 0;  // Zero while there is nothing to show.

void clean_up() {
  Unfinished::remove_all();
  erase_progress();
}

void on_bus_error(int /*signal*/) {
  clean_up();
  print_error("error: an input file was cut short, or could not be read, while it was in use\n");
  finish(Exit::Usage);
}

void on_interrupt(int signal) {
  if (interrupt_holds > 0) {
    held_signal = signal;
    return;
  }
  clean_up();
  end_by(signal);
}

void on_second(int /*signal*/) {
  ++seconds_passed;
  if (progress_size == 0) return;
  const int interrupted_error = errno;
  char* end = std::to_chars(progress_line + progress_size, std::end(progress_line) - 2, +seconds_passed).ptr;
  end = std::copy_n(" s", 2, end);
  is_progress_shown = true;
  write_fully(Stream::Error, {progress_line, end});
  errno = interrupted_error;
}

void handle_interrupts() {
  static bool are_handled = false;
  if (!std::exchange(are_handled, true)) on_request_to_end(on_interrupt);
}

// One clock runs through all phases and files, so that many short ones show too.
bool start_ticking() {
  if (!is_terminal(Stream::Error)) return false;
  handle_interrupts();
  return on_each_second(on_second);
}

}  // namespace

void handle_signals() {
  ignore_write_signals();
  on_lost_mapping(on_bus_error);
}

HeldInterrupts::HeldInterrupts() {
  ++interrupt_holds;
  handle_interrupts();
}

HeldInterrupts::~HeldInterrupts() {
  if (--interrupt_holds == 0 && held_signal != 0) on_interrupt(held_signal);
}

Unfinished::Unfinished(std::string path) : path_(std::move(path)) {
  const HeldInterrupts held;
  older_ = newest_unfinished.exchange(this);
  if (older_) older_->newer_ = this;
}

Unfinished::~Unfinished() {
  const HeldInterrupts held;
  if (!is_kept_) remove_entry(path_.c_str());
  if (older_) older_->newer_ = newer_;
  if (newer_) {
    newer_->older_ = older_;
  } else {
    newest_unfinished = older_;
  }
}

void Unfinished::remove_all() {
  for (const Unfinished* one = newest_unfinished; one; one = one->older_) {
    if (!one->is_kept_) remove_entry(one->path_.c_str());
  }
}

Progress::Progress(std::string_view verb, std::string_view file) {
  static const bool is_ticking = start_ticking();
  if (!is_ticking) return;
  std::string name = core::scrub(file, {});
  if (name.size() > kLongestName) {
    std::size_t cut = name.size() - kLongestName;
    while ((name[cut] & 0xC0) == 0x80) ++cut;
    name = "..." + name.substr(cut);
  }
  const std::string line = std::string(kClearLine).append(verb).append(" ").append(name).append(": ");
  progress_size = line.copy(progress_line, sizeof progress_line - 16);
}

Progress::~Progress() { progress_size = 0; }

void erase_progress() {
  if (is_progress_shown.exchange(false)) write_fully(Stream::Error, kClearLine);
}

}  // namespace wcl::cli
