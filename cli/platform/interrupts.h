// The system's signals. A handler may run in the middle of any code, so it may use only atomic variables and
// functions that say that a signal handler may call them.
#pragma once

namespace wcl::cli {

// Takes the system's number for what happened.
using SignalHandler = void (*)(int signal);

// A closed pipe and a limit on the size of files become errors of writing, and no longer end the process.
void ignore_write_signals();
// The handler runs when a mapped file turns out to be shorter than it was. It must end the process.
void on_lost_mapping(SignalHandler handler);
// The handler runs when the user or another process asks this one to end.
void on_request_to_end(SignalHandler handler);
// Ends the process as that request would have without a handler. A signal handler may call it.
void end_by(int signal);
// The handler runs once a second, and must leave `errno` as it was. Gives false if there is no such timer.
bool on_each_second(SignalHandler handler);

}  // namespace wcl::cli
