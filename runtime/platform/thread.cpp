// MinGW has these calls too.
#include "runtime/platform/thread.h"

#include <pthread.h>
#include <sched.h>

#include <system_error>

namespace wcl::core {
namespace {

constexpr std::size_t kLeastStack = std::size_t{2} << 20;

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
  void leave() const {
    if (sched_getcpu() == starter_) move_away(pthread_self());
  }
  void move_away(pthread_t thread) const {
    if (starter_ < 0) return;
    cpu_set_t others = allowed_;
    CPU_CLR(static_cast<std::size_t>(starter_), &others);
    pthread_setaffinity_np(thread, sizeof others, &others);
    pthread_setaffinity_np(thread, sizeof allowed_, &allowed_);
  }

 private:
  int starter_;  // Negative if there is no other processor to go to.
  cpu_set_t allowed_{};
#else
  void move_away(pthread_t /*thread*/) const {}
  void leave() const {}
#endif
};

}  // namespace

struct Thread::State {
  std::function<void()> work;
  Placement placement{};
  pthread_t thread{};
};

Thread::Thread(std::function<void()> work) : state_(new State{std::move(work)}) {
  const auto start = [](void* state) noexcept -> void* {
    static_cast<State*>(state)->placement.leave();
    static_cast<State*>(state)->work();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  std::size_t stack = 0;
  pthread_attr_getstacksize(&attributes, &stack);
  if (stack < kLeastStack) pthread_attr_setstacksize(&attributes, kLeastStack);
  const int error = pthread_create(&state_->thread, &attributes, start, state_.get());
  pthread_attr_destroy(&attributes);
  if (error != 0) throw std::system_error(error, std::generic_category());
  state_->placement.move_away(state_->thread);
}

Thread::Thread(Thread&&) noexcept = default;

Thread::~Thread() {
  if (state_) pthread_join(state_->thread, nullptr);
}

}  // namespace wcl::core
