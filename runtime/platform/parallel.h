#pragma once

#include <functional>

namespace wcl::core {

// `requested`, or for 0 the number of processors that this process may use.
unsigned worker_count(unsigned requested);

// Calls `work(0)` here and `work(1)` to `work(count - 1)` on threads, or here afterwards if a thread cannot
// start. When all have ended, rethrows the exception of the lowest number that threw.
void run_in_parallel(unsigned count, const std::function<void(unsigned)>& work);

}  // namespace wcl::core
