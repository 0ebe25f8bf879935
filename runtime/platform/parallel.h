// The engine's threads. They are started for one piece of work, and have ended when it returns.
#pragma once

#include <functional>

namespace wcl::core {

// How many threads to use: `requested`, or for 0 as many as this process has processors. It is at most 16.
unsigned worker_count(unsigned requested);

// Calls `work(0)` here and `work(1)` to `work(count - 1)` on threads, or here afterwards if a thread cannot
// start. When all have ended, rethrows the exception of the lowest number that threw.
void run_in_parallel(unsigned count, const std::function<void(unsigned)>& work);

}  // namespace wcl::core
