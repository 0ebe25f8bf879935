#include "bench/instructions.h"

#include <linux/perf_event.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <fstream>
#include <stdexcept>

#include "bench/process.h"

// Callgrind counts within this function, and writes a file each time that it returns.
extern "C" [[gnu::noinline, gnu::visibility("default")]] void wcl_bench_counted(
    const wcl::bench::Task& task) {
  task.run();
  asm volatile("");  // No tail call.
}

namespace wcl::bench {
namespace {

// This thread's instructions in user space.
class PerfCounter {
 public:
  PerfCounter() {
    perf_event_attr event{};
    event.type = PERF_TYPE_HARDWARE;
    event.size = sizeof event;
    event.config = PERF_COUNT_HW_INSTRUCTIONS;
    event.pinned = 1;
    event.exclude_kernel = 1;
    event.exclude_hv = 1;
    descriptor_ = static_cast<int>(syscall(SYS_perf_event_open, &event, 0, -1, -1, PERF_FLAG_FD_CLOEXEC));
  }
  PerfCounter(const PerfCounter&) = delete;
  PerfCounter& operator=(const PerfCounter&) = delete;
  ~PerfCounter() {
    if (descriptor_ >= 0) close(descriptor_);
  }

  // Zero if the counter does not work.
  std::uint64_t count() const {
    std::uint64_t instructions = 0;
    return read(descriptor_, &instructions, sizeof instructions) == sizeof instructions ? instructions : 0;
  }

 private:
  int descriptor_;
};

// The first run pays for binding symbols and growing the heap, which depend on the jobs before it.
Task warmed(const Job& job) {
  Task task = job.prepare();
  task.run();
  return task;
}

std::uint64_t callgrind_total(const std::string& path) {
  std::ifstream dump(path);
  for (std::string word; dump >> word;) {
    if (std::uint64_t total = 0; word == "totals:" && dump >> total && total != 0) return total;
  }
  throw std::runtime_error("callgrind counted nothing in " + path);
}

}  // namespace

bool has_perf_counter() { return PerfCounter().count() != 0; }

std::vector<std::uint64_t> count_with_perf(std::span<const Job> jobs) {
  std::vector<std::uint64_t> counts;
  for (const Job& job : jobs) {
    const Task task = warmed(job);
    const PerfCounter counter;
    task.run();
    counts.push_back(counter.count());
    if (counts.back() == 0) throw std::runtime_error("this machine's instruction counter cannot be read");
  }
  return counts;
}

std::vector<std::uint64_t> count_with_callgrind(std::span<const Job> jobs,
                                                std::span<const std::string> command) {
  const TemporaryFolder folder;
  const std::string dumps = folder.path() / "counts";
  std::vector<std::string> valgrind = {"valgrind",
                                       "--quiet",
                                       "--tool=callgrind",
                                       "--toggle-collect=wcl_bench_counted",
                                       "--dump-after=wcl_bench_counted",
                                       "--callgrind-out-file=" + dumps};
  valgrind.insert(valgrind.end(), command.begin(), command.end());
  run_program(std::move(valgrind));

  std::vector<std::uint64_t> counts(jobs.size());
  for (std::size_t i = 0; i < jobs.size(); ++i)
    counts[i] = callgrind_total(dumps + "." + std::to_string(i + 1));
  return counts;
}

void run_for_callgrind(std::span<const Job> jobs) {
  for (const Job& job : jobs) wcl_bench_counted(warmed(job));
}

}  // namespace wcl::bench
