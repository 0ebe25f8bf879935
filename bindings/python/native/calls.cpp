#include "calls.h"

#include <signal.h>
#include <unistd.h>

#include <atomic>
#include <exception>
#include <string_view>
#include <utility>

namespace wcl::python {
namespace {

unsigned long main_thread = 0;

// Python ends a daemon thread that asks for the GIL while the interpreter exits. That unwinds the thread's
// stack, which would abort the process within the engine, so the thread waits here for the end instead.
[[noreturn]] void wait_for_exit() {
  for (;;) pause();
}

// Python notices a signal only when it runs, so for the time of a call this puts a handler in front of its
// own.
class KeyboardWatch {
 public:
  explicit KeyboardWatch(WclCanceller* canceller) {
    struct sigaction action {};
    if (PyThread_get_thread_ident() != main_thread || sigaction(SIGINT, nullptr, &action) != 0) return;
    if ((action.sa_flags & SA_SIGINFO) != 0 || action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN)
      return;
    is_watching_ = true;
    outer_ = watched.exchange(canceller);
    if (action.sa_handler == handle) return;
    replaced_ = action;
    pythons_handler = std::exchange(action.sa_handler, handle);
    sigaction(SIGINT, &action, nullptr);
  }
  KeyboardWatch(const KeyboardWatch&) = delete;
  KeyboardWatch& operator=(const KeyboardWatch&) = delete;

  ~KeyboardWatch() {
    if (!is_watching_) return;
    if (struct sigaction now{}; replaced_.sa_handler && sigaction(SIGINT, &replaced_, &now) == 0) {
      // A host function has set a handler of its own, which is to stay.
      if (now.sa_handler != handle) sigaction(SIGINT, &now, nullptr);
    }
    watched = outer_;
    // The handler may be on another thread, with the canceller that is about to be freed.
    while (running_handlers > 0) {
    }
  }

  bool saw_signal() const { return is_watching_ && signals != signals_before_; }

 private:
  static void handle(int number) {
    ++running_handlers;
    pythons_handler.load()(number);
    ++signals;
    wcl_canceller_cancel(watched);
    --running_handlers;
  }

  static inline std::atomic<void (*)(int)> pythons_handler = nullptr;
  static inline std::atomic<WclCanceller*> watched = nullptr;
  static inline std::atomic<unsigned> signals = 0;
  static inline std::atomic<unsigned> running_handlers = 0;

  bool is_watching_ = false;
  unsigned signals_before_ = signals;
  WclCanceller* outer_ = nullptr;  // Of the call whose host function made this call.
  struct sigaction replaced_ {};
};

// One call into the engine, on this thread.
class EngineCall {
 public:
  explicit EngineCall(Canceller* given) : given_(given), outer_(std::exchange(innermost, this)) {
    if (!given_) return;
    given_->calls.push_back(canceller());
    if (given_->is_cancelled) wcl_canceller_cancel(canceller());
  }
  EngineCall(const EngineCall&) = delete;
  EngineCall& operator=(const EngineCall&) = delete;
  ~EngineCall() {
    if (given_) std::erase(given_->calls, canceller());
    innermost = outer_;
  }

  WclCanceller* canceller() const { return canceller_.get(); }

  // Ends the call for an exception such as KeyboardInterrupt, which is no fault of the document.
  void abandon(std::exception_ptr reason) {
    if (!reason_) reason_ = std::move(reason);
    wcl_canceller_cancel(canceller());
  }
  const std::exception_ptr& reason() const { return reason_; }

  static inline thread_local EngineCall* innermost = nullptr;

 private:
  Owned<WclCanceller, wcl_canceller_free> canceller_{checked(wcl_canceller_new())};
  Canceller* given_;
  EngineCall* outer_;
  std::exception_ptr reason_;
};

void fail(WclCall* call, std::string_view message) { wcl_call_fail(call, message.data(), message.size()); }

void fail(WclCall* call, const nb::python_error& error) {
  try {
    fail(call, nb::str(nb::module_::import_("wcl._model").attr("describe")(error.value())).c_str());
  } catch (const std::exception&) {
    fail(call, "an exception that cannot be printed");
  }
}

void answer(nb::handle callable, WclCall* call) {
  try {
    wcl_call_return(call, to_data(callable(unpack(Output(wcl_call_pack(call))))).release());
  } catch (const nb::python_error& error) {
    if (!error.matches(PyExc_Exception)) EngineCall::innermost->abandon(std::current_exception());
    fail(call, error);
  } catch (const std::exception& error) {
    fail(call, error.what());
  }
}

void check_signals() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

}  // namespace

void Canceller::cancel() {
  is_cancelled = true;
  for (WclCanceller* call : calls) wcl_canceller_cancel(call);
}

void call_engine(Canceller* canceller, const std::function<void(const WclCanceller*)>& work) {
  for (;;) {
    const EngineCall call(canceller);
    const KeyboardWatch watch(call.canceller());
    check_signals();
    PyThreadState* state = PyEval_SaveThread();
    try {
      work(call.canceller());
      PyEval_RestoreThread(state);
    } catch (...) {
      wait_for_exit();
    }
    if (call.reason()) std::rethrow_exception(call.reason());
    if (!watch.saw_signal()) return;
    check_signals();
  }
}

void call_python(void* callable, WclCall* call) noexcept {
  if (EngineCall::innermost->reason()) return fail(call, "the run was interrupted");
  try {
    const PyGILState_STATE state = PyGILState_Ensure();
    answer(static_cast<PyObject*>(callable), call);
    PyGILState_Release(state);
  } catch (...) {
    wait_for_exit();
  }
}

void set_main_thread(unsigned long identifier) { main_thread = identifier; }

}  // namespace wcl::python
