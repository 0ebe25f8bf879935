// Calls between Python and the engine. The engine works without the GIL, and takes it for a host function.
#pragma once

#include <functional>
#include <vector>

#include "values.h"

namespace wcl::python {

// Cancels the calls that are given it, now and later. The GIL guards it.
struct Canceller {
  void cancel();

  bool is_cancelled = false;
  std::vector<WclCanceller*> calls;
};

// Does `work`, which must not throw, without the GIL. The canceller that it gets is cancelled by `canceller`,
// which may be null, and by Ctrl-C, for which this raises what Python's signal handler does. If the handler
// raises nothing, the work is done again.
void call_engine(Canceller* canceller, const std::function<void(const WclCanceller*)>& work);

// A `WclFunction` whose context is a Python callable.
void call_python(void* callable, WclCall* call) noexcept;

// Tells which thread gets Python's signals.
void set_main_thread(unsigned long identifier);

}  // namespace wcl::python
