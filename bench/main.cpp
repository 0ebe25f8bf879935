#include <benchmark/benchmark.h>
#include <re2/re2.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <iostream>
#include <optional>

#include "bench/baseline.h"
#include "bench/instructions.h"
#include "bench/jobs.h"
#include "bench/process.h"
#include "bench/timing.h"

namespace wcl::bench {
namespace {

// Callgrind runs about fifty times slower, and a count needs no long run to be steady.
constexpr double kCountingScale = 0.02;

constexpr const char* kHelpFooter =
    R"(Google Benchmark's flags work too: --benchmark_filter=REGEX, --benchmark_list_tests,
--benchmark_format=json, --benchmark_repetitions=N, --benchmark_min_time=SECONDS.
Exits with 1 for a slowdown or a failed benchmark, and with 2 for any other problem.

Examples:
  wcl-bench --benchmark_filter=/data     each phase of one workload
  wcl-bench config/main.wcl              each phase of your own document
  wcl-bench --save before.txt            then change the code, build, and:
  wcl-bench --compare before.txt)";

struct Request {
  std::string file;
  std::string variables_file;
  Options options;
  std::optional<double> scale;
  std::uint64_t seed = 1;
  std::string save;
  std::string compare;
  double threshold = 5;
  std::string workloads_folder;
  bool is_under_callgrind = false;

  std::vector<Job> jobs(Size size) const {
    return file.empty() ? generated_jobs(size, options) : file_jobs(file, variables_file, options);
  }
};

void declare_flags(CLI::App& app, Request& request) {
  app.footer(kHelpFooter);
  auto* file = app.add_option("file", request.file, "Measure this document instead of the generated ones");
  app.add_option("--var-file", request.variables_file, "Its variables, as a JSON object")->needs(file);
  app.add_option("--root", request.options.root_dir, "The folder that its imports may not leave")
      ->needs(file);
  app.add_option("--lib-path", request.options.lib_paths, "A folder of libraries")
      ->allow_extra_args(false)
      ->needs(file);
  app.add_option("--jobs", request.options.jobs, "The most threads for one evaluation (counting uses one)");
  auto* scale = app.add_option("--scale", request.scale, "Size of the workloads (1; when counting, 0.02)")
                    ->check(CLI::Range(1e-6, kMaxScale).description(""));
  auto* seed = app.add_option("--seed", request.seed, "Seed of the workloads (1)");
  app.add_option("--save", request.save, "Count instructions, and save them as a baseline");
  auto* compare =
      app.add_option("--compare", request.compare, "Count instructions, and compare with a baseline")
          ->excludes(scale, seed);
  app.add_option("--threshold", request.threshold, "The growth in percent that fails a comparison (5)")
      ->needs(compare);
  app.add_option("--write-workloads", request.workloads_folder, "Only write the workloads into this folder");
  app.add_flag("--under-callgrind", request.is_under_callgrind)->group("");
}

void write_workloads(const std::filesystem::path& folder, Size size) {
  for (const auto workloads : {headline_workloads(), shape_workloads()}) {
    for (const auto& [name, write] : workloads) {
      Draft draft(size);
      write(draft);
      write_files(folder / name, draft.files());
    }
  }
}

std::vector<Job> countable(std::vector<Job> jobs) {
  const std::string filter = benchmark::GetBenchmarkFilter();
  const bool is_negated = filter.starts_with('-');
  const RE2 pattern(filter == "all" ? "" : filter.substr(is_negated ? 1 : 0), RE2::Quiet);
  if (!pattern.ok()) throw std::runtime_error("--benchmark_filter: " + pattern.error());
  std::erase_if(jobs, [&](const Job& job) {
    return job.clock != Clock::Call || job.threads != 1 || RE2::PartialMatch(job.name, pattern) == is_negated;
  });
  if (jobs.empty()) throw std::runtime_error("no benchmark that can be counted matches the filter");
  return jobs;
}

// `command` is this program's own command line.
bool count_jobs(Request request, std::vector<std::string> command) {
  request.options.jobs = 1;
  const Baseline before = request.compare.empty()
                              ? Baseline{has_perf_counter() ? "perf" : "callgrind",
                                         {request.scale.value_or(kCountingScale), request.seed},
                                         {}}
                              : load_baseline(request.compare);
  const std::vector<Job> jobs = countable(request.jobs(before.size));
  if (request.is_under_callgrind) {
    run_for_callgrind(jobs);
    return true;
  }

  std::cerr << fmt::format("wcl-bench: counting {} benchmarks with {}\n", jobs.size(), before.counter);
  command[0] = own_path();
  command.insert(command.begin() + 1, "--under-callgrind");
  const auto counts = before.counter == "perf" ? count_with_perf(jobs) : count_with_callgrind(jobs, command);
  Baseline now{before.counter, before.size, {}};
  for (std::size_t i = 0; i < jobs.size(); ++i) now.instructions[jobs[i].name] = counts[i];
  if (!request.save.empty()) save_baseline(now, request.save);
  return request.compare.empty() || compare_baselines(before, now, request.threshold);
}

int run_bench(int argc, char** argv) {
  const std::vector<std::string> command(argv, argv + argc);
  Request request;
  static CLI::App* help_source = nullptr;
  CLI::App app("Measures wcl on generated workloads, or on a document of yours.", "wcl-bench");
  declare_flags(app, request);
  help_source = &app;
  benchmark::Initialize(&argc, argv, [] { std::cout << help_source->help(); });
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }

  if (!request.save.empty() || !request.compare.empty()) return count_jobs(request, command) ? 0 : 1;
  const Size size{request.scale.value_or(1), request.seed};
  if (request.workloads_folder.empty()) return time_jobs(request.jobs(size)) ? 0 : 1;
  write_workloads(request.workloads_folder, size);
  return 0;
}

}  // namespace
}  // namespace wcl::bench

int main(int argc, char** argv) {
  try {
    return wcl::bench::run_bench(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << fmt::format("wcl-bench: {}\n", error.what());
    return 2;
  }
}
