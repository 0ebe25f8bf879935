// Windows has no signals. It tells of Ctrl-C on a new thread, and a timer needs one too. A handler counts on
// the main thread standing still, so that is suspended while the handler runs.
#include "cli/platform/interrupts.h"

#include <malloc.h>

#include <csignal>
#include <mutex>

#include "runtime/platform/windows/win32.h"

namespace wcl::cli {
namespace {

HANDLE main_thread = nullptr;
SignalHandler request_handler = nullptr;
SignalHandler second_handler = nullptr;

void remember_main_thread() {
  if (!main_thread)
    main_thread = OpenThread(THREAD_SUSPEND_RESUME | THREAD_GET_CONTEXT, FALSE, GetCurrentThreadId());
}

void interrupt(SignalHandler handler, int signal) {
  static std::mutex one_at_a_time;
  const std::scoped_lock lock(one_at_a_time);
  // The handler's calls allocate, so the main thread must not be stopped within an allocation.
  const HANDLE heaps[] = {GetProcessHeap(), reinterpret_cast<HANDLE>(_get_heap_handle())};
  for (const HANDLE heap : heaps) HeapLock(heap);
  SuspendThread(main_thread);
  // Suspending only asks the thread to stop. This call waits until it has.
  CONTEXT context{};
  context.ContextFlags = CONTEXT_CONTROL;
  GetThreadContext(main_thread, &context);
  for (const HANDLE heap : heaps) HeapUnlock(heap);
  handler(signal);
  ResumeThread(main_thread);
}

BOOL WINAPI on_console_event(DWORD event) {
  const bool is_key = event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
  interrupt(request_handler, is_key ? SIGINT : SIGTERM);
  // When the console closes, the process ends as soon as this returns. The handler has put that off.
  if (!is_key) Sleep(INFINITE);
  return TRUE;
}

DWORD WINAPI tick(void* /*unused*/) {
  for (;;) {
    Sleep(1000);
    interrupt(second_handler, 0);
  }
}

}  // namespace

// A closed pipe is already an error of writing.
void ignore_write_signals() {}

// No file is mapped.
void on_lost_mapping(SignalHandler /*handler*/) {}

void on_request_to_end(SignalHandler handler) {
  remember_main_thread();
  request_handler = handler;
  SetConsoleCtrlHandler(on_console_event, TRUE);
}

void end_by(int /*signal*/) { TerminateProcess(GetCurrentProcess(), STATUS_CONTROL_C_EXIT); }

bool on_each_second(SignalHandler handler) {
  remember_main_thread();
  second_handler = handler;
  return core::win32::Handle(CreateThread(nullptr, 0, tick, nullptr, 0, nullptr)) != nullptr;
}

}  // namespace wcl::cli
