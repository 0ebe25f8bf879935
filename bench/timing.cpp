#include "bench/timing.h"

#include <benchmark/benchmark.h>
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <exception>
#include <mutex>

#include "runtime/platform/pages.h"

namespace wcl::bench {
namespace {

long peak_kilobytes(__rusage_who who) {
  rusage usage{};
  getrusage(who, &usage);
  return usage.ru_maxrss;
}

// What one run adds to the resident memory. A process's peak never falls, so a fresh child does the run.
double peak_bytes(const Job& job, const Task& task) {
  malloc_trim(0);
  core::release_idle_pages();
  int channel[2];
  if (pipe(channel) != 0) return 0;
  long kilobytes = 0;
  const pid_t child = fork();
  if (child == 0) {
    try {
      const long before = peak_kilobytes(RUSAGE_SELF);
      task.run();
      kilobytes = job.clock == Clock::Process ? peak_kilobytes(RUSAGE_CHILDREN)
                                              : peak_kilobytes(RUSAGE_SELF) - before;
    } catch (const std::exception&) {
      _exit(1);
    }
    _exit(write(channel[1], &kilobytes, sizeof kilobytes) < 0 ? 1 : 0);
  }
  close(channel[1]);
  if (read(channel[0], &kilobytes, sizeof kilobytes) < 0) kilobytes = 0;
  close(channel[0]);
  if (child > 0) waitpid(child, nullptr, 0);
  return static_cast<double>(kilobytes) * 1024;
}

// Google Benchmark enters a job several times, and on each of its threads. It is prepared once, and dropped
// when the next begins.
class Timer {
 public:
  void time(const Job& job, benchmark::State& state) {
    try {
      prepare(job);
      for ([[maybe_unused]] auto round : state) {
        task_.run();
        if (job.clock == Clock::Phase) state.SetIterationTime(task_.phase_seconds());
      }
    } catch (const std::exception& error) {
      has_failed_ = true;
      state.SkipWithError(error.what());
      return;
    }
    state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(task_.bytes));
    if (task_.rows != 0) state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(task_.rows));
    if (peak_ != 0) state.counters["peak_memory"] = {peak_, {}, benchmark::Counter::kIs1024};
  }

  bool has_failed() const { return has_failed_; }

 private:
  void prepare(const Job& job) {
    const std::scoped_lock lock(mutex_);
    if (prepared_ == &job) return;
    task_ = {};
    task_ = job.prepare();
    peak_ = job.threads == 1 && job.clock != Clock::Phase ? peak_bytes(job, task_) : 0;
    prepared_ = &job;
  }

  std::mutex mutex_;
  const Job* prepared_ = nullptr;
  Task task_;
  double peak_ = 0;
  std::atomic<bool> has_failed_ = false;
};

}  // namespace

bool time_jobs(std::span<const Job> jobs) {
  Timer timer;
  for (const Job& job : jobs) {
    auto* entry = benchmark::RegisterBenchmark(job.name.c_str(),
                                               [&](benchmark::State& state) { timer.time(job, state); });
    entry->Unit(benchmark::kMillisecond);
    if (job.threads > 1) entry->Threads(job.threads);
    // Without a fixed count, a phase of microseconds in a run of a second would be repeated for hours.
    job.clock == Clock::Phase ? entry->UseManualTime()->Iterations(5) : entry->UseRealTime();
  }
  return benchmark::RunSpecifiedBenchmarks() > 0 && !timer.has_failed();
}

}  // namespace wcl::bench
