#include "runtime/platform/parallel.h"

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

#ifdef __linux__
#include <pthread.h>
#include <sched.h>
#endif

namespace wcl::core {
namespace {

// Linux often queues a new thread behind the one that started it, and takes milliseconds to notice that
// another processor is idle. That is as long as most of our work lasts. So the thread is barred from its
// starter's processor for a moment, which moves it at once and leaves it free to move again.
class Placement {
 public:
#ifdef __linux__
  Placement() : starter_(sched_getcpu()) {
    if (sched_getaffinity(0, sizeof allowed_, &allowed_) != 0 || CPU_COUNT(&allowed_) < 2) starter_ = -1;
  }

  // Either the starter or the new thread may be the one that runs next, so each calls one of these.
  void move_away(std::jthread& thread) const { move_away(thread.native_handle()); }
  void leave() const {
    if (sched_getcpu() == starter_) move_away(pthread_self());
  }

 private:
  void move_away(pthread_t thread) const {
    if (starter_ < 0) return;
    cpu_set_t others = allowed_;
    CPU_CLR(static_cast<std::size_t>(starter_), &others);
    pthread_setaffinity_np(thread, sizeof others, &others);
    pthread_setaffinity_np(thread, sizeof allowed_, &allowed_);
  }

  int starter_;  // Negative if there is no other processor to go to.
  cpu_set_t allowed_{};
#else
  void move_away(std::jthread& /*thread*/) const {}
  void leave() const {}
#endif
};

}  // namespace

std::size_t split_threshold(std::size_t usual, std::size_t lowered) {
  static const bool kIsEager = std::getenv("WCL_SPLIT_EAGERLY") != nullptr;  // NOLINT(concurrency-mt-unsafe)
  return kIsEager ? lowered : usual;
}

unsigned worker_count(unsigned requested) {
  constexpr unsigned kMostUseful = 16;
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
  const Placement placement;
  const auto help = [&](unsigned number) {
    placement.leave();
    guarded(number);
  };
  std::vector<std::jthread> threads;
  threads.reserve(count);
  unsigned next = 1;
  try {
    for (; next < count; ++next) placement.move_away(threads.emplace_back(help, next));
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
