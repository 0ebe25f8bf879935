// The engine's threads. They are started for one piece of work, and have ended when it returns.
#pragma once

#include <cstddef>
#include <functional>

namespace wcl::core {

// How many threads to use: `requested`, or for 0 as many as this process has processors. It is at most 16.
unsigned worker_count(unsigned requested);

// Every size that decides whether or how work is split goes through this. It gives `usual`, or `lowered` if
// the environment has WCL_SPLIT_EAGERLY, with which the tests make small documents take the threaded paths.
// Such a size may change only the time that a run takes.
std::size_t split_threshold(std::size_t usual, std::size_t lowered = 1);

// Calls `work(0)` here and `work(1)` to `work(count - 1)` on threads, or here afterwards if a thread cannot
// start. When all have ended, rethrows the exception of the lowest number that threw.
void run_in_parallel(unsigned count, const std::function<void(unsigned)>& work);

}  // namespace wcl::core
