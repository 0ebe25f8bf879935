#include "cli/platform/interrupts.h"

#include <sys/time.h>

#include <csignal>
#include <initializer_list>

namespace wcl::cli {
namespace {

void handle(int signal, SignalHandler handler) {
  struct sigaction action {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(signal, &action, nullptr);
}

}  // namespace

void ignore_write_signals() {
  handle(SIGPIPE, SIG_IGN);
  handle(SIGXFSZ, SIG_IGN);
}

void on_lost_mapping(SignalHandler handler) { handle(SIGBUS, handler); }

void on_request_to_end(SignalHandler handler) {
  for (const int signal : {SIGHUP, SIGINT, SIGTERM}) {
    // `nohup` and background jobs ignore some of these on purpose.
    if (std::signal(signal, handler) == SIG_IGN) handle(signal, SIG_IGN);
  }
}

void end_by(int signal) {
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

bool on_each_second(SignalHandler handler) {
  handle(SIGALRM, handler);
  const itimerval each_second{{1, 0}, {1, 0}};
  return setitimer(ITIMER_REAL, &each_second, nullptr) == 0;
}

}  // namespace wcl::cli
