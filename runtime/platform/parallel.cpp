#include "runtime/platform/parallel.h"

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#ifdef __linux__
#include <sched.h>
#endif

#include "runtime/platform/thread.h"

namespace wcl::core {

std::size_t split_threshold(std::size_t usual, std::size_t lowered) {
  static const bool kIsEager = std::getenv("WCL_SPLIT_EAGERLY") != nullptr;  // NOLINT(concurrency-mt-unsafe)
  return kIsEager ? lowered : usual;
}

unsigned worker_count(unsigned requested) {
#ifdef __wasm__
  // WebAssembly is built without threads.
  constexpr unsigned kMostUseful = 1;
#else
  constexpr unsigned kMostUseful = 16;
#endif
  if (requested > 0) return std::min(requested, kMostUseful);
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
    return std::clamp(static_cast<unsigned>(CPU_COUNT(&allowed)), 1U, kMostUseful);
  }
#endif
  return std::clamp(std::thread::hardware_concurrency(), 1U, kMostUseful);
}

void run_in_parallel(unsigned count, const std::function<void(unsigned)>& work) {
  if (count <= 1) return work(0);
  std::vector<std::exception_ptr> errors(count);
  const auto guarded = [&](unsigned number) {
    try {
      work(number);
    } catch (...) {
      errors[number] = std::current_exception();
    }
  };
  std::vector<Thread> threads;
  threads.reserve(count);
  unsigned next = 1;
  try {
    for (; next < count; ++next) threads.emplace_back([&guarded, next] { guarded(next); });
  } catch (const std::system_error&) {
    // The loop below does the work of the threads that did not start.
  }
  guarded(0);
  for (; next < count; ++next) guarded(next);
  threads.clear();
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace wcl::core
