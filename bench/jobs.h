// What is measured. The same jobs are timed by Google Benchmark and counted in instructions.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "bench/workload.h"
#include "wcl/options.h"

namespace wcl::bench {

struct Task {
  std::function<void()> run;
  // What one `run` gets through.
  std::uint64_t bytes = 0;
  std::uint64_t rows = 0;
  // For `Clock::Phase`: the seconds that the latest `run` spent in the phase.
  std::function<double()> phase_seconds{};
};

enum class Clock : std::uint8_t {
  Call,     // All of `run`, in this process. Only these can be counted in instructions.
  Phase,    // A part of `run` that the engine times itself.
  Process,  // `run` starts another program.
};

struct Job {
  std::string name;
  // Does all that is not to be measured. It and `run` throw if the document has an error.
  std::function<Task()> prepare;
  Clock clock = Clock::Call;
  int threads = 1;
};

std::vector<Job> generated_jobs(Size size, const Options& options);
// Those among them that read JSON, YAML and TOML.
std::vector<Job> data_jobs(Size size, const Options& options);
std::vector<Job> file_jobs(const std::string& path, const std::string& variables_file,
                           const Options& options);

}  // namespace wcl::bench
